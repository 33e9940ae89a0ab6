import { fromFileUrl } from "../files/file_url.js";

/** Where this very lp is. */
export const TOP: URL = new URL("../../../", import.meta.url);

/** Undefined where it runs from a registry. */
export const ownFolder = (): string | undefined => TOP.protocol === "file:" ? fromFileUrl(TOP) : undefined;

/** The outermost `node_modules` that a path is in. */
export const modulesAround = (path: string): string | undefined => /^.*?\/node_modules(?=\/)/.exec(path)?.[0];
