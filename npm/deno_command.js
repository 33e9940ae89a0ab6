// @ts-check
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { useNodeFs } from "../core/base/install/fs_shim.js";
import { denoArgumentsFor, importMapFor } from "../core/base/install/import_map.js";
import { hasBundle } from "./packing/source_hash.js";
import { environment, unsupported } from "./system_checks.js";

useNodeFs({ readFileSync, realpathSync, statSync });

export const HOME = fileURLToPath(new URL("..", import.meta.url));

/**
 * The path of the Deno that the `deno` package installed. A checkout has no such package, and uses the `deno` on the
 * PATH.
 * @returns {string}
 */
export function denoProgram() {
  const require = createRequire(import.meta.url);
  let folder;
  try {
    folder = dirname(require.resolve("deno/package.json"));
  } catch {
    return "deno";
  }
  const program = join(folder, "deno");
  // After an install with --ignore-scripts, the package has not put the program in place yet.
  return existsSync(program) ? program : require(join(folder, "install_api.cjs")).runInstall();
}

/**
 * The program, the arguments and the environment that run lp.
 * @param {string[]} args
 * @returns {{ program: string, words: string[], env: Record<string, string | undefined> }}
 * @throws {Error} On a system that lp does not support.
 */
export function lpCommand(args) {
  const refusal = unsupported();
  if (refusal) throw new Error(refusal);
  const isBundled = hasBundle(HOME);
  const start = denoArgumentsFor(HOME, "cli.ts", isBundled, importMapFor(HOME, isBundled));
  const words = ["run", "--quiet", "-A", ...start, ...args];
  return { program: denoProgram(), words, env: environment() };
}
