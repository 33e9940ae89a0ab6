/**
 * Finds fences whose closing line is missing. Markdown has no such error: the fence ends at a line of the next code
 * block, and the prose between the two becomes part of it. lp would run that prose, or replace it as wrong output.
 */
import type { Fence, Part } from "../../../model/page_parts.ts";
import { splitMargin } from "./fences.ts";

const isBlank = (line = ""): boolean => /^[\s>]*$/.test(line);

/** Whether a line of a fence opens a fence that is at least as long. An author who shows one indents it, or uses a longer fence. */
export function isOpenerInside(line: string, marker: string): boolean {
  if (!line.includes(marker)) return false;
  const { lead, prefix, rest } = splitMargin(line);
  const startsListItem = lead !== prefix && !lead.includes(">");
  const info = rest.replace(/^(`+|~+)/, "").trim();
  return rest.startsWith(marker) && !info.includes("`") && (startsListItem || (!lead && info !== ""));
}

/** The index, in the fence's body, of the first line that opens another fence. */
export function nextOpenerIn({ body, marker }: Fence): number | undefined {
  const index = body.findIndex((line) => isOpenerInside(line, marker));
  return index < 0 ? undefined : index;
}

/** Like {@link nextOpenerIn}, but it accepts output that only ends in such lines, as that of `grep` may. */
function swallowedOpenerIn(fence: Fence): number | undefined {
  const { body, marker } = fence;
  const index = nextOpenerIn(fence);
  if (index === undefined) return undefined;
  const hasCodeBelow = body.slice(index).some((line) => !isOpenerInside(line, marker));
  return hasCodeBelow || body.some(isBlank) ? index : undefined;
}

/**
 * The same parts, with `runsInto` set on each fence that seems to lack its closing line.
 *
 * If the next code block has a language, its opening line is inside the fence. If it has none, its opening line closes
 * the fence, and its closing line opens a new one. That goes on down the page, so the evidence is a later fence
 * without a language that is itself not closed.
 */
export function withUnclosedFences(parts: readonly Part[], lines: readonly string[]): Part[] {
  let isNextBroken = false;
  let isAnyBrokenBelow = false;
  return parts.toReversed().map((part) => {
    if (!("fence" in part) || !part.fence) return part;
    const { fence } = part;
    const closer = fence.end - 1;
    const hasLongerCloser = splitMargin(lines[closer]).rest.trim() !== fence.marker;
    const looksLikeOpener = isBlank(lines[closer - 1]) || !isBlank(lines[closer + 1]);
    const endsAtOpener = looksLikeOpener && (isNextBroken || (hasLongerCloser && isAnyBrokenBelow));
    const swallowed = swallowedOpenerIn(fence);
    const runsInto = swallowed !== undefined ? part.start + 1 + swallowed : endsAtOpener ? closer : undefined;

    isNextBroken = !fence.info && (isNextBroken || !fence.closed || nextOpenerIn(fence) !== undefined);
    isAnyBrokenBelow ||= isNextBroken;
    return runsInto === undefined || !fence.closed ? part : { ...part, fence: { ...fence, runsInto } };
  }).reverse();
}
