/** Looks up the project's own programs, and the folders that contain a given file. */
import { statOf } from "../../../base/files/fs.ts";
import { basename, dirname, join, relative } from "../../../base/files/posix_path.ts";
import { isHiddenOrInstalled, walkFolder } from "../../../base/files/walk.ts";
import { ownProgramsOf } from "../../../read/project/find_project_programs.ts";
import { isPythonBlock } from "../find/analyze_commands.ts";
import type { Candidate } from "../find/read_candidates.ts";

/** The most files and folders of a project that are searched. */
const MAX_ENTRIES = 100_000;

function namesIn(folder: string): string[] {
  return Array.from(Deno.readDirSync(folder), ({ name }) => name);
}

export class ProjectLayout {
  readonly #programs: Set<string>;
  readonly #modules: Set<string>;
  readonly #hasVirtualEnv: boolean;
  #pathsByName?: Map<string, string[]>;

  constructor(readonly root: string) {
    const { files, entryPoints, programFolders, moduleFolders, virtualEnv } = ownProgramsOf(root);
    this.#programs = new Set([...files.keys(), ...entryPoints.keys(), ...programFolders.flatMap(namesIn)]);
    const isModule = (path: string): boolean => path.endsWith(".py") || !!statOf(join(path, "__init__.py"));
    this.#modules = new Set(
      moduleFolders.flatMap((folder) => namesIn(folder).filter((name) => isModule(join(folder, name))))
        .map((name) => name.replace(/\.py$/, "")),
    );
    this.#hasVirtualEnv = virtualEnv !== undefined;
  }

  /** Whether a block may use a program or module that the parameter `project` makes available. */
  needsProject({ block, commands }: Candidate): boolean {
    const isPython = isPythonBlock(block);
    if (isPython && this.#hasVirtualEnv) return true;
    return commands.some(({ code, programs }) =>
      programs.some((name) => this.#programs.has(name)) ||
      ((isPython || programs.some((name) => name.startsWith("python"))) &&
        !!code.match(/\w+/g)?.some((word) => this.#modules.has(word)))
    );
  }

  #index(): Map<string, string[]> {
    const paths: string[] = [];
    for (const entry of walkFolder(this.root, { ignoreErrors: true })) {
      entry.enter &&= !isHiddenOrInstalled(entry.name);
      if (paths.push(entry.path) >= MAX_ENTRIES) break;
    }
    return Map.groupBy(paths, (path) => basename(path));
  }

  /** The folders, as paths from the root, in which this relative path exists. */
  foldersWith(file: string): string[] {
    const tail = "/" + file.replace(/^\.\/|\/+$/g, "");
    const paths = (this.#pathsByName ??= this.#index()).get(basename(tail)) ?? [];
    return paths.filter((path) => path.endsWith(tail) && path.length - tail.length >= this.root.length)
      .map((path) => relative(this.root, path.slice(0, -tail.length)) || ".");
  }

  /** The folder of a page, as a path from the root. */
  folderOf(file: string): string {
    return relative(this.root, dirname(file)) || ".";
  }
}
