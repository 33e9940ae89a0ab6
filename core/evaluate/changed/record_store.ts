/**
 * Stores what `--changed` records about each group of pages. Records belong to one machine. If one is lost, its pages
 * just run.
 */
import { removeAbandonedFiles, removeFile, writeFile } from "../../base/files/safe_write.ts";
import { join } from "../../base/files/posix_path.ts";
import { cacheFolder, readIfExists } from "../../base/files/fs.ts";
import type { Footprint } from "../../model/traced_inputs.ts";
import type { Project } from "../../model/project.ts";
import type { CacheEntry } from "../cache/file_format.ts";
import type { Hash } from "../cache/keys.ts";

const VERSION = 2;

/** Everything that is known about a group before it runs. A record is only used if its key is the same. */
export interface GroupKey {
  /** The versions of lp and of Deno. */
  versions: string;
  /** A hash of the blocks, their parameters and their modes. */
  blocks: string;
  /** A hash of the config and the flags. */
  settings: string;
  /** A hash of what the sandbox shows and allows. Undefined if no block of the group runs in it. */
  sandbox?: string;
  /** A hash of each variable's value. */
  env: Record<string, string>;
}

/** The result of one block, or the reason why its `requires` or `if` kept it from running. */
export type SavedResult = { entry: CacheEntry } | { unmet: string } | null;

export interface GroupRecord extends GroupKey, Pick<Footprint, "inputs" | "left" | "doubt"> {
  /** For each page, one entry for each block in order. The entry is null for a block that followed its own policy. */
  savedResults: Record<string, SavedResult[]>;
}

/**
 * The records of one project. Each file has a line with the format's version and a checksum, then one line of JSON.
 */
export class RecordStore {
  readonly #folder: string;

  constructor(readonly project: Project, readonly hash: Hash) {
    this.#folder = join(cacheFolder(project.env), "lp", "changed", hash(project.root));
  }

  #fileOf = (group: string): string => join(this.#folder, `${this.hash(group)}.json`);
  #sourceHashFile = (group: string, body: string): string =>
    `lp ${VERSION} ${this.hash(JSON.stringify([this.project.root, group]) + body)}`;

  /** Returns undefined if the record is missing, damaged, or belongs to another project or group. */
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
