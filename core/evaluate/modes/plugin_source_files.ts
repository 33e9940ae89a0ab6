/** Finds the source files of a local plugin, on which its cached results depend. */
import { dirname, resolve } from "../../base/files/posix_path.ts";
import { statOf } from "../../base/files/fs.ts";

const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.\.?\/[^"'\n]+)["']/g;

const PYTHON_IMPORT = /^[ \t]*(?:from +(\.*)([\w.]*) +import +(\([^)]*|.*)|import +(.*))/gm;

/** The files that a Python module's imports could refer to, beside the module or beside its package. */
function pythonImports(file: string, text: string, top: string): string[] {
  return [...text.matchAll(PYTHON_IMPORT)].flatMap(([, dots = "", from = "", names, plain]) => {
    const base = dots ? resolve(file, ...[...dots].map(() => "..")) : top;
    const modules = (names ?? plain).split(",").map((name) => `${from}.${/[\w.]+/.exec(name) ?? ""}`);
    return [from, ...modules].map((module) => resolve(base, ...module.split(".")))
      .flatMap((stem) => [`${stem}.py`, `${stem}/__init__.py`]);
  });
}

/** A local module's file, and the local files that it imports, directly or not. */
export function sourceFiles(entry: string): string[] {
  const top = dirname(entry.replace(/\/__init__\.py$/, ""));
  const files = new Set([entry]);
  for (const file of files) {
    if (!/\.(m?[jt]sx?|py)$/.test(file)) continue;
    const text = Deno.readTextFileSync(file);
    const imported = file.endsWith(".py")
      ? pythonImports(file, text, top)
      : Array.from(text.matchAll(RELATIVE_IMPORT), ([, path]) => resolve(dirname(file), path));
    for (const each of imported) if (statOf(each)?.isFile) files.add(each);
  }
  return [...files];
}
