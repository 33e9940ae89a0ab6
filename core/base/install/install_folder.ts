import { fromFileUrl } from "../files/file_url.js";

/** The URL of the top folder of the lp that is running. */
export const ROOT_URL: URL = new URL("../../../", import.meta.url);

/** The path of that folder, with a slash at its end. It is undefined if lp runs from a registry. */
export const installFolder = (): string | undefined =>
  ROOT_URL.protocol === "file:" ? fromFileUrl(ROOT_URL) : undefined;

/** The outermost `node_modules` that a path is in. */
export const outerNodeModules = (path: string): string | undefined =>
  /^.*?\/node_modules(?=\/)/.exec(path)?.[0];
