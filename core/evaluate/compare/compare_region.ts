/** Compares output with the lines of an `lp:output` region. */
import type { Correction } from "../../model/transcript.ts";
import type { Value } from "../../model/value.ts";
import { timeLimitFor } from "../../shell/output/user_regex.ts";
import { type ComparedLines, LineComparison } from "../../shell/match/compare_and_diff_lines.ts";
import { actualLineOf, patternOf, patternOptionsOf, REGEX_SIGN } from "../../shell/match/line_patterns.ts";

/**
 * Returns the region's lines with the wrong ones corrected, or undefined if all match. A wildcard on a line of its own
 * and ` (re)` work in a region, but dots inside a line are plain text.
 */
export async function correctedRegion(
  shown: readonly string[],
  output: readonly string[],
  match: Value | undefined,
): Promise<Correction | undefined> {
  if (match === "any") return undefined;
  const options = { ...patternOptionsOf({ match, mask: String }), dots: false, remarks: false };
  const lines = output.map((line) => actualLineOf(line, options));
  while (match !== "exact" && lines.at(-1)?.text === "") lines.pop();
  const required = match === "exact" ? shown.length : shown.findLastIndex((line) => line.trim()) + 1;
  const sides: ComparedLines = {
    patterns: shown.map((line) => patternOf(line, options)),
    lines,
    required,
    spell: ({ plain }) => plain,
  };
  const compare = (): Correction | undefined => {
    const comparison = new LineComparison(shown, sides, match === "unordered");
    return comparison.matches ? undefined : comparison.corrected();
  };
  const pattern = shown.find((line) => line.trimEnd().endsWith(REGEX_SIGN));
  return pattern === undefined ? compare() : (await timeLimitFor(pattern.split(REGEX_SIGN)[0]))(compare);
}
