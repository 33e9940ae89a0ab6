// @ts-check
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const HOME = fileURLToPath(new URL("..", import.meta.url));

/**
 * The program that the `deno` package brought. In a checkout there is none, and the one on the PATH serves.
 * @returns {string}
 */
function denoProgram() {
  const require = createRequire(import.meta.url);
  let folder;
  try {
    folder = dirname(require.resolve("deno/package.json"));
  } catch {
    return "deno";
  }
  const program = join(folder, process.platform === "win32" ? "deno.exe" : "deno");
  // With --ignore-scripts, the package has not put it there yet.
  return existsSync(program) ? program : require(join(folder, "install_api.cjs")).runInstall();
}

/**
 * The program and the arguments that run lp.
 * @param {string[]} args
 * @returns {[string, string[]]}
 */
export function lpCommand(args) {
  const flags = ["--quiet", "-A", "--config", join(HOME, "deno.json")];
  return [denoProgram(), ["run", ...flags, join(HOME, "cli.ts"), ...args]];
}
