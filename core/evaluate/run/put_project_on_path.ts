/** Implements the parameter `project`, which lets a block run the project's own programs and import its modules. */
import { readIfExists, statOf } from "../../base/files/fs.ts";
import { delimiter, join } from "../../base/files/posix_path.ts";
import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { shellQuote } from "../../base/text/escape.ts";
import type { Project } from "../../model/project.ts";
import { type OwnPrograms, ownProgramsOf } from "../../read/project/find_project_programs.ts";
import type { BlockEnv } from "./block_env.ts";

/** The command that starts a file of `bin`. npm makes such a file executable only when it installs the package. */
function commandFor(file: string): string {
  const info = statOf(file);
  const start = new TextDecoder().decode(info?.isFile ? readIfExists(file)?.subarray(0, 200) : undefined);
  const interpreter = /^#!(.*)/.exec(start)?.[1].trim().split(/\s+/);
  const isBinary = start.includes("\0");
  return [...interpreter ?? (isBinary || !info ? [] : ["node"]), file].map(shellQuote).join(" ");
}

/**
 * Returns a launcher script for each program that exists only as an entry in a manifest, as installing the project
 * would.
 */
function launchersOf({ files, entryPoints, virtualEnv }: OwnPrograms): Map<string, string> {
  const python = virtualEnv
    ? shellQuote(join(virtualEnv, "bin/python"))
    : '"${LP_PYTHON:-${LPDOC_PYTHON:-python3}}"';
  const commands = new Map(Array.from(files, ([name, file]) => [name, commandFor(file)]));
  for (const [name, { module, function: called }] of entryPoints) {
    // `-c` puts the current folder first on the module path, which an installed script does not.
    const code = `import sys; sys.path[:] = filter(None, sys.path); sys.argv[0] = "${name}"; ` +
      `from ${module} import ${called.split(".")[0]}; sys.exit(${called}())`;
    commands.set(name, `${python} -B -c ${shellQuote(code)}`);
  }
  return new Map(Array.from(commands, ([name, command]) => [name, `#!/bin/sh\nexec ${command} "$@"\n`]));
}

export class ProjectPrograms implements AsyncDisposable {
  readonly #launchers = new ScratchFolder();
  readonly #own: OwnPrograms;

  constructor(readonly project: Project) {
    this.#own = ownProgramsOf(project.root);
    for (const [name, script] of launchersOf(this.#own)) this.#launchers.write(name, script, 0o755);
  }

  /** Adds the project to a block's environment. The block's own `path` and `env` take precedence. */
  addTo({ start, path, changes }: BlockEnv): BlockEnv {
    const { programFolders, moduleFolders, virtualEnv } = this.#own;
    const { root, env } = this.project;
    const modules = [changes.PYTHONPATH, ...moduleFolders, root, env.PYTHONPATH].filter(Boolean);
    return {
      start,
      path: [...path, this.#launchers.path, ...programFolders],
      changes: {
        ...virtualEnv && { VIRTUAL_ENV: virtualEnv },
        ...changes,
        PYTHONPATH: modules.join(delimiter),
      },
    };
  }

  [Symbol.asyncDispose](): Promise<void> {
    return Promise.resolve(this.#launchers[Symbol.dispose]());
  }
}
