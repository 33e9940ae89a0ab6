import { isAbsolute, join, relative } from "../../base/files/posix_path.ts";
import { denoFolder, isInside, realPath, statOf } from "../../base/files/fs.ts";
import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { messageOf } from "../../base/problem.ts";
import { BlockFailure } from "../../model/failure.ts";

/**
 * Returns variables that point tools to their installations in the real home folder. With an empty home folder, they
 * would otherwise find nothing installed.
 */
export function toolchainVariables(env: Record<string, string>): Record<string, string> {
  const rustup = env.RUSTUP_HOME ?? join(env.HOME ?? "/", ".rustup");
  return { ...statOf(rustup) && { RUSTUP_HOME: rustup }, DENO_DIR: denoFolder() };
}

/** Redirects an absolute symlink into the copy. Otherwise a block could write to the original through it. */
export function linkTargetInCopy(target: string, source: string, copy: string): string {
  const original = isAbsolute(target) &&
    [source, realPath(source)].find((folder) => isInside(folder, target));
  return original ? join(copy, relative(original, target)) : target;
}

/** The folders that `scratch` gives to the pages of one lane. */
export class ScratchDirs implements Disposable {
  readonly #folder: ScratchFolder;
  readonly start: string;
  readonly home: string;
  readonly temporary: string;

  /**
   * @param source The folder that the start folder is a copy of, if any.
   * @param isKept Whether the folders outlive the run.
   */
  constructor(source: string | undefined, readonly isKept: boolean) {
    this.#folder = new ScratchFolder(isKept);
    [this.start, this.home, this.temporary] = ["tmp/scratch", "home/user", "temporary"].map((name) =>
      this.#folder.folder(name)
    );
    try {
      if (source) {
        this.#folder.copy(source, "tmp/scratch", (target) => linkTargetInCopy(target, source, this.start));
      }
    } catch (error) {
      this.#folder[Symbol.dispose]();
      throw new BlockFailure(`Cannot fill the scratch folder: ${messageOf(error)}`);
    }
  }

  /** Pairs of a real path and the fixed path that stands for it in output. */
  get aliases(): [from: string, to: string][] {
    return [[this.temporary, "/tmp"], [`${this.#folder.path}/`, "/"], [this.#folder.path, "/"]];
  }

  [Symbol.dispose](): void {
    if (!this.isKept) this.#folder[Symbol.dispose]();
  }
}
