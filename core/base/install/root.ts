import { fromFileUrl } from "../files/file_url.js";

/** Where this very lp is. */
export const ROOT_URL: URL = new URL("../../../", import.meta.url);

/** Undefined where it runs from a registry. */
export const installFolder = (): string | undefined =>
  ROOT_URL.protocol === "file:" ? fromFileUrl(ROOT_URL) : undefined;

/** The outermost `node_modules` that a path is in. */
export const outerNodeModules = (path: string): string | undefined =>
  /^.*?\/node_modules(?=\/)/.exec(path)?.[0];
