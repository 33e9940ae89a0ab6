/** Finds the package that a page documents, and the program in which its examples run. */
import { dirname, join } from "node:path";
import { BlockFailure, type Context, findProgram, isDict, statOf } from "../../core/contract/mod.ts";

export interface DocumentedPackage {
  /** Its folder. If the page belongs to no package, it is the project root. */
  root: string;
  name?: string;
  main?: unknown;
  exports?: unknown;
  isDeno: boolean;
}

export interface JavaScriptRuntime {
  name: "node" | "deno" | "bun";
  program: string;
}

const DENO_CONFIGS = ["deno.json", "deno.jsonc"];

function manifestAt(file: string): Record<string, unknown> | undefined {
  if (!statOf(file)?.isFile) return undefined;
  const text = Deno.readTextFileSync(file).replace(/^\ufeff/, "");
  // deno.jsonc may have comments, and commas before a closing bracket.
  const json = text.replace(/("(?:[^"\\]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g, "$1")
    .replace(/("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])/g, "$1");
  try {
    const manifest = JSON.parse(json);
    return isDict(manifest) ? manifest : {};
  } catch {
    throw new BlockFailure(`Cannot read "${file}": it is not valid JSON`);
  }
}

/** The nearest package with a name, from the page's folder up to the top of the repository. */
export function packageOf({ page, project }: Context["lp"]): DocumentedPackage {
  const folders = [page.dir];
  while (folders.at(-1)!.startsWith(`${project.repo}/`)) folders.push(dirname(folders.at(-1)!));
  const isDeno = folders.some((folder) => DENO_CONFIGS.some((name) => statOf(join(folder, name))));
  for (const root of folders) {
    for (const file of [...DENO_CONFIGS, "package.json"]) {
      const { name, main, exports, private: isPrivate } = manifestAt(join(root, file)) ?? {};
      // A private package without an entry is a site or a workspace, which documents the package above it.
      const isLibrary = !isPrivate || main || exports || root === folders.at(-1);
      if (typeof name === "string" && isLibrary) return { root, name, main, exports, isDeno };
    }
  }
  return { root: project.root, isDeno };
}

/** @throws {BlockFailure} When the parameter `runtime` names something else, or a program that is missing. */
export function runtimeOf({ params, env }: Context["lp"], { isDeno }: DocumentedPackage): JavaScriptRuntime {
  const name = params.runtime ?? (!isDeno && findProgram("node", env) ? "node" : "deno");
  if (name !== "node" && name !== "deno" && name !== "bun") {
    throw new BlockFailure(`Cannot use runtime=${JSON.stringify(name)}: expected one of node, deno, bun`);
  }
  const own = name === "deno" && !Deno.build.standalone ? Deno.execPath() : undefined;
  const program = findProgram(name, env) ?? own;
  if (!program) throw new BlockFailure(`Cannot start "${name}": it is not on PATH`);
  return { name, program };
}
