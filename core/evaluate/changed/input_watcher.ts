/** Knows, for a process that stays up, which pages have an input that has changed since they ran. */
import { dirname } from "../../base/files/posix_path.ts";
import { isInside } from "../../base/files/fs.ts";
import {
  type FileFingerprint,
  FingerprintReader,
  isSameFingerprint,
} from "../../base/files/file_fingerprint.ts";
import * as hasher from "../../base/xxhash.ts";
import type { GroupInputs } from "./changed_run.ts";

/** Too many to watch, and only a package manager changes them. The next run still sees that. */
const SYSTEM = /^\/(usr\/(lib\w*|share|include)|lib\w*|etc|var|nix)\//;

export class InputWatcher {
  readonly #states = new FingerprintReader(hasher);
  /** By page's file. */
  readonly #inputs = new Map<string, [path: string, state: FileFingerprint][]>();

  constructor(readonly root: string) {}

  /**
   * Takes what a run has found. What its pages wrote counts as it is now, or each run would set off the next.
   *
   * @param written What lp itself has written.
   */
  update(groupInputs: readonly GroupInputs[], written: readonly string[] = []): void {
    const own = new Set([...groupInputs.flatMap(({ left }) => Object.keys(left)), ...written]);
    const folders = new Set(own.values().map(dirname));
    const isOwnWrite = (path: string): boolean =>
      path !== "/" && (own.has(path) || isOwnWrite(dirname(path)));
    const refreshed = (
      [path, state]: [string, FileFingerprint],
    ): [string, FileFingerprint] => [
      path,
      isOwnWrite(path) || (state.names !== undefined && folders.has(path))
        ? this.#states.refresh(path, state)
        : state,
    ];
    for (const { pages, inputs } of groupInputs) {
      const watched = Object.entries(inputs).filter(([path]) =>
        isInside(this.root, path) || !SYSTEM.test(path)
      ).map(refreshed);
      for (const { file } of pages) this.#inputs.set(file, watched);
    }
  }

  /** The paths to watch. A folder is among them only if it was listed. */
  get paths(): string[] {
    const all = [...new Set(this.#inputs.values())].flat();
    return [
      ...new Set(
        all.filter(([, { is, names }]) => !is.startsWith("folder") || names !== undefined).map(([path]) =>
          path
        ),
      ),
    ];
  }

  /** Gives the files of the pages that have to run, and forgets them until they have. */
  takeStale(): string[] {
    const hasChanged = new Map(
      Array.from(
        new Set(this.#inputs.values()),
        (inputs) => [
          inputs,
          inputs.some(([path, then]) => !isSameFingerprint(then, this.#states.refresh(path, then))),
        ],
      ),
    );
    const stale = [...this.#inputs].filter(([, inputs]) => hasChanged.get(inputs)).map(([file]) => file);
    for (const file of stale) this.#inputs.delete(file);
    return stale;
  }
}
