/** Finds the output regions that `lp update` writes below blocks. */
import { InputError } from "../../../base/problem.ts";
import { readFence, splitMargin } from "./fences.ts";
import { isHeader } from "./info_string.ts";
import { nextOpenerIn } from "./unclosed_fences.ts";

/** The texts of the two comments around a region. */
export const [REGION_START, REGION_END] = ["lp:output", "lp:end"];

/** lp reads both spellings of a comment on any page, so that a page keeps its regions when its format changes. */
const isComment = (line: string, text: string): boolean =>
  line === `<!-- ${text} -->` || line === `{/* ${text} */}`;

export const opensRegion = (line: string): boolean => isComment(line, REGION_START);

export const closesRegion = (line: string): boolean => isComment(line, REGION_END);

/**
 * The index of the line after the region that starts at `lines[from]`, or after empty lines there. Without such a
 * region, it is `from`.
 *
 * @throws {InputError} When the region, or a fence inside it, is never closed. The error's line counts from 1.
 */
export function regionEnd(lines: readonly string[], from: number): number {
  const textOf = (i: number): string => splitMargin(lines[i]).rest.trimEnd();
  let start = from;
  while (start < lines.length && textOf(start) === "") start++;
  if (start === lines.length || !opensRegion(textOf(start))) return from;
  for (let i = start + 1; i < lines.length; i++) {
    if (closesRegion(textOf(i))) return i + 1;
    const fence = readFence(lines, i);
    if (opensRegion(textOf(i)) || (fence && isHeader(fence.info))) break;
    if (!fence) continue;
    const holdsRegionEnd = fence.body.some((line) => closesRegion(line.trim()));
    if (holdsRegionEnd && (!fence.closed || nextOpenerIn(fence) !== undefined)) {
      throw new InputError(`The fence in this region is never closed: expected ${fence.marker}`, i + 1);
    }
    i = fence.end - 1;
  }
  const opener = textOf(start);
  const closer = opener.replace(REGION_START, REGION_END);
  throw new InputError(`"${opener}" is never closed: add "${closer}" below the output`, start + 1);
}
