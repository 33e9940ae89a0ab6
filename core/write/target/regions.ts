/** A page's own text, with each block's output in a region below it. */
import { plainText } from "../../base/text/controls.ts";
import { fence, indent } from "../../base/text/markup.ts";
import type { Outcome } from "../../model/outcome.ts";
import { type BlockPart, REGION_END, REGION_START } from "../../model/part.ts";
import { statementsOf } from "../../model/result.ts";
import { splitParts } from "../../read/scan/parts.ts";
import { outputLanguage, ownMarkdown } from "../render/block.ts";

/** Whether a region with this content would be found again, whole. */
function staysInside(content: string): boolean {
  const lines = ["`lp:x`", REGION_START, ...content.split("\n"), REGION_END];
  try {
    return (splitParts(lines)[0] as BlockPart).regionEnd === lines.length;
  } catch {
    return false;
  }
}

/**
 * What stands between the markers: the output in a fence, or a mode's own markdown. Empty for no region, and
 * undefined where the block has no result, so that an earlier one stays.
 */
export function regionContent({ block, result }: Outcome): string | undefined {
  const { params, body } = block;
  if (params.silent || params.addsrc === 5) return "";
  if (!result) return undefined;
  const markdown = ownMarkdown(block, result, false);
  if (markdown !== undefined) {
    if (!staysInside(markdown)) return fence(markdown, "text");
    const isFence = /^(`{3,})[^]*\n\1$/.test(markdown);
    return !markdown || isFence ? markdown : `\n${markdown}\n`;
  }
  const shown = statementsOf(result, body).filter((statement) =>
    statement.output && !statement.params?.silent
  );
  const output = shown.map((statement) => plainText(statement.output)).join("\n");
  return output && fence(output, outputLanguage(block, result) || "text");
}

/**
 * Writes regions into a text. No other character changes.
 *
 * @param contents By the line of their block.
 */
export function withRegions(text: string, contents: ReadonlyMap<number, string | undefined>): string {
  const pieces = text.split(/(\r\n|\r|\n)/);
  const lines = pieces.filter((_, i) => i % 2 === 0);
  for (const part of splitParts(lines).toReversed()) {
    const content = contents.get(part.start + 1);
    if (part.kind !== "block" || content === undefined) continue;
    let start = part.end;
    while (start < part.regionEnd && !lines[start].includes(REGION_START)) start++;
    const lineEnd = pieces[2 * part.end - 1] ?? pieces[1] ?? "\n";
    const region = content &&
      indent([REGION_START, content.replace(/\r\n?/g, "\n"), REGION_END].join("\n"), part.prefix);
    // A region owns the line end before it, so the file's last line keeps its own, or its lack of one.
    const isSame = part.regionEnd > part.end && region === lines.slice(start, part.regionEnd).join("\n");
    if (!isSame) {
      pieces.splice(
        2 * start - 1,
        2 * (part.regionEnd - start),
        region && `\n${region}`.replaceAll("\n", lineEnd),
      );
    }
  }
  return pieces.join("");
}
