/** What `lp update` makes of a claim that is wrong. */
import type { CorrectionOptions } from "../../model/transcript.ts";
import type { Comparison, Mended } from "./comparison.ts";
import { showsException } from "./doctest.ts";
import { isIndented } from "./taken.ts";
import { compare, NOT_STARTED, type Trial } from "./trial.ts";

/** Whether a line would come to stand where it is no output: dots right below `>>> `, or a blank around indented code. */
function losesLines({ block, notation, claim }: Trial, texts: readonly string[]): boolean {
  if (notation === "python" && /^\.\.\.(?: |$)/.test(texts[0] ?? "")) return true;
  const isBlank = (line?: string): boolean => line?.trim() === "";
  return isIndented(block) &&
    ((!block.transcript && isBlank(texts[0])) || (isBlank(texts.at(-1)) && !isBlank(claim.lines.at(-1))));
}

/** The least change that makes the claim hold. */
export function mendedLines(trial: Trial, comparison: Comparison): Mended | undefined {
  const { notation, claim: { lines }, statement: { exit } } = trial;
  const holds = (mended: Mended): boolean => {
    const texts = mended.map((line) => typeof line === "number" ? lines[line] : line);
    const again = compare(trial, texts);
    return !losesLines(trial, texts) && !!again.places && !(exit && again.endsInGap && !comparison.endsInGap);
  };
  // The frames of an exception that is gone are no wildcard.
  const isRecovered = notation === "python" && !exit && showsException(lines);
  const least = isRecovered ? undefined : comparison.mended();
  return least && holds(least) ? least : [comparison.rewritten()].find(holds);
}

function sharesLine({ sides: { patterns, lines }, steps }: Comparison): boolean {
  const texts = new Set(lines.map(({ text }) => text));
  return patterns.some(({ text }) => text.trim() && texts.has(text)) ||
    steps.some((step) =>
      step.kind === "keep" && patterns[step.pattern].kind === "line" && patterns[step.pattern].text
    );
}

/** Why the claim is left alone, if it is. Empty where the error says it all. */
export function refusalOf(
  { block, claim, statement }: Trial,
  comparison: Comparison,
  { fill, interactive }: CorrectionOptions,
): string | undefined {
  if (statement.exit! in NOT_STARTED) return "";
  if (!block.listing) {
    return block.bodyFile ? ". lp update writes only pages, so correct it in that file" : "";
  }
  // The lines that would go may be the answers, to a question that has changed.
  if (statement.asked && comparison.steps.some(({ kind }) => kind === "drop")) return "";
  if (!block.transcript && isIndented(block) && !comparison.sides.lines.length) {
    return ". There is none, and indented code cannot be empty. Put it in a fence";
  }
  if (block.transcript || fill || interactive) return undefined;
  return claim.lines.filter((line) => line.trim()).length <= 1 || sharesLine(comparison)
    ? undefined
    : ". The code block below shares no line with it, and may be another example. --fill or --interactive replaces it";
}
