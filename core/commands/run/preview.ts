/** The preview that the user sees before agreeing to run a step. A page must not be able to hide any part of it. */
import { indent } from "../../base/text/escape.ts";
import type { Block } from "../../model/block.ts";
import type { Page } from "../../model/page.ts";
import type { Part } from "../../model/page_parts.ts";
import { parseParams } from "../../read/header/parse_header.ts";
import { sourceOf } from "../../write/render/block.ts";

/**
 * Replaces control, invisible and direction-changing characters with escape codes. They could hide text or control the
 * terminal.
 */
export function revealControls(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (char) => {
    const code = char.codePointAt(0)!;
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u{${code.toString(16)}}`;
  });
}

/** The text of a part of the page. It is empty for a part that is not meant to be read, such as front matter. */
export function prosePreview({ kind, start, end }: Part, { lines }: Page): string {
  if (kind !== "prose" && kind !== "code") return "";
  return revealControls(lines.slice(start, end).join("\n").replace(/^\n+/, "").trimEnd());
}

/** Everything that decides what a block does: its source, and the parameters that it inherits from the page. */
export function stepPreview(block: Block): string {
  const own = parseParams(block.part.parameters, { dir_repo: "", dir_project: "" });
  const inherited = Object.entries(block.pageParams)
    .filter(([key]) => !(key in own) && key !== "runner")
    .map(([key, value]) => `with ${key}=${JSON.stringify(value)}`);
  // Long runs of white space could push a part of the block off the screen.
  const compact = revealControls([...inherited, sourceOf(block)].join("\n"))
    .replace(/\n\s*\n(\s*\n)+/g, "\n\n")
    .replace(/[ \t]{100,}/g, " [space] ");
  return indent(compact, "  | ");
}
