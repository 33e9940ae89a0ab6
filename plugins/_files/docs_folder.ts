/** Saves the image that a block's `fn` names in the docs folder, next to the pages. */
import { isAbsolute, resolve } from "node:path";
import { BlockFailure, type Context } from "../../core/contract/mod.ts";
import { relativeInside } from "./paths.ts";
import { writeNamed } from "./write.ts";

/**
 * The absolute path for `fn`.
 *
 * @throws {BlockFailure} When it is not relative, or leaves the docs folder.
 */
export function fileInDocs(fn: string, { lp }: Context): string {
  if (isAbsolute(fn)) throw new BlockFailure(`Cannot write "${fn}": fn must be relative to the page`);
  const file = resolve(lp.page.dir, fn);
  if (relativeInside(lp.project.docs, file) === undefined) {
    throw new BlockFailure(`Cannot write "${fn}": it is outside the docs folder`);
  }
  return file;
}

/** Writes a page-relative file into the docs folder, unless it has this content already. */
export function writeInDocs(fn: string, content: string | Uint8Array, kw: Context): void {
  writeNamed({ path: fileInDocs(fn, kw), name: fn }, (path) => kw.lp.keepFile(path, content));
}
