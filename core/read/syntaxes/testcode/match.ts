/** Compares a script's output by the rules of doctest, except that an empty line stands for itself. */
import type { Comparison, ComparisonInput } from "../../../model/comparison.ts";
import type { Statement } from "../../../model/result.ts";
import type { Correction, Example } from "../../../model/transcript.ts";
import { asRegex } from "../../../shell/match/line_patterns.ts";
import * as doctest from "../doctest/match.ts";

const BLANK_LINE = "<BLANKLINE>";

/** Setup and cleanup code gets a verdict only if it fails. */
export const statementToJudge = (statement: Statement, example: Example): Statement | undefined =>
  example.isSetup && !statement.exit ? undefined : doctest.statementToJudge(statement, example);

/** An empty line at the start or the end would not be part of the expected output, so it becomes a pattern. */
const withPlainBlanks = (correction: Correction): Correction =>
  correction.map((line, i) =>
    line !== BLANK_LINE ? line : i > 0 && i < correction.length - 1 ? "" : asRegex("")
  );

export function compare(input: ComparisonInput): Comparison {
  const expected = input.expected.map((line) => line.trim() ? line : BLANK_LINE);
  const comparison = doctest.compare({ ...input, expected });
  const corrections = comparison.corrections.bind(comparison);
  return Object.assign(comparison, { corrections: () => Iterator.from(corrections()).map(withPlainBlanks) });
}
