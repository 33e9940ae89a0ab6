/** What shown lines mean in a shell transcript, and what every notation is given. */
import { plainText } from "../../base/text/control_characters.ts";
import type { Statement } from "../../model/result.ts";
import type { Example } from "../../model/transcript.ts";
import type { Value } from "../../model/value.ts";
import type { Sides } from "./comparison.ts";
import { asRegex, isGap, patternOf, type Reading, readingOf, type Seen, seenOf } from "./patterns.ts";

const PATTERN_END = / \(re\)(?:\s+#|\s*$)/;

/** All that one comparison depends on. */
export interface Case {
  shown: readonly string[];
  /** Masked. */
  statement: Statement;
  /** Its output before masking, if it has just run. */
  real?: string;
  match?: Value;
  mask(text: string): string;
  /** Whether the shown lines are a code block of their own, which holds nothing but output. */
  isOutputBlock: boolean;
  flags?: Example["flags"];
  /** Whether a line would be read as more than output, where it is to be written. */
  isTaken(line: string, isAtEdge: boolean): boolean;
}

/** An output's lines. Empty ones at the end count only under `match=exact`. */
export function linesOf(
  { statement: { output, blanks = 0 }, real, match }: Case,
  reading: Pick<Reading, "normalize">,
): Seen[] {
  const styled = output ? output.split("\n") : [];
  const reals = real === undefined || real === output ? [] : plainText(real).split("\n");
  const lines = styled.map((line, i) =>
    seenOf(line, reading, reals.length === styled.length ? reals[i] : undefined)
  );
  if (match === "exact") return [...lines, ...Array.from({ length: blanks }, () => seenOf("", reading))];
  while (lines.at(-1)?.text === "") lines.pop();
  return lines;
}

/** A line of output as the page must spell it. */
export function spelled(lines: readonly Seen[], index: number, { match, isTaken }: Case): string {
  const { plain } = lines[index];
  const line = match === "exact" ? plain : plain.trimEnd();
  const isWildcard = match !== "exact" && isGap(line.split(/\s#/, 1)[0]);
  const isAtEdge = index === 0 || index === lines.length - 1;
  return isWildcard || PATTERN_END.test(line) || isTaken(line, isAtEdge) ? asRegex(line) : line;
}

/** How many lines there are above the author's own at the end. A `#` line right under a command that printed is output. */
export function requiredOf(shown: readonly string[], lines: readonly Seen[]): number {
  const above = shown.findLastIndex((line) => !/^\s*(#|$|[$%❯▶]\s*$)/.test(line)) + 1;
  return above || Number(lines.length > 0 && /^\s*#/.test(shown[0] ?? ""));
}

export function shellSides(each: Case): Sides {
  const reading = { ...readingOf(each.match, each.mask), hasFailed: !!each.statement.exit };
  const lines = linesOf(each, reading);
  return {
    patterns: each.shown.map((line) => patternOf(line, reading)),
    lines,
    reading,
    required: each.isOutputBlock
      ? each.shown.findLastIndex((line) => line.trim()) + 1
      : requiredOf(each.shown, lines),
    spell: (_, index) => spelled(lines, index, each),
  };
}
