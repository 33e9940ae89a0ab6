/** Joins a page's own text and the rendered results of its blocks into one markdown text. */
import { indent, withSafeMarkers } from "../../base/text/escape.ts";
import type { Page } from "../../model/page.ts";
import type { BlockPart, CodePart, Margin } from "../../model/page_parts.ts";
import { closesRegion, opensRegion } from "../../read/formats/markdown/output_regions.ts";
import { splitMargin } from "../../read/formats/markdown/fences.ts";
import { escapeSnippetLines, escapeTemplateTags } from "../render/escape_mkdocs.ts";
import type { RenderedPage } from "../render/page.ts";

/** Indents a result so that it stays inside the block quotes and list items that contained its block. */
function inMargin(markdown: string, { lead, prefix }: Margin): string {
  return lead + indent(markdown, prefix).slice(prefix.length);
}

/**
 * Returns the lines of a code block that does not run. If it contains a fence with markers as long as its own, its own
 * are made longer, so that every renderer ends it where lp did.
 */
function codeLines(lines: readonly string[], { start, end, fence }: CodePart): string[] {
  const written = lines.slice(start, end);
  return fence.nested ? withSafeMarkers(written, fence) : written;
}

/**
 * Returns the margin for a block's result. For indented code in a list item, up to three spaces of the code's own
 * indent are added, because Python-Markdown indents an item's content by a multiple of four and CommonMark may use
 * fewer.
 */
function marginOf({ lead, prefix, fence }: BlockPart): Margin {
  const isIndentedCode = fence?.marker === "" && prefix && lead === prefix && fence.prefix !== prefix;
  const more = isIndentedCode
    ? /^ {0,3}/.exec(fence.body[0] ?? "")![0].slice(0, 3 - (prefix.length + 3) % 4)
    : "";
  return { lead: lead + more, prefix: prefix + more };
}

/**
 * Whether this is a hidden block directly above the next list item. Such a block leaves no empty line behind, because
 * that would make the renderer put space between all items of the list.
 */
function isHiddenAboveListItem(
  { markedBy, lead, prefix, regionEnd }: BlockPart,
  lines: readonly string[],
): boolean {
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
    } else if (!isHiddenAboveListItem(part, lines)) {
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

/**
 * Returns the page's lines, with `change` applied to three kinds: the expected output below `shown=next`, the lines of
 * `lp:output` regions, and text with Jinja tags that `{!FILE!}` included.
 */
function withOutputLines(
  { lines, lineOf, blocks, includedJinja }: Page,
  change: (line: string) => string,
): string[] {
  // MkDocs includes files after its macros have run, so it would not have expanded the tags in included text either.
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

/**
 * Like {@link markdownOf}, but escapes the template tags and snippet lines in output, so that MkDocs does not expand
 * them. The macros that the author wrote still work.
 */
export function markdownForMkdocs({ page, results, header, footer, md, ...rest }: RenderedPage): string {
  return escapeSnippetLines(markdownOf({
    ...rest,
    page: { ...page, lines: withOutputLines(page, escapeTemplateTags) },
    results: new Map(results.entries().map(([part, result]) => [part, escapeTemplateTags(result)])),
    // No block is kept as it was written, because Python-Markdown does not recognize a fence that has lp's header.
    kept: new Set(),
    header: escapeTemplateTags(header),
    footer: escapeTemplateTags(footer),
    md: escapeTemplateTags(md),
  }));
}
