/**
 * Builds a `Comparison` for a matcher that computes the corrected expected lines itself. The diff is made from those
 * lines.
 */
import type { Comparison } from "../../../model/comparison.ts";
import type { SampleValue } from "../../../model/varying_values.ts";
import { LineComparison } from "../../../shell/match/compare_and_diff_lines.ts";
import { actualLineOf, type LinePattern } from "../../../shell/match/line_patterns.ts";

export interface Revision {
  /** The corrected version of the first `count` expected lines. */
  lines: readonly string[];
  /** How many of the expected lines are output. */
  count: number;
  /** Why the sides differ. Undefined if they match. */
  mismatch?: string;
  sampleValues: SampleValue[];
  /** Whether the sides have something in common, so that the page probably shows this output. */
  sharesLine: boolean;
}

/** How many differences a message names. */
const MAX_DIFFERENCES = 5;

export function listDifferences(differences: readonly string[]): string {
  const rest = differences.length - MAX_DIFFERENCES;
  return differences.slice(0, MAX_DIFFERENCES).join(", ") + (rest > 0 ? `, and ${rest} more` : "");
}

export function comparisonOf(
  expected: readonly string[],
  { lines, count, mismatch, ...revision }: Revision,
): Comparison {
  const literal = (text: string): LinePattern => ({
    kind: "line",
    text,
    isLiteral: true,
    remark: "",
    test: (line) => line.text === text,
  });
  const byLines = (): LineComparison =>
    new LineComparison(expected.slice(0, count), {
      patterns: expected.slice(0, count).map(literal),
      lines: lines.map((line) => actualLineOf(line, { normalize: String })),
      required: count,
      spell: ({ plain }) => plain,
    });
  return {
    matches: mismatch === undefined,
    mismatch,
    count,
    endsInWildcard: false,
    sampleValues: () => revision.sampleValues,
    diff: () => byLines().diff(),
    styled: () => expected.map((text, i) => i < count || !text ? text : `\x1b[2m${text}\x1b[0m`),
    corrections: () => [[...byLines().corrected(), ...expected.keys().drop(count)]],
    sharesLine: () => revision.sharesLine,
    dropsLine: () => byLines().dropsLine(),
  };
}
