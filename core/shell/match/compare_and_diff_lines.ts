/** Compares expected and actual output line by line. Every syntax with plain lines of output uses it. */
import type { Comparison } from "../../model/comparison.ts";
import type { Correction } from "../../model/transcript.ts";
import type { SampleValue } from "../../model/varying_values.ts";
import { editStyled } from "../output/styled_text.ts";
import { alignLines, type AlignmentStep } from "./align.ts";
import { correctedAroundWildcards } from "./keep_wildcards_on_update.ts";
import { type ActualLine, actualLineOf, type LinePattern, type PatternOptions } from "./line_patterns.ts";
import { type MatchedLines, matchLines } from "./match_lines.ts";

/** The two sides of a comparison, as a syntax has read them. */
export interface ComparedLines {
  /** One pattern for each expected line. */
  patterns: LinePattern[];
  lines: ActualLine[];
  /** How the patterns were read. Without it, a corrected line loses the wildcards within it. */
  options?: PatternOptions;
  /** How many of the expected lines must be output. The rest are the author's comments, unless the output has them. */
  required: number;
  /** Spells a line of output so that, read back from the page, it matches itself. */
  spell(line: ActualLine, index: number): string;
  /** Whether this many expected lines match by a rule that spans lines. Default: there is no such rule. */
  matchesAsWhole?(count: number): boolean;
}

/** The number of equal lines that a diff shows around a difference. */
const CONTEXT = 3;
const MAX_DIFF_LINES = 200;
/** How many different numbers of the author's final comments are tried as output. */
const MAX_COUNTS = 50;
/** How many wrong lines with wildcards are looked for elsewhere in the output. */
const MAX_MOVED_WILDCARDS = 100;

export class LineComparison implements Comparison {
  readonly count: number;
  /** Undefined when the sides do not match. */
  readonly #places?: MatchedLines;
  #steps?: AlignmentStep[];

  constructor(
    readonly expected: readonly string[],
    readonly sides: ComparedLines,
    readonly isUnordered = false,
  ) {
    const { patterns, lines, required, matchesAsWhole } = sides;
    const counts = this.#possibleCounts();
    for (const count of counts) {
      this.#places = matchLines(patterns.slice(0, count), lines, isUnordered) ??
        (matchesAsWhole?.(count) ? [] : undefined);
      if (!this.#places) continue;
      this.count = count;
      return;
    }
    const endsAlike = (count: number): boolean =>
      count > required && lines.length > 0 && patterns[count - 1].kind === "line" &&
      patterns[count - 1].test(lines.at(-1)!);
    this.count = counts.find(endsAlike) ?? required;
  }

  get matches(): boolean {
    return !!this.#places;
  }

  /** The numbers of expected lines that could be output, the largest first. */
  #possibleCounts(): number[] {
    const { expected, sides: { patterns, lines, required } } = this;
    const counts: number[] = [];
    const hasGap = patterns.some(({ kind }) => kind === "gap");
    const ignored = patterns.filter(({ kind }) => kind === "ignored").length;
    const most = hasGap || this.sides.matchesAsWhole
      ? expected.length
      : Math.min(expected.length, lines.length + ignored);
    for (let count = most; count > required && counts.length < MAX_COUNTS; count--) {
      // An empty line counts only if the output ends in one. A line wildcard counts only if it is needed.
      const isOutput = patterns[count - 1].kind === "gap"
        ? required > 0 && matchLines(patterns.slice(0, required), lines, this.isUnordered) === undefined
        : expected[count - 1].trim() || lines.at(-1)?.text.trim() === "";
      if (isOutput) counts.push(count);
    }
    return [...counts, required];
  }

  get endsInWildcard(): boolean {
    const counted = this.sides.patterns.slice(0, this.count);
    const last = this.sides.lines.at(-1)?.text;
    return counted.slice(this.isUnordered ? 0 : -1)
      .some(({ kind, isOnlyDots, text }) => kind === "gap" || (isOnlyDots && text !== last));
  }

