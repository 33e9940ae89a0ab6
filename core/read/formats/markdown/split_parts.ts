/** Cuts markdown into front matter, prose, fenced code and blocks. */
import { InputError } from "../../../base/problem.ts";
import type { BlockPart, CodePart, Part } from "../../../model/page_parts.ts";
import { endsInComment, startsComment, startsJsxComment } from "./comment_boundaries.ts";
import { readFence, splitMargin } from "./fences.ts";
import { adviceOnInfo, isHeader, readHeader, readShortForm } from "./info_string.ts";
import { regionEnd } from "./output_regions.ts";

/** Receives a warning about the line with this index. */
export type WarnAt = (index: number, message: string) => void;

/** The index of the line after the front matter, or 0 if the page has none. */
function frontMatterEnd(lines: readonly string[]): number {
  if (lines[0]?.trimEnd() !== "---" || !/^(?:[\w"'][^:]*:(?:\s|$)|#)/.test(lines[1] ?? "")) return 0;
  const end = lines.findIndex((line, i) => i > 0 && /^(---|\.\.\.)\s*$/.test(line));
  // Prose between two horizontal rules may look like front matter, but front matter has no unindented fence.
  return lines.slice(0, end).some((line) => /^(```|~~~|`lp:)/.test(line)) ? 0 : end + 1;
}

function shortFormAt(lines: readonly string[], start: number): BlockPart | undefined {
  if (!lines[start].includes("`lp:")) return undefined;
  const { lead, prefix, rest } = splitMargin(lines[start]);
  const fields = readShortForm(rest.trimEnd());
  // A short form behind a list marker is text, since manuals list the names of modes in that way.
  if (!fields || lead !== prefix) return undefined;
  const end = start + 1;
  return { kind: "block", start, end, lead, prefix, ...fields, regionEnd: regionEnd(lines, end) };
}

function fenceAt(lines: readonly string[], start: number, warn: WarnAt): BlockPart | CodePart | undefined {
  const fence = readFence(lines, start, isHeader);
  if (!fence) {
    const { rest } = splitMargin(lines[start]);
    if (/^`{3,}[^`\s]+\s+lp[:\s]/.test(rest) && !rest.includes("```", rest.search(/[^`]/))) {
      throw new InputError(
        "A backtick fence cannot have a backtick in its header. Fence it with ~~~",
        start + 1,
      );
    }
    return undefined;
  }
  const { lead, prefix, info, end } = fence;
  const fields = readHeader(info);
  if (!fields) {
    const advice = adviceOnInfo(info);
    if (advice) warn(start, `This block does not run: ${advice}`);
    return { kind: "code", start, end, fence };
  }
  if (!fence.closed) throw new InputError(`The block is never closed: expected ${fence.marker}`, start + 1);
  return { kind: "block", start, end, lead, prefix, fence, ...fields, regionEnd: regionEnd(lines, end) };
}

/**
 * Cuts a page into parts. A fence inside a comment is prose.
 *
 * @param hasJsx Whether the page can have JSX comments besides HTML ones.
 * @throws {InputError} For a block or an output region that is never closed. The error's line counts from 1.
 */
export function splitParts(lines: readonly string[], warn: WarnAt = () => {}, hasJsx = false): Part[] {
  let proseStart = frontMatterEnd(lines);
  const parts: Part[] = proseStart ? [{ kind: "front-matter", start: 0, end: proseStart }] : [];
  const lastCommentEnd = lines.findLastIndex((line) => line.includes("-->"));
  let inComment = false;
  for (let i = proseStart; i < lines.length; i++) {
    if (hasJsx && !inComment && startsJsxComment(lines, i)) {
      let end = i;
      while (end < lines.length && !lines[end].includes("*/")) end++;
      if (end === lines.length) warn(i, "This comment is never closed, so it hides the rest of the page");
      i = end;
      continue;
    }
    const mayOpen = !inComment && (lines[i].includes("`") || lines[i].includes("~~~"));
    const part = mayOpen ? fenceAt(lines, i, warn) ?? shortFormAt(lines, i) : undefined;
    if (!part) {
      const wasInComment: boolean = inComment;
      inComment = endsInComment(lines[i], inComment);
      if (inComment && !wasInComment) {
        inComment = startsComment(lines, i, lastCommentEnd);
        if (inComment && i >= lastCommentEnd) {
          warn(i, "This HTML comment is never closed, so it hides the rest of the page");
        }
      }
      continue;
    }
    if (i > proseStart) parts.push({ kind: "prose", start: proseStart, end: i });
    parts.push(part);
    proseStart = part.kind === "block" ? part.regionEnd : part.end;
    i = proseStart - 1;
  }
  if (proseStart < lines.length) parts.push({ kind: "prose", start: proseStart, end: lines.length });
  return parts;
}
