// @ts-check
// Reads files under both Deno and Node. Deno has `node:fs` too, but takes longer to load it than to run a page.

/** @typedef {Pick<typeof import("node:fs"), "readFileSync" | "realpathSync" | "statSync">} NodeFs */
/** @type {NodeFs | undefined} */
let fs;

/**
 * Under Node, the caller passes `node:fs` in. This file cannot `await import()` it, because some site generators load
 * their plugins with `require`, which forbids a top-level `await`.
 * @param {NodeFs} module
 */
export function useNodeFs(module) {
  fs = module;
}

/** @type {(path: string) => string} */
export const readText = (path) => fs ? fs.readFileSync(path, "utf8") : Deno.readTextFileSync(path);

/** @type {(path: string) => string} */
export const realPath = (path) => fs ? fs.realpathSync(path) : Deno.realPathSync(path);

/** @type {(path: string) => boolean} */
export function exists(path) {
  try {
    return !!(fs ?? Deno).statSync(path);
  } catch {
    return false;
  }
}
