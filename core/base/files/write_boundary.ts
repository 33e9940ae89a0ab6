import { delimiter, dirname, isAbsolute, join, relative, sep } from "./posix_path.ts";
import { findProgram, findUpward, isInside, readIfExists, realPath, statOf } from "./fs.ts";

const isHidden = (top: string, path: string): boolean =>
  relative(top, path).split(sep).some((name) => name.startsWith(".") && !name.startsWith(".lp-"));

/**
 * Finds a `git` on `PATH` that did not come with the project. Under `npx`, for example, some of the project's own
 * folders are on `PATH`.
 */
function findGit(repo: string): string | undefined {
  const outer = (folder: string): string => {
    const above = folder !== dirname(folder) && findUpward(dirname(folder), [".git"]);
    return above && dirname(dirname(above)) !== dirname(above) ? outer(dirname(above)) : folder;
  };
  const top = outer(repo);
  const isUntrusted = (path: string): boolean => isInside(top, path) || path.includes("/node_modules/");
  return Deno.env.get("PATH")?.split(delimiter).filter(isAbsolute)
    .map((PATH) => findProgram("git", { PATH }))
    .find((git) => git && ![git, join(realPath(dirname(git)), "git"), realPath(git)].some(isUntrusted));
}

/** The absolute paths of the files that git tracks below a folder, or undefined if git cannot be run. */
function trackedIn(folder: string): Set<string> | undefined {
  try {
    const git = findGit(folder);
    if (!git) return undefined;
    const { success, stdout } = new Deno.Command(git, {
      // The repository's own config must not be able to start a program.
      args: ["-c", "core.fsmonitor=false", "ls-files", "-z"],
      cwd: folder,
      stderr: "null",
    }).outputSync();
    const names = new TextDecoder().decode(stdout).split("\0").filter(Boolean);
    return success ? new Set(names.map((name) => join(folder, name))) : undefined;
  } catch {
    return undefined;
  }
}

/** Limits where lp may write when an untrusted project chose the path. Links are resolved before each check. */
export class WriteBoundary {
  /** For each repository, a function that tells whether git tracks a path. */
  readonly #tracked = new Map<string, (path: string) => boolean>();
  readonly folder: string;

  /** @param label The name that messages use for the folder. */
  constructor(folder: string, readonly label = "the project") {
    this.folder = realPath(folder);
  }

  /** Whether git tracks this file, or one in this folder. */
  isTracked(given: string): boolean {
    const path = realPath(given);
    const gitFolder = findUpward(dirname(path), [".git"]);
    if (!gitFolder) return false;
    if (!this.#tracked.has(gitFolder)) this.#tracked.set(gitFolder, this.#trackedTest(gitFolder));
    return this.#tracked.get(gitFolder)!(path);
  }

  #trackedTest(gitFolder: string): (path: string) => boolean {
    const repo = dirname(gitFolder);
    const files = trackedIn(repo);
    if (files) {
      return (path) =>
        files.has(path) || (!!statOf(path)?.isDirectory && files.keys().some((file) => isInside(path, file)));
    }
    if (!statOf(gitFolder)?.isDirectory) return () => true;
    // git cannot be run, so this searches its index. Up to version 3, the index holds each path as plain text. With a
    // later version, every path counts as tracked.
    const index = readIfExists(join(gitFolder, "index"));
    const text = new TextDecoder().decode(index);
    return (path) => !!index && (index[7] > 3 || text.includes(relative(repo, path)));
  }

  /** Returns the reason why lp must not write or remove this path, or undefined if it may. */
  whyForbidden(path: string, exists: boolean): string | undefined {
    const real = realPath(path);
    if (!isInside(this.folder, real)) return `a link leads out of ${this.label}`;
    if (isHidden(this.folder, real)) return "it is hidden, or in a hidden folder";
    if (exists && this.isTracked(real)) return "git tracks it";
  }
}
