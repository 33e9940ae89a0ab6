import { mediaTypeOf, PLAIN_TEXT } from "../../base/files/media_types.ts";
import type { FileUse } from "./file_urls.ts";

/** A block's file as a `data:` URL, for markdown that has no site to put files in. */
export function dataUrlOf({ path, file }: FileUse): string {
  const type = mediaTypeOf(path, "text" in file ? PLAIN_TEXT : undefined).replaceAll(" ", "");
  if ("base64" in file) return `data:${type};base64,${file.base64}`;
  // A file without text is an npm library. That case cannot occur here, because GitHub's markdown has no scripts.
  const text = "text" in file ? file.text : "";
  return `data:${type};base64,${new TextEncoder().encode(text).toBase64()}`;
}
