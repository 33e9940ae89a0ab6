// @ts-check
// Checks and prepares the system before Deno starts.
import { accessSync, constants, existsSync, lstatSync, mkdirSync, mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";

/**
 * Returns the reason why lp cannot run on this system, or undefined if it can.
 * @returns {string | undefined}
 */
export function unsupported() {
  if (process.platform === "win32") return "lp does not run on Windows itself. Use it inside WSL 2";
  const maps = "/proc/self/maps";
  if (existsSync(maps) && readFileSync(maps, "utf8").includes("/ld-musl-")) {
    return "lp needs glibc, and this system has musl. Use an image such as node:22-slim in place of Alpine";
  }
}

/**
 * Returns what `step` returns. If it throws, this prints the message as one line and ends the process.
 * @template T
 * @param {() => T} step
 * @returns {T}
 */
export function exitOnError(step) {
  try {
    return step();
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    // lp's own refusals are plain errors. Any other comes from reading one of the install's files.
    const isOwn = error instanceof Error && error.name === "Error" && !("code" in error);
    console.error(
      `error: ${isOwn ? message : `Cannot start lp: ${message.split("\n")[0]}. Install lp again`}`,
    );
    process.exit(2);
  }
}

/**
 * The folder in which Deno caches packages and compiled code.
 * @type {(env: Record<string, string | undefined>) => string | undefined}
 */
export function denoCacheOf(env) {
  const caches = env.XDG_CACHE_HOME ||
    env.HOME && join(env.HOME, process.platform === "darwin" ? "Library/Caches" : ".cache");
  return env.DENO_DIR || caches && join(caches, "deno");
}

/** @param {string} folder */
function canWriteTo(folder) {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * The environment for Deno. Deno caches compiled code below the home folder. If that is not writable, this sets
 * `DENO_DIR` to a temporary folder.
 * @returns {Record<string, string | undefined>}
 */
export function environment() {
  const { env } = process;
  const usual = denoCacheOf(env);
  // A read-only cache still works if it is already filled.
  if (usual && (canWriteTo(usual) || existsSync(join(usual, "npm")))) return env;
  const uid = process.getuid?.();
  const spare = join(tmpdir(), `lp-deno-${uid}`);
  // Deno runs the code that it finds there, so the folder must not belong to another user.
  const info = canWriteTo(spare) && lstatSync(spare);
  const isOwn = info && info.isDirectory() && info.uid === uid && !(info.mode & 0o022);
  return { ...env, DENO_DIR: isOwn ? spare : mkdtempSync(`${spare}-`) };
}
