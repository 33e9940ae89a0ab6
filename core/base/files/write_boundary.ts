import { delimiter, dirname, isAbsolute, join, relative, sep } from "./posix_path.ts";
import { findProgram, findUpward, isInside, readIfExists, realPath, statOf } from "./fs.ts";

const isHidden = (top: string, path: string): boolean =>
  relative(top, path).split(sep).some((name) => name.startsWith(".") && !name.startsWith(".lp-"));

/** A git that has not come with the project, some of whose folders may be on `PATH`, as under `npx`. */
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

/** What git tracks in a folder and below, by absolute path. Undefined where it cannot be asked. */
function trackedIn(folder: string): Set<string> | undefined {
  try {
    const git = findGit(folder);
    if (!git) return undefined;
    const { success, stdout } = new Deno.Command(git, {
      // The repository's own settings must start no program.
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

/** Where a name from a stranger may lead, once its links are followed. */
export class WriteBoundary {
  /** By repository. */
  readonly #tracked = new Map<string, (path: string) => boolean>();
  readonly folder: string;

  /** @param label What messages call the folder. */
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
    // Up to version 3, git's index spells each path out.
    const index = readIfExists(join(gitFolder, "index"));
    const text = new TextDecoder().decode(index);
    return (path) => !!index && (index[7] > 3 || text.includes(relative(repo, path)));
  }

  /** Says why lp must not write or remove this path, if it must not. */
  whyForbidden(path: string, exists: boolean): string | undefined {
    const real = realPath(path);
    if (!isInside(this.folder, real)) return `a link leads out of ${this.label}`;
    if (isHidden(this.folder, real)) return "it is hidden, or in a hidden folder";
    if (exists && this.isTracked(real)) return "git tracks it";
  }
}
