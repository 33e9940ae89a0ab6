import { indent, withSafeMarkers } from "../../base/text/escape.ts";
import type { Page } from "../../model/page.ts";
import type { BlockPart, CodePart, Margin } from "../../model/page_parts.ts";
import { closesRegion, opensRegion } from "../../read/formats/markdown/regions.ts";
import { splitMargin } from "../../read/formats/markdown/fences.ts";
import { withoutScissors, withoutTemplateTags } from "../render/escape_mkdocs.ts";
import type { RenderedPage } from "../render/page.ts";

/** Puts markdown where a block stood, inside the same quotes and list items. */
function inMargin(markdown: string, { lead, prefix }: Margin): string {
  return lead + indent(markdown, prefix).slice(prefix.length);
}

/** A fence that shows another of its own length gets longer markers, so that any renderer reads it as lp did. */
function codeLines(lines: readonly string[], { start, end, fence }: CodePart): string[] {
  const written = lines.slice(start, end);
  return fence.nested ? withSafeMarkers(written, fence) : written;
}

/** Where a block's result goes. Python-Markdown wants more indent in a list item than CommonMark takes off its code. */
function marginOf({ lead, prefix, fence }: BlockPart): Margin {
  const isIndentedCode = fence?.marker === "" && prefix && lead === prefix && fence.prefix !== prefix;
  const more = isIndentedCode
    ? /^ {0,3}/.exec(fence.body[0] ?? "")![0].slice(0, 3 - (prefix.length + 3) % 4)
    : "";
  return { lead: lead + more, prefix: prefix + more };
}

/** Whether a hidden block stands right above a list item. An empty line in its place would space the list out. */
function endsItemUnseen({ markedBy, lead, prefix, regionEnd }: BlockPart, lines: readonly string[]): boolean {
  if (markedBy !== "hiding" || lead !== prefix) return false;
  const next = splitMargin(lines[regionEnd] ?? "");
  return next.lead !== next.prefix && next.lead.search(/[^ \t>]/) < prefix.length;
}

/** A page's markdown with each block replaced by its result. Everything else stays as it was written. */
export function markdownOf(
  { page: { parts, lines }, results, kept, header, footer, md }: RenderedPage,
): string {
  const pieces: string[] = [];
  const isBlank = (line: string | undefined): boolean => line === undefined || /^[\s>]*$/.test(line);
  if (header && parts[0]?.kind !== "front-matter") pieces.push(header, "");
  for (const part of parts) {
    if (part.kind === "code") pieces.push(codeLines(lines, part).join("\n"));
    else if (part.kind !== "block" || kept.has(part)) {
      pieces.push(lines.slice(part.start, part.end).join("\n"));
    } else if (!endsItemUnseen(part, lines)) {
      const result = results.get(part);
      const blank = part.prefix.trimEnd();
      // Empty lines keep a result apart from the paragraph or the raw HTML around it.
      if (result && part.lead === part.prefix && !isBlank(lines[part.start - 1])) pieces.push(blank);
      pieces.push(result ? inMargin(result, marginOf(part)) : part.lead.trimEnd());
      if (result && !isBlank(lines[part.regionEnd])) pieces.push(blank);
    }
    if (header && part.kind === "front-matter") pieces.push("", header, "");
  }
  const end = [md, footer].filter(Boolean).join("\n\n");
  return end ? `${pieces.join("\n").trimEnd()}\n\n${end}\n` : pieces.join("\n");
}

/** The page's lines, with `change` applied to those that are output, below `shown=next` and in regions, or included. */
function withOutputLines(
  { lines, lineOf, blocks, includedJinja }: Page,
  change: (line: string) => string,
): string[] {
  // MkDocs includes files only after its macros have run.
  const included = new Set(includedJinja);
  const isOutput = Uint8Array.from(lines, (_, i) => Number(included.has(lineOf(i))));
  for (const { shown, listing } of blocks) {
    if (shown && listing) isOutput.fill(1, listing.start, listing.start + listing.body.length);
  }
  let start: number | undefined;
  for (const [i, line] of lines.entries()) {
    const { rest } = splitMargin(line.trimEnd());
    if (opensRegion(rest)) start ??= i;
    else if (start !== undefined && closesRegion(rest)) {
      isOutput.fill(1, start, i);
      start = undefined;
    }
  }
  return lines.map((line, i) => isOutput[i] ? change(line) : line);
}

/** As {@link markdownOf}, with nothing in any output that MkDocs would expand. The author's own macros still work. */
export function markdownForMkdocs({ page, results, header, footer, md, ...rest }: RenderedPage): string {
  return withoutScissors(markdownOf({
    ...rest,
    page: { ...page, lines: withOutputLines(page, withoutTemplateTags) },
    results: new Map(results.entries().map(([part, result]) => [part, withoutTemplateTags(result)])),
    // Python-Markdown takes a fence with a header of lp's for a paragraph.
    kept: new Set(),
    header: withoutTemplateTags(header),
    footer: withoutTemplateTags(footer),
    md: withoutTemplateTags(md),
  }));
}
