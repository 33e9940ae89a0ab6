/** Finds a text in a tree of sources, without reading what cannot be one. */
import { basename, join } from "node:path";
import { statOf, textOf, walkFiles } from "../../core/contract/mod.ts";

const MAX_SIZE = 1024 * 1024;
const HEAD_SIZE = 4096;
const BINARY = /\.(png|jpe?g|gif|webp|avif|ico|pdf|mp[34]|webm|woff2?|ttf|zip|gz|whl|jar|pyc|so|wasm)$/i;
/** The caches hold copies of what was quoted. */
const CACHE = /\.md\.lp\.(json|py)$/;

/** The files below a folder that may be sources. The site holds only copies, and a virtualenv other people's code. */
export function sourcesIn(folder: string, repo: string, site: string): Promise<string[]> {
  return walkFiles(
    folder,
    repo,
    (path, isFolder) =>
      isFolder
        ? path === site || basename(path) === "__pycache__" || !!statOf(join(path, "pyvenv.cfg"))
        : BINARY.test(path) || CACHE.test(path),
  );
}

/** UTF-16 and UTF-32 have zero bytes too, but start with a mark or with ASCII. */
function isWideText([a, b, c, d]: Uint8Array): boolean {
  return (a >= 0xfe && b >= 0xfe) || (!a && !b && c === 0xfe) || (!a !== !b && !a === !c && !b === !d);
}

function headOf(file: string): Uint8Array {
  using handle = Deno.openSync(file);
  const head = new Uint8Array(HEAD_SIZE);
  return head.subarray(0, handle.readSync(head) ?? 0);
}

/**
 * The text of a file that has this piece of ASCII. Else empty, as for a file that is too large or binary, or that
 * another page's block has just removed.
 */
export function textIfContains(piece: string, file: string): string {
  try {
    const head = headOf(file);
    if (head.includes(0) && !isWideText(head)) return "";
    const isWhole = head.length < HEAD_SIZE;
    if (!isWhole && Deno.statSync(file).size > MAX_SIZE) return "";
    const bytes = isWhole ? head : Deno.readFileSync(file);
    // Making sense of bytes that are no UTF-8 is slow, so only a file with the piece is worth it.
    if (!new TextDecoder().decode(bytes).replaceAll("\0", "").includes(piece)) return "";
    const text = textOf(bytes);
    return text.includes("\0") ? "" : text;
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    return "";
  }
}
