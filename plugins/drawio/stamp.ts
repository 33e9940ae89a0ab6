/** The file `IMAGE.src` says which source an image was made from, so a checkout that has both needs no draw.io. */
import { statOf } from "../../core/contract/mod.ts";
import { digestOf } from "../_files/names.ts";

export type Stamp = [modified: number, hash: string];

const PREFIX = "sha256:";

/** The stamp of a source file with this text. */
export async function stampOf(text: string, file: string): Promise<Stamp> {
  const modified = (statOf(file)?.mtime?.getTime() ?? 0) / 1000;
  return [modified, PREFIX + await digestOf(text.replaceAll("\r\n", "\n"))];
}

/** Whether the image exists, and was made from the source with this stamp. */
export function isCurrent(image: string, [modified, hash]: Stamp): boolean {
  if (!statOf(image)?.isFile) return false;
  try {
    const [oldModified, oldHash] = JSON.parse(Deno.readTextFileSync(`${image}.src`));
    // docutools' hash is of another kind, so there only the time can tell.
    return String(oldHash).startsWith(PREFIX)
      ? oldHash === hash
      : Math.trunc(oldModified) === Math.trunc(modified);
  } catch {
    return false;
  }
}
