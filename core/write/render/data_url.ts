import { mediaTypeOf, PLAIN_TEXT } from "../../base/files/media_types.ts";
import type { FileUse } from "./file_urls.ts";

/** A block's file as a `data:` URL, for markdown that has no site to put files in. */
export function dataUrlOf({ path, file }: FileUse): string {
  const type = mediaTypeOf(path, "text" in file ? PLAIN_TEXT : undefined).replaceAll(" ", "");
  if ("base64" in file) return `data:${type};base64,${file.base64}`;
  // GitHub's markdown has no scripts, so no library is ever asked for.
  const text = "text" in file ? file.text : "";
  return `data:${type};base64,${new TextEncoder().encode(text).toBase64()}`;
}
