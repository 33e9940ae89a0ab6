import { encodeSegment } from "./escape.ts";

/** Whether a URL means the same on every page: it has a scheme, or starts at the host's root. */
export function isAbsoluteUrl(url: string): boolean {
  return /^([a-z]+:|\/)/i.test(url);
}

/** A URL from the file at `from` to the path `to`, both relative to the output folder. */
export function relativeUrl(from: string, to: string): string {
  const folders = from.split("/").slice(0, -1);
  const target = to.split("/");
  let shared = 0;
  while (shared < target.length - 1 && folders[shared] === target[shared]) shared++;
  const encoded = target.slice(shared).map((name) => encodeSegment(name).replaceAll("%40", "@"));
  return "../".repeat(folders.length - shared) + encoded.join("/") || "./";
}
