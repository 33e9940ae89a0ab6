import { lookup } from "mrmime";
import { extname } from "./posix_path.ts";

export const PLAIN_TEXT = "text/plain; charset=utf-8";
export const HTML = "text/html; charset=utf-8";

/** Browsers would download these files under their registered types. As plain text, they show them. */
const SHOWN_AS_TEXT = /^\.(md|sh|py|ts|yml|yaml|toml|csv)$/;

/** The types that mrmime lacks, and XML, which declares its own encoding. */
const OWN_TYPES: Record<string, string> = {
  ".cast": "application/x-asciicast",
  ".ico": "image/x-icon",
  ".xml": "application/xml",
};

/** The media type for a file's name. Text is taken to be UTF-8. */
export function mediaTypeOf(path: string, fallback = "application/octet-stream"): string {
  const extension = extname(path).toLowerCase();
  if (SHOWN_AS_TEXT.test(extension)) return PLAIN_TEXT;
  const type = OWN_TYPES[extension] ?? lookup(extension);
  // For an extension such as ".constructor", mrmime returns a member of Object.
  if (typeof type !== "string") return fallback;
  return type.startsWith("text/") ? `${type}; charset=utf-8` : type;
}
