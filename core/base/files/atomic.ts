import { basename, dirname, join } from "node:path";
import { realPath, statOf } from "./paths.ts";

export interface AtomicOptions {
  /** The file's permissions. Default: those that it has, else the usual ones. */
  mode?: number;
  /** Wait until the disk has the content. Default: false. */
  durable?: boolean;
  /** Tells the temporary file from others in the folder. Default: random. */
  suffix?: string;
}

/** Replaces a file in one step, so that a kill or a full disk leaves the old one. A link to it stays a link. */
export function writeAtomically(
  path: string,
  content: string | Uint8Array,
  options: AtomicOptions = {},
): void {
  const target = realPath(path);
  const { mode = statOf(target)?.mode, durable, suffix = crypto.randomUUID().slice(0, 8) } = options;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 60)}.${suffix}.tmp`);
  try {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    Deno.writeFileSync(temporary, bytes, typeof mode === "number" ? { mode: mode & 0o7777 } : {});
    if (durable) {
      using file = Deno.openSync(temporary);
      file.syncDataSync();
    }
    Deno.renameSync(temporary, target);
  } catch (error) {
    if (statOf(temporary)) Deno.removeSync(temporary);
    throw error;
  }
}
