/** Decides what `lp update` writes in place of expected output that is wrong. */
import type { Comparison } from "../../model/comparison.ts";
import { isStartFailure } from "../../model/judge_exit_code.ts";
import type { Correction, CorrectionOptions } from "../../model/transcript.ts";
import { compare, type ExpectedPair } from "./pair_expected_with_statements.ts";

/** Whether these lines start or end with an empty line, in a place where that would not be part of the code block. */
function losesBlankLine({ block, example, expected }: ExpectedPair, lines: readonly string[]): boolean {
  const isBlank = (line?: string): boolean => line?.trim() === "";
  return !!block.listing?.dropsOuterBlanks &&
    ((!example && isBlank(lines[0])) || (isBlank(lines.at(-1)) && !isBlank(expected.lines.at(-1))));
}

/** The expected lines after a correction. */
export const linesOf = (correction: Correction, { expected }: ExpectedPair): string[] =>
  correction.map((line) => typeof line === "number" ? expected.lines[line] : line);

/** The smallest correction after which the example passes, if there is one. */
export function correctionOf(pair: ExpectedPair, comparison: Comparison): Correction | undefined {
  for (const correction of comparison.corrections()) {
    const lines = linesOf(correction, pair);
    const again = compare(pair, lines).comparison;
    const wouldHideFailure = pair.statement.exit && again.endsInWildcard && !comparison.endsInWildcard;
    if (again.matches && !wouldHideFailure && !losesBlankLine(pair, lines)) return correction;
  }
}

/**
 * Why `lp update` must leave the expected output as it is, as text to add to the error. It is "" if the error needs no
 * addition, and undefined if the output may be corrected.
 */
export function reasonToKeep(
  { block, expected, example, statement, match }: ExpectedPair,
  comparison: Comparison,
  { fill, interactive }: CorrectionOptions,
): string | undefined {
  if (isStartFailure(statement.exit)) return "";
  if (!block.listing) {
    if (block.docScope) return ". Its lines are not the lines of the file, so correct it by hand";
    return block.bodyFile ? ". lp update writes only pages, so correct it in that file" : "";
  }
  // The lines to be removed may be the author's answers to a question that has changed.
  if (statement.asked && comparison.dropsLine()) return "";
  if (example) return undefined;
  const isEmpty = !(match === "exact" ? statement.output : statement.output.trim());
  if (block.listing.dropsOuterBlanks && isEmpty) {
    return ". There is none, and indented code cannot be empty. Put it in a fence";
  }
  const isOneLine = !block.step?.isOutputGuessed && expected.lines.filter((line) => line.trim()).length <= 1;
  return fill || interactive || isOneLine || comparison.sharesLine()
    ? undefined
    : ". The code block below shares no line with it, and may be another example. --fill or --interactive replaces it";
}
