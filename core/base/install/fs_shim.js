// @ts-check
// Reading files under Deno and under Node. Deno has `node:fs` too, but takes longer to load it than a page takes to run.

/** @typedef {Pick<typeof import("node:fs"), "readFileSync" | "realpathSync" | "statSync">} NodeFs */
/** @type {NodeFs | undefined} */
let fs;

/**
 * Node hands its module in. An `await import()` here would not do, since some hosts load their plugins with `require`.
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
