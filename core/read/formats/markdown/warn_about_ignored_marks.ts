/** Warns about marks that lp does not act on, so that no example is skipped in silence. */
import type { Fence, Part, Span } from "../../../model/page_parts.ts";
import { directiveOf, hasOnlyParameters } from "../../blocks/comment_directives.ts";
import type { Item } from "../../blocks/page_structure_types.ts";
import { endsInComment } from "./comment_boundaries.ts";
import { splitMargin } from "./fences.ts";
import { isHeader, readHeader, readShortForm } from "./info_string.ts";
import { opensRegion } from "./output_regions.ts";
import type { WarnAt } from "./split_parts.ts";

/** A scanned page. */
export interface LintedPage {
  lines: readonly string[];
  parts: readonly Part[];
  items: readonly Item[];
  hasJsx: boolean;
  hasMode(name: string): boolean;
}

const OPENER = /^(`{3,}|~{3,})\s*(\S.*)$/;
const CODE_SPAN = /\\.|(?<!`)(`+)(?!`)[^]*?(?<!`)\1(?!`)/g;
const COMMENT = /<!--([^]*?)-->|\{\s*\/\*([^]*?)\*\/\s*\}/g;
/** Longer paragraphs are not searched for marks, since finding their code spans takes quadratic time. */
const MAX_PARAGRAPH = 20_000;

const withoutCodeSpans = (text: string): string => text.replace(CODE_SPAN, (span) => span.replace(/./g, "x"));

function startsBlock(line: string): boolean {
  if (!line.includes("lp")) return false;
  const { rest } = splitMargin(line);
  return !!readShortForm(rest.trimEnd()) || isHeader(OPENER.exec(rest)?.[2] ?? "");
}

/** Whether a fence holds a block because its own closing line is missing. */
function swallowsBlock({ marker, body, closed }: Fence): boolean {
  // An author who shows a fence on purpose puts a longer one around it, or indents it.
  const opener = body.findLastIndex((line) => OPENER.exec(line)?.[1].startsWith(marker));
  return (!closed || (opener >= 0 && opener < body.length - 1)) && body.some(startsBlock);
}

/** Finds regions without a block, and short forms behind a list marker. */
function lintProse(lines: readonly string[], { start, end }: Span, warn: WarnAt): void {
  for (let i = start, inComment = false; i < end; inComment = endsInComment(lines[i++], inComment)) {
    if (inComment || !lines[i].includes("lp:")) continue;
    const { lead, prefix, rest } = splitMargin(lines[i].trimEnd());
    const mayBeCode = /^( {4}|\t)/.test(lead) && lines.slice(start, i).some((line) => /^\S/.test(line));
    if (mayBeCode) continue;
    if (opensRegion(rest)) warn(i, "This region has no block above it, so nothing checks it");
    // A list of the names of modes, without parameters, is text.
    else if (lead !== prefix && readShortForm(rest) && rest.includes("=")) {
      warn(i, "This block does not run: a short form needs a line of its own, below the list item's first");
    }
  }
}

/** Finds fences and comments of lp's that share their line with other text. */
function lintParagraph({ lines, hasJsx, hasMode }: LintedPage, { start, end }: Span, warn: WarnAt): void {
  const own = lines.slice(start, end);
  const text = own.join("\n");
  if (!/\blp\b/.test(text) || text.length > MAX_PARAGRAPH) return;
  const outsideComments = text.replace(COMMENT, (comment) => comment.replace(/./g, " ")).split("\n");
  for (const [i, line] of outsideComments.entries()) {
    const [, before, info = ""] = /^(.*?)(?:`{3,}|~{3,})([^`]*)$/.exec(withoutCodeSpans(line)) ?? [];
    const header = readHeader(info.trim());
    if (header && splitMargin(before).rest && hasOnlyParameters(header.parameters)) {
      warn(start + i, "This block does not run: its fence must be the first text on its line");
    }
  }
  for (const { 1: html, 2: jsx, index } of withoutCodeSpans(text).matchAll(COMMENT)) {
    const kind = directiveOf((html ?? jsx).split("\n"), hasMode)?.kind;
    if (kind !== "marker" && kind !== "block") continue;
    const advice = html === undefined && !hasJsx
      ? "write it as an HTML comment"
      : "put it on a line of its own";
    warn(start + text.slice(0, index).split("\n").length - 1, `lp does not act on this comment: ${advice}`);
  }
}

/** Finds blocks that are hidden by a `<!--` which is itself inside indented code. */
function lintIndentedCode(
  lines: readonly string[],
  { start, end }: Span,
  isProse: Uint8Array,
  warn: WarnAt,
): void {
  if (!lines.slice(start, end).reduce((inside, line) => endsInComment(line, inside), false)) return;
  for (let i = end; isProse[i]; i++) {
    if (startsBlock(lines[i])) {
      warn(
        i,
        'This block does not run: a "<!--" in indented code above it hides it. Put that code in a fence',
      );
    }
    if (!endsInComment(lines[i], true)) break;
  }
}

export function lintMarkdown(page: LintedPage, warn: WarnAt): void {
  const { lines, parts, items } = page;
  for (const part of parts) {
    if (part.kind === "prose") lintProse(lines, part, warn);
    else if ("fence" in part && part.fence?.marker && swallowsBlock(part.fence)) {
      warn(part.start, "This fence is never closed, so the blocks below it are text");
    }
  }
  const isProse = new Uint8Array(lines.length);
  for (const { kind, start, end } of parts) if (kind === "prose") isProse.fill(1, start, end);
  let paragraphStart: number | undefined;
  for (const [i, item] of items.entries()) {
    if (!isProse[item.start]) continue;
    if (item.kind === "code") lintIndentedCode(lines, item, isProse, warn);
    if (item.kind !== "text" && item.kind !== "heading") continue;
    paragraphStart ??= item.start;
    const next = items[i + 1];
    if (item.kind === "text" && next?.kind === "text" && next.start === item.end) continue;
    lintParagraph(page, { start: paragraphStart, end: item.end }, warn);
    paragraphStart = undefined;
  }
}
