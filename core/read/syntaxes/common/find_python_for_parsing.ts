/** Finds a Python that may parse code while nothing of the project is allowed to run. */
import { findProgram, isInside, realPath } from "../../../base/files/fs.ts";
import { basename, join } from "../../../base/files/posix_path.ts";
import type { SyntaxContext } from "../../../model/syntax.ts";

/**
 * The interpreter that will run the examples, since it knows their grammar, or else one on `PATH`. A program inside the
 * project is the project's code, so it is never taken. A virtual environment's link leads to its base interpreter.
 * Undefined if there is none.
 */
export function parsingPython(
  { env, presets }: SyntaxContext,
): { python: string; env: Record<string, string> } | undefined {
  const roots = Object.values(presets).map(realPath);
  const isOutside = (path: string): boolean => !roots.some((root) => isInside(root, realPath(path)));
  const folders = (env.PATH ?? "").split(":").filter((folder) => folder.startsWith("/"));
  const python = [
    env.LP_PYTHON && findProgram(env.LP_PYTHON, env),
    env.VIRTUAL_ENV && join(env.VIRTUAL_ENV, "bin", "python"),
    env.LPDOC_PYTHON,
    ...folders.map((folder) => join(folder, "python3")),
  ].values().filter((path) => !!path && !!findProgram(path, {})).map((path) => realPath(path!))
    .find((path) => isOutside(path) && /^(python|pypy)[\d.]*t?$/.test(basename(path)));
  if (!python) return undefined;
  // A version manager's shim needs these to find the real interpreter.
  const forShims = Object.entries(env).filter(([name]) =>
    /^(HOME|(PYENV|ASDF)_(ROOT|VERSION|DATA_DIR))$/.test(name)
  );
  return { python, env: { ...Object.fromEntries(forShims), PATH: folders.filter(isOutside).join(":") } };
}
