/** Searches a tree of source files for a text, and skips the files that cannot be source code. */
import { basename, join } from "node:path";
import { statOf, textOf, walkFiles } from "../../core/contract/mod.ts";

const MAX_SIZE = 1024 * 1024;
const HEAD_SIZE = 4096;
const BINARY = /\.(png|jpe?g|gif|webp|avif|ico|pdf|mp[34]|webm|woff2?|ttf|zip|gz|whl|jar|pyc|so|wasm)$/i;
/** lp's cache files are skipped, since they hold copies of the quoted code. */
const CACHE = /\.md\.lp\.(json|py)$/;

/**
 * Lists the files below a folder that may be source code. The built site (copies) and virtualenvs (other people's code)
 * are skipped.
 */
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

/**
 * Whether a file with zero bytes is UTF-16 or UTF-32 text. Such a file starts with a byte order mark or with ASCII
 * characters.
 */
function isWideText([a, b, c, d]: Uint8Array): boolean {
  return (a >= 0xfe && b >= 0xfe) || (!a && !b && c === 0xfe) || (!a !== !b && !a === !c && !b === !d);
}

function headOf(file: string): Uint8Array {
  using handle = Deno.openSync(file);
  const head = new Uint8Array(HEAD_SIZE);
  return head.subarray(0, handle.readSync(head) ?? 0);
}

/**
 * Returns a file's text if it contains this ASCII string, and an empty string otherwise. The result is also empty for a
 * file that is too large or binary, or that a block of another page has just removed.
 */
export function textIfContains(piece: string, file: string): string {
  try {
    const head = headOf(file);
    if (head.includes(0) && !isWideText(head)) return "";
    const isWhole = head.length < HEAD_SIZE;
    if (!isWhole && Deno.statSync(file).size > MAX_SIZE) return "";
    const bytes = isWhole ? head : Deno.readFileSync(file);
    // Decoding text that is not UTF-8 is slow, so it is done only for a file that contains the string.
    if (!new TextDecoder().decode(bytes).replaceAll("\0", "").includes(piece)) return "";
    const text = textOf(bytes);
    return text.includes("\0") ? "" : text;
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    return "";
  }
}
