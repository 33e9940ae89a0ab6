/**
 * Remembers the traced inputs of pages for `--watch` and `serve --changed`, and finds the pages whose inputs changed.
 */
import { dirname } from "../../base/files/posix_path.ts";
import { isInside } from "../../base/files/fs.ts";
import {
  type FileFingerprint,
  FingerprintReader,
  isSameFingerprint,
} from "../../base/files/file_fingerprint.ts";
import * as hasher from "../../base/xxhash.ts";
import type { GroupInputs } from "./reuse_or_trace_page_groups.ts";

/**
 * System folders. They hold too many files to watch, and only a package manager changes them. The next run still
 * checks them.
 */
const SYSTEM = /^\/(usr\/(lib\w*|share|include)|lib\w*|etc|var|nix)\//;

export class InputWatcher {
  readonly #states = new FingerprintReader(hasher);
  /** The inputs of each page, by the page's file. */
  readonly #inputs = new Map<string, [path: string, state: FileFingerprint][]>();

  constructor(readonly root: string) {}

  /**
   * Stores the inputs that a run has found. Files that the run wrote are stored in their present state, because
   * otherwise each run would start the next.
   *
   * @param written The files that lp itself has written.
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

  /** The paths to watch. A folder is included only if a page listed its entries. */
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

  /** Returns the files of the pages whose inputs changed, and forgets those pages until they have run again. */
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
