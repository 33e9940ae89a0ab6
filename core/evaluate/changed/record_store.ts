/** What `--changed` keeps of a group of pages. It belongs to the machine, and losing it only makes them run. */
import { removeAbandonedFiles, removeFile, writeFile } from "../../base/files/safe_write.ts";
import { join } from "../../base/files/posix_path.ts";
import { cacheFolder, readIfExists } from "../../base/files/fs.ts";
import type { Footprint } from "../../model/footprint.ts";
import type { Project } from "../../model/project.ts";
import type { CacheEntry } from "../cache/file_format.ts";
import type { Hash } from "../cache/keys.ts";

const VERSION = 2;

/** All that lp knows of a group before it runs. */
export interface GroupKey {
  /** Those of lp and of its runtime. */
  versions: string;
  /** A hash of the blocks, their parameters and their modes. */
  blocks: string;
  /** A hash of the config and the flags. */
  settings: string;
  /** A hash of each variable's value. */
  env: Record<string, string>;
}

/** What became of one block: its result, or the `requires` or `if` that kept it from running. */
export type SavedResult = { entry: CacheEntry } | { unmet: string } | null;

export interface GroupRecord extends GroupKey, Pick<Footprint, "inputs" | "left" | "doubt"> {
  /** By page, in the order of its blocks. Null for one that has kept its own policy. */
  savedResults: Record<string, SavedResult[]>;
}

/** The records of one project. A file is one line of JSON, below one with the format's version and a checksum. */
export class RecordStore {
  readonly #folder: string;

  constructor(readonly project: Project, readonly hash: Hash) {
    this.#folder = join(cacheFolder(project.env), "lp", "changed", hash(project.root));
  }

  #fileOf = (group: string): string => join(this.#folder, `${this.hash(group)}.json`);
  #sourceHashFile = (group: string, body: string): string =>
    `lp ${VERSION} ${this.hash(JSON.stringify([this.project.root, group]) + body)}`;

  /** Undefined for one that is missing, damaged or another's. */
  read(group: string): GroupRecord | undefined {
    try {
      const [checksumLine, body] = new TextDecoder().decode(readIfExists(this.#fileOf(group))).split("\n");
      return checksumLine === this.#sourceHashFile(group, body) ? JSON.parse(body) : undefined;
    } catch {
      return undefined;
    }
  }

  write(group: string, record: GroupRecord | undefined): void {
    if (!record) return removeFile(this.#fileOf(group), { replaces: "named" });
    const body = JSON.stringify(record);
    writeFile(this.#fileOf(group), `${this.#sourceHashFile(group, body)}\n${body}\n`, {
      replaces: "named",
      mode: 0o600,
    });
  }

  sweep(): void {
    removeAbandonedFiles(this.#folder);
  }
}
