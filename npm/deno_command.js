// @ts-check
import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { useNodeFs } from "../core/base/install/fs_shim.js";
import {
  BUNDLE,
  denoArgumentsFor,
  findPackage,
  importMapFor,
  manifestIn,
} from "../core/base/install/import_map.js";
import { hasBundle, SOURCE_PATHS } from "./packing/source_hash.js";
import { findYarnPackage, unpackedHome } from "./plug_n_play.js";
import { denoCacheOf, environment, unsupported } from "./system_checks.js";

useNodeFs({ readFileSync, realpathSync, statSync });

export const HOME = fileURLToPath(new URL("..", import.meta.url));

/** Whether a package manager has installed this lp. If not, it is a checkout. */
const IS_INSTALLED = HOME.includes("/node_modules/");
const IS_PLUG_N_PLAY = IS_INSTALLED && "pnp" in process.versions && !!findYarnPackage("ignore", HOME);

/** @type {(path: string) => boolean} */
function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * The path of the Deno in this system's `@deno` package. Without that package, it is the `deno` on the PATH.
 * @returns {string}
 * @throws {Error} If there is no Deno.
 */
export function denoProgram() {
  const name = `@deno/${process.platform}-${process.arch}${process.platform === "linux" ? "-glibc" : ""}`;
  const folder = (IS_PLUG_N_PLAY ? findYarnPackage : findPackage)(name, HOME);
  if (folder && isExecutable(join(folder, "deno"))) return join(folder, "deno");
  if (process.env.PATH?.split(":").some((path) => isExecutable(join(path, "deno")))) return "deno";
  if (!(name in (manifestIn(HOME).optionalDependencies ?? {}))) {
    throw new Error(`lp has no Deno for ${process.platform} on ${process.arch}. Put a "deno" on PATH`);
  }
  throw new Error(
    `Cannot find Deno: the package ${name} is missing or damaged. Install lp again, with its optional dependencies`,
  );
}

/**
 * The reason why the install in `home` cannot run, or undefined if it seems whole.
 * @type {(home: string) => string | undefined}
 */
function damageIn(home) {
  const file = SOURCE_PATHS.find((path) => !existsSync(home + path));
  if (file) return `"${home + file}" is missing`;
  const name = Object.keys(manifestIn(home).dependencies ?? {}).find((name) => !findPackage(name, home));
  return name && `its library "${name}" is missing`;
}

/**
 * The program, the arguments and the environment that run lp. `inputs` are the files and folders that they depend on.
 * @param {string[]} args
 * @returns {{ program: string, words: string[], env: Record<string, string | undefined>, inputs: string[] }}
 * @throws {Error} On a system that lp does not support, or if the install is damaged.
 */
export function lpCommand(args) {
  const refusal = unsupported();
  if (refusal) throw new Error(refusal);
  const [program, env] = [denoProgram(), environment()];
  const home = IS_PLUG_N_PLAY ? unpackedHome(HOME, `${denoCacheOf(env)}/lp/unpacked`) : HOME;
  const damage = IS_INSTALLED && damageIn(home);
  if (damage) throw new Error(`Cannot start lp: ${damage}. Install lp again`);
  const isBundled = hasBundle(home);
  const map = importMapFor(home, isBundled);
  const words = ["run", "--quiet", "-A", ...denoArgumentsFor(home, "cli.ts", isBundled, map), ...args];
  const packages = [home, ...Object.keys(map?.scopes ?? {}).map((url) => fileURLToPath(url))];
  // pnpm and Bun link files with their old times, but a package's folder is new whenever it is installed.
  const inputs = [
    program,
    ...[...SOURCE_PATHS, ...isBundled ? [BUNDLE] : []].map((path) => home + path),
    ...packages.flatMap((folder) => [folder, `${folder}package.json`]),
  ];
  return { program, words, env, inputs };
}
