/** Compares output with the lines of a shell transcript, or with the code block below `shown=next`. */
import type { Comparison, ComparisonInput } from "../../../model/comparison.ts";
import { LineComparison } from "../../../shell/match/compare_and_diff_lines.ts";
import { patternOf, patternOptionsOf } from "../../../shell/match/line_patterns.ts";
import { actualLinesOf, requiredCountOf, spellLine } from "../common/read_and_escape_output_lines.ts";

export function compare(input: ComparisonInput): Comparison {
  const { expected, example, match, statement } = input;
  const options = { ...patternOptionsOf(input), hasFailed: !!statement.exit };
  const lines = actualLinesOf(input, options);
  return new LineComparison(expected, {
    patterns: expected.map((line) => patternOf(line, options)),
    lines,
    options,
    required: example
      ? requiredCountOf(expected.slice(0, expected.length - (example.remarkLines ?? 0)), lines)
      : expected.findLastIndex((line) => line.trim()) + 1,
    spell: (_, index) => spellLine(lines, index, input),
  }, match === "unordered");
}
