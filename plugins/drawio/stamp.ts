/** The file `IMAGE.src` says which source an image was made from, so a checkout that has both needs no draw.io. */
import { statOf } from "../../core/contract/mod.ts";
import { digestOf } from "../_files/generated_names.ts";

export type ExportStamp = [modified: number, hash: string];

const PREFIX = "sha256:";
const BLAKE2B = /^[\da-f]{128}$/;

/** The stamp of a source file with this text. */
export async function stampOf(text: string, file: string): Promise<ExportStamp> {
  const modified = (statOf(file)?.mtime?.getTime() ?? 0) / 1000;
  return [modified, PREFIX + await digestOf(text.replaceAll("\r\n", "\n"))];
}

/**
 * Whether this is the hash that docutools computes for the file. A checkout may have changed its line endings since.
 */
async function isHashOf(hash: string, file: string): Promise<boolean> {
  const { createHash } = await import(`node:${"crypto"}`) as typeof import("node:crypto");
  const bytes = Deno.readFileSync(file);
  const unix = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes).replaceAll("\r\n", "\n");
  return [bytes, unix, unix.replaceAll("\n", "\r\n")]
    .some((content) => createHash("blake2b512").update(content).digest("hex") === hash);
}

/** Whether the image exists, and was made from this source, which has this stamp. */
export async function isCurrent(
  image: string,
  source: string,
  [modified, hash]: ExportStamp,
): Promise<boolean> {
  if (!statOf(image)?.isFile) return false;
  try {
    const [oldModified, oldHash] = JSON.parse(Deno.readTextFileSync(`${image}.src`));
    if (String(oldHash).startsWith(PREFIX)) return oldHash === hash;
    // If the hash has an unknown format, only the modification time can be compared.
    return BLAKE2B.test(oldHash)
      ? await isHashOf(oldHash, source)
      : Math.trunc(oldModified) === Math.trunc(modified);
  } catch {
    return false;
  }
}
