// @ts-check
// Converts between absolute paths and file URLs. This is JavaScript because Node runs it too, before Deno starts.
// It stands in for `node:url`, which Deno takes long to load.

/**
 * The URL has the same spelling that Deno gives the file, so it can be a key of an import map.
 * @type {(path: string) => string}
 */
export const toFileUrl = (path) =>
  new URL(`file://${path.replace(/\/+/g, "/").replace(/[%#?\\\s\0-\x1f]/g, encodeURIComponent)}`).href;

/** @type {(url: string | URL) => string} */
export const fromFileUrl = (url) => decodeURIComponent(new URL(url).pathname);
