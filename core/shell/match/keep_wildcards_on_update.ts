/** Corrects an expected line word by word, so that the wildcards within it stay. */
import { alignLines } from "./align.ts";
import { type ActualLine, DOTS, type LinePattern, patternOf, type PatternOptions } from "./line_patterns.ts";

const WORD = /[\p{L}\p{N}_]+/u;
const TOKEN = new RegExp(`${DOTS.source}|${WORD.source}|\\s+|.`, "gu");

const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];

/**
 * The expected line with its wrong words replaced by those of the actual line.
 *
 * @param expected Without its remark.
 * @returns Undefined if the two lines have too little in common to be versions of one line.
 */
export function correctedAroundWildcards(
  expected: string,
  actual: ActualLine,
  options: PatternOptions,
): string | undefined {
  const [old, printed] = [tokensOf(expected.trimEnd()), tokensOf(actual.plain.trimEnd())];
  // The alignment of lines serves for tokens too: dots are to tokens what a line of dots is to lines.
  const patterns = old.map((text): LinePattern => ({
    kind: DOTS.test(text) ? "gap" : "line",
    text,
    isLiteral: true,
    remark: "",
    test: (token) => token.text === text,
  }));
  const steps = alignLines(
    patterns,
    printed.map((text) => ({ text, forms: [text], plain: text, styled: text })),
  );

  const isText = (token: string): boolean => token.trim() !== "" && !DOTS.test(token);
  const kept = steps.flatMap((step) => step.kind === "keep" ? [old[step.pattern]] : []).filter(isText);
  if (!kept.some((token) => WORD.test(token)) && 2 * kept.length <= old.filter(isText).length) {
    return undefined;
  }

  const corrected = steps
    .map((step) => step.kind === "keep" ? old[step.pattern] : step.kind === "drop" ? "" : printed[step.line])
    .join("").trimEnd();
  const pattern = patternOf(corrected, options);
  return pattern.kind === "line" && pattern.test(actual) ? corrected : undefined;
}
