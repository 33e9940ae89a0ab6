/** What the lines of an `lp:output` region mean. */
import type { Value } from "../../model/value.ts";
import { guardFor } from "../../shell/output/user_regex.ts";
import { Comparison, type Mended, type Sides } from "./comparison.ts";
import { patternOf, readingOf, REGEX_SIGN, seenOf } from "./patterns.ts";

/**
 * The region's lines with the wrong ones put right, or undefined when they match. Line wildcards and ` (re)` count
 * there, and dots within a line do not.
 */
export async function mendedRegion(
  shown: readonly string[],
  output: readonly string[],
  match: Value | undefined,
): Promise<Mended | undefined> {
  if (match === "any") return undefined;
  const reading = { ...readingOf(match, String), dots: false, remarks: false };
  const lines = output.map((line) => seenOf(line, reading));
  while (match !== "exact" && lines.at(-1)?.text === "") lines.pop();
  const required = match === "exact" ? shown.length : shown.findLastIndex((line) => line.trim()) + 1;
  const sides: Sides = {
    patterns: shown.map((line) => patternOf(line, reading)),
    lines,
    required,
    spell: ({ plain }) => plain,
  };
  const compare = (): Mended | undefined => {
    const comparison = new Comparison(shown, sides, match === "unordered");
    return comparison.places ? undefined : comparison.mended();
  };
  const pattern = shown.find((line) => line.trimEnd().endsWith(REGEX_SIGN));
  return pattern === undefined ? compare() : (await guardFor(pattern.split(REGEX_SIGN)[0]))(compare);
}
