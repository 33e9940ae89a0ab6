import { statOf } from "./fs.ts";

/** A text that changes whenever the file is written, replaced, created or removed. */
export function stampOf(file: string): string {
  const info = statOf(file);
  return info?.isFile ? `${info.ino} ${info.size} ${info.mtime?.getTime()} ${info.ctime?.getTime()}` : "";
}

/** One stamp for several files. */
export function stampOfAll(files: Iterable<string>): string {
  return Array.from(files, (file) => `${file} ${stampOf(file)}`).join("\n");
}
