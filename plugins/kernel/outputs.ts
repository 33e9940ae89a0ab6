/** Chooses how to show each of a kernel's outputs. */
import { fence } from "../../core/contract/mod.ts";
import type { ShowRequest } from "../_script/show_request.ts";

/** One value in several forms, by media type. */
type MimeBundle = Record<string, unknown>;

export type JupyterOutput =
  | { type: "stream"; name: string; text: string }
  | { type: "execute_result" | "display_data"; data: MimeBundle };

const PICTURES = { "image/png": "png", "image/jpeg": "jpg", "image/gif": "gif" } as const;

/** Chooses the richest representation that a static page can show. Plain text is returned as a string. */
export function richestForm(data: MimeBundle): ShowRequest | string | undefined {
  const text = (type: string): string | undefined =>
    typeof data[type] === "string" && data[type] || undefined;
  const plain = text("text/plain");
  // A text such as <IPython.core.display.HTML object> says nothing about the content, so it is not used.
  const description = /^<.*>$/.test(plain ?? "") ? undefined : plain;
  const [html, markdown, svg] = [
    text("text/html"),
    text("text/markdown") ?? text("text/latex"),
    text("image/svg+xml"),
  ];
  if (html) return { kind: "html", html, text: description };
  if (svg) return { kind: "image", type: "svg", content: svg, alt: "Picture" };
  for (const [media, type] of Object.entries(PICTURES)) {
    const encoded = text(media);
    if (encoded) return { kind: "image", type, content: Uint8Array.fromBase64(encoded), alt: "Picture" };
  }
  if (markdown) return { kind: "markdown", markdown, text: description };
  if (!("application/json" in data)) return plain;
  const json = JSON.stringify(data["application/json"], null, 2);
  return { kind: "markdown", markdown: fence(json, "json"), text: json };
}