  get steps(): AlignmentStep[] {
    return this.#steps ??= alignLines(
      this.sides.patterns.slice(0, this.count),
      this.sides.lines,
      this.isUnordered,
    );
  }

  sampleValues(): SampleValue[] {
    const { patterns, lines } = this.sides;
    if (!patterns.some(({ valuesIn }) => valuesIn)) return [];
    const pairs = this.#places?.length
      ? this.#places.map((line, pattern) => ({ pattern, line }))
      : this.steps.filter((step) => step.kind === "keep" || step.kind === "correct");
    return pairs.flatMap(({ pattern, line = -1 }) =>
      line < 0 ? [] : patterns[pattern].valuesIn?.(lines[line]) ?? []
    );
  }

  /** Text of the output, with the page's samples in place of their values. */
  #withSamples(text: string, corrects?: number): string {
    const expected = corrects === undefined ? undefined : this.expected[corrects];
    return this.sides.options?.variation?.withSamples(text, expected) ?? text;
  }

  /** How to write a line of output. It takes over the samples, the wildcards and the remark of the expected line that it corrects. */
  #newLine(index: number, corrects?: number): string {
    const { lines, patterns, options, spell } = this.sides;
    const line = lines[index];
    const spelled = spell(line, index);
    if (corrects === undefined || !spelled.trim() || spelled.includes("\n")) {
      return this.#withSamples(spelled);
    }
    const { remark, hasDots } = patterns[corrects];
    const old = this.expected[corrects];
    const isAsPrinted = spelled.trimEnd() === line.plain.trimEnd();
    const shown = this.#withSamples(spelled, isAsPrinted ? corrects : undefined);
    const withWildcards = hasDots && options && isAsPrinted &&
      correctedAroundWildcards(
        old.slice(0, old.length - remark.length),
        shown === spelled ? line : actualLineOf(shown, options),
        { ...options, variation: undefined },
      );
    // If the new line has a `#` too, the one on the old line was output and not a remark.
    return (withWildcards || shown) + (/\s#(\s|$)/.test(line.text) ? "" : remark);
  }

  /**
   * Finds the expected lines with a remark or a wildcard that have only moved. Returns a map from lines of output to
   * those expected lines.
   */
  #movedLines(): Map<number, number> {
    const { patterns, lines } = this.sides;
    const displaced = this.steps.flatMap((step) =>
      step.kind === "drop" || step.kind === "correct" ? [step.pattern] : []
    );
    const byText = Map.groupBy(
      displaced.filter((i) => patterns[i].remark).reverse(),
      (i) => patterns[i].text,
    );
    const loose = new Set(
      displaced.filter((i) => patterns[i].hasDots || patterns[i].remark).slice(0, MAX_MOVED_WILDCARDS),
    );
    const changed = this.steps.flatMap((step) =>
      step.kind === "add" || step.kind === "correct" ? [step.line] : []
    );
    const moved = new Map<number, number>();
    // Equal lines are paired first, so that a wildcard takes none of them.
    for (
      const find of [
        (line: ActualLine) => byText.get(line.text)?.pop(),
        (line: ActualLine) => loose.values().find((i) => patterns[i].test(line)),
      ]
    ) {
      for (const index of changed) {
        const pattern = moved.has(index) ? undefined : find(lines[index]);
        if (pattern === undefined) continue;
        moved.set(index, pattern);
        loose.delete(pattern);
      }
    }
    return moved;
  }

  /** The expected lines with the wrong ones corrected. */
  corrected(): Correction {
    const moved = this.#movedLines();
    const hasMoved = new Set(moved.values());
    const own = this.steps.flatMap((step): Correction => {
      if (step.kind === "keep") return [step.pattern];
      if (step.kind === "drop") return [];
      if (moved.has(step.line)) return [moved.get(step.line)!];
      const corrects = step.kind === "correct" && !hasMoved.has(step.pattern) ? step.pattern : undefined;
      return this.#newLine(step.line, corrects).split("\n");
    });
    return [...own, ...this.expected.keys().drop(this.count)];
  }

  /** The whole output, in place of all expected lines but the author's comments. */
  rewritten(): Correction {
    const { lines, spell } = this.sides;
    return [
      ...lines.flatMap((line, i) => this.#withSamples(spell(line, i)).split("\n")),
      ...this.expected.keys().drop(this.count),
    ];
  }

  *corrections(): Iterable<Correction> {
    yield this.corrected();
    yield this.rewritten();
  }

  sharesLine(): boolean {
    const { patterns, lines } = this.sides;
    const texts = new Set(lines.map(({ text }) => text));
    return patterns.some(({ text }) => text.trim() && texts.has(text)) ||
      this.steps.some((step) =>
        step.kind === "keep" && patterns[step.pattern].kind === "line" && patterns[step.pattern].text
      );
  }

  dropsLine(): boolean {
    return this.steps.some(({ kind }) => kind === "drop");
  }

  diff(): string {
    const rows: string[] = [];
    let added: string[] = [];
    const flush = (): void => {
      for (const row of added) rows.push(row);
      added = [];
    };
    for (const step of this.steps) {
      if (step.kind === "keep") flush();
      if (step.kind !== "add") rows.push((step.kind === "keep" ? " " : "-") + this.expected[step.pattern]);
      if (step.kind !== "add" && step.kind !== "correct") continue;
      const { plain } = this.sides.lines[step.line];
      added.push(`+${this.#withSamples(plain, step.kind === "correct" ? step.pattern : undefined)}`);
    }
    flush();
    const isNear = (i: number): boolean =>
      rows.slice(Math.max(0, i - CONTEXT), i + CONTEXT + 1).some((row) => row[0] !== " ");
    const near = rows.flatMap((row, i) => isNear(i) ? [row] : isNear(i - 1) || (i === 0) ? ["⋮"] : []);
    const rest = near.length - MAX_DIFF_LINES;
    return [...near.slice(0, MAX_DIFF_LINES), ...rest > 0 ? [`⋮ and ${rest} more lines`] : []].join("\n");
  }

  /** Returns the expected lines in the colours of the output. The author's comments are dimmed. */
  styled(): string[] {
    return this.expected.map((text, i) => {
      if (i >= this.count) return text && `\x1b[2m${text}\x1b[0m`;
      const line = this.sides.lines[this.#places?.[i] ?? -1];
      return line && line.styled !== line.plain ? inColoursOf(line, text) : text;
    });
  }
}

/** An expected line, with the colours of the actual line where the two start and end alike. */
function inColoursOf({ styled, plain }: ActualLine, text: string): string {
  const most = Math.min(plain.length, text.length);
  let [start, end] = [0, 0];
  while (start < most && plain[start] === text[start]) start++;
  while (start + end < most && plain.at(-1 - end) === text.at(-1 - end)) end++;
  const own = (from: number, to: number): string =>
    editStyled(styled, () => [{ start: 0, end: from, text: "" }, { start: to, end: plain.length, text: "" }]);
  // A colour must not change between the two halves of a surrogate pair.
  if (!text.slice(0, start).isWellFormed()) start--;
  if (!text.slice(text.length - end).isWellFormed()) end--;
  return own(0, start) + text.slice(start, text.length - end) + own(plain.length - end, plain.length);
}
