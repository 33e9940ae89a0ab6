/** How the syntaxes with prompts read and spell lines of output. */
import { plainText } from "../../../base/text/control_characters.ts";
import type { ComparisonInput } from "../../../model/comparison.ts";
import {
  type ActualLine,
  actualLineOf,
  asRegex,
  isGap,
  type PatternOptions,
} from "../../../shell/match/line_patterns.ts";

const PATTERN_END = / \(re\)(?:\s+#|\s*$)/;

/** The lines of a statement's output. Empty lines at its end count only under `match=exact`. */
export function actualLinesOf(
  { statement: { output, blanks = 0 }, unmaskedOutput = output, match }: ComparisonInput,
  options: Pick<PatternOptions, "normalize">,
): ActualLine[] {
  const styled = output ? output.split("\n") : [];
  const unmasked = unmaskedOutput === output ? [] : plainText(unmaskedOutput).split("\n");
  const lines = styled.map((line, i) =>
    actualLineOf(line, options, unmasked.length === styled.length ? unmasked[i] : undefined)
  );
  if (match === "exact") {
    return [
      ...lines,
      ...Array.from({ length: blanks }, () => actualLineOf("", options)),
    ];
  }
  while (lines.at(-1)?.text === "") lines.pop();
  return lines;
}

/** Spells a line of output for the page. One that would be read as a wildcard, a pattern or markup becomes a pattern. */
export function spellLine(
  lines: readonly ActualLine[],
  index: number,
  { match, needsEscaping }: ComparisonInput,
): string {
  const { plain } = lines[index];
  const line = match === "exact" ? plain : plain.trimEnd();
  const isWildcard = match !== "exact" && isGap(line.split(/\s#/, 1)[0]);
  const isOuter = index === 0 || index === lines.length - 1;
  if (!isWildcard && !PATTERN_END.test(line) && !needsEscaping(line, isOuter)) return line;
  const pattern = asRegex(line);
  // The line may still start with an indent that the page would drop, so that is escaped too.
  return needsEscaping(pattern, isOuter) ? pattern.replace(/^\s/, "[$&]") : pattern;
}

/**
 * The number of expected lines above the comments, empty lines and empty prompts at their end. A `#` line right below
 * a command that printed something counts as output.
 */
export function requiredCountOf(expected: readonly string[], lines: readonly ActualLine[]): number {
  const above = expected.findLastIndex((line) => !/^\s*(#|$|[$%❯▶]\s*$)/.test(line)) + 1;
  return above || Number(lines.length > 0 && /^\s*#/.test(expected[0] ?? ""));
}
