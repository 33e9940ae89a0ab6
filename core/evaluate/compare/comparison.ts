/** One claim against one output, whatever the notation. */
import type { Verdict } from "../../model/transcript.ts";
import { editStyled } from "../../shell/output/styled_text.ts";
import { alignLines, type Step } from "./align.ts";
import { correctedAroundWildcards } from "./inline_wildcards.ts";
import { matchLines, type Places } from "./match.ts";
import type { Pattern, Reading, Seen } from "./patterns.ts";

/** The two sides, as a notation reads them. */
export interface Sides {
  /** One for each shown line. */
  patterns: Pattern[];
  lines: Seen[];
  /** How the patterns were read. Without it, a corrected line loses the wildcards within it. */
  reading?: Reading;
  /** How many of the shown lines are surely output. The others are the author's, unless the output has them. */
  required: number;
  /** How a line of output is written so that it reads back as itself. */
  spell(line: Seen, index: number): string;
  /** Whether they match in a way that goes beyond single lines. Default: there is none. */
  matchesAsWhole?(count: number): boolean;
}

/** The index of a shown line that stays, or a new line. */
export type Mended = NonNullable<Verdict["mended"]>;

const CONTEXT = 3;
const MAX_DIFF = 200;
/** How many ways there may be to read the author's lines as output. */
const MAX_READINGS = 50;
/** How many wrong lines with wildcards are looked for elsewhere in the output. */
const MAX_MOVED_WILDCARDS = 100;

export class Comparison {
  /** How many of the shown lines count as output. */
  readonly count: number;
  /** Undefined when the sides do not match. */
  readonly places?: Places;
  #steps?: Step[];

  constructor(readonly shown: readonly string[], readonly sides: Sides, readonly isUnordered = false) {
    const { patterns, lines, required, matchesAsWhole } = sides;
    const counts = this.#possibleCounts();
    for (const count of counts) {
      this.places = matchLines(patterns.slice(0, count), lines, isUnordered) ??
        (matchesAsWhole?.(count) ? [] : undefined);
      if (!this.places) continue;
      this.count = count;
      return;
    }
    const endsAlike = (count: number): boolean =>
      count > required && lines.length > 0 && patterns[count - 1].kind === "line" &&
      patterns[count - 1].test(lines.at(-1)!);
    this.count = counts.find(endsAlike) ?? required;
  }

  /** The most first. */
  #possibleCounts(): number[] {
    const { shown, sides: { patterns, lines, required } } = this;
    const counts: number[] = [];
    const hasGap = patterns.some(({ kind }) => kind === "gap");
    const asides = patterns.filter(({ kind }) => kind === "aside").length;
    const most = hasGap || this.sides.matchesAsWhole
      ? shown.length
      : Math.min(shown.length, lines.length + asides);
    for (let count = most; count > required && counts.length < MAX_READINGS; count--) {
      // An empty line is only output where the output ends in one, and a gap alone would match anything.
      const isOutput = patterns[count - 1].kind === "gap"
        ? required > 0 && matchLines(patterns.slice(0, required), lines, this.isUnordered) === undefined
        : shown[count - 1].trim() || lines.at(-1)?.text.trim() === "";
      if (isOutput) counts.push(count);
    }
    return [...counts, required];
  }

  /** Whether a line wildcard could stand for the last line of the output. */
  get endsInGap(): boolean {
    const shown = this.sides.patterns.slice(0, this.count);
    const last = this.sides.lines.at(-1)?.text;
    return shown.slice(this.isUnordered ? 0 : -1)
      .some(({ kind, isOnlyDots, text }) => kind === "gap" || (isOnlyDots && text !== last));
  }

  get steps(): Step[] {
    return this.#steps ??= alignLines(
      this.sides.patterns.slice(0, this.count),
      this.sides.lines,
      this.isUnordered,
    );
  }

  /** How to write a line of output. It takes over the wildcards and the remark of the shown line that it corrects. */
  #newLine(index: number, corrects?: number): string {
    const { lines, patterns, reading, spell } = this.sides;
    const line = lines[index];
    const spelled = spell(line, index);
    if (corrects === undefined || !spelled.trim() || spelled.includes("\n")) return spelled;
    const { remark, hasDots } = patterns[corrects];
    const old = this.shown[corrects];
    const withWildcards = hasDots && reading && spelled === line.plain.trimEnd() &&
      correctedAroundWildcards(old.slice(0, old.length - remark.length), line, reading);
    // What looks like a remark on the old line was output, if the new one has the like.
    return (withWildcards || spelled) + (/\s#(\s|$)/.test(line.text) ? "" : remark);
  }

  /** Finds the shown lines with a remark or a wildcard that have only moved. It maps lines of output to them. */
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
        (line: Seen) => byText.get(line.text)?.pop(),
        (line: Seen) => loose.values().find((i) => patterns[i].test(line)),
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

  /** The shown lines with the wrong ones put right. */
  mended(): Mended {
    const moved = this.#movedLines();
    const hasMoved = new Set(moved.values());
    const own = this.steps.flatMap((step): Mended => {
      if (step.kind === "keep") return [step.pattern];
      if (step.kind === "drop") return [];
      if (moved.has(step.line)) return [moved.get(step.line)!];
      const corrects = step.kind === "correct" && !hasMoved.has(step.pattern) ? step.pattern : undefined;
      return this.#newLine(step.line, corrects).split("\n");
    });
    return [...own, ...this.shown.keys().drop(this.count)];
  }

  /** The output in full, in place of all that was shown. */
  rewritten(): Mended {
    const { lines, spell } = this.sides;
    return [...lines.flatMap((line, i) => spell(line, i).split("\n")), ...this.shown.keys().drop(this.count)];
  }

  /** What differs, with some lines around it. */
  diff(): string {
    const rows: string[] = [];
    let added: string[] = [];
    const flush = (): void => {
      for (const row of added) rows.push(row);
      added = [];
    };
    for (const step of this.steps) {
      if (step.kind === "keep") flush();
      if (step.kind !== "add") rows.push((step.kind === "keep" ? " " : "-") + this.shown[step.pattern]);
      if (step.kind === "add" || step.kind === "correct") added.push(`+${this.sides.lines[step.line].plain}`);
    }
    flush();
    const isNear = (i: number): boolean =>
      rows.slice(Math.max(0, i - CONTEXT), i + CONTEXT + 1).some((row) => row[0] !== " ");
    const near = rows.flatMap((row, i) => isNear(i) ? [row] : isNear(i - 1) || (i === 0) ? ["⋮"] : []);
    const rest = near.length - MAX_DIFF;
    return [...near.slice(0, MAX_DIFF), ...rest > 0 ? [`⋮ and ${rest} more lines`] : []].join("\n");
  }

  /** The shown lines, each in the colours of the line that it matches. The author's own are dim. */
  styled(): string[] {
    return this.shown.map((text, i) => {
      if (i >= this.count) return text && `\x1b[2m${text}\x1b[0m`;
      const line = this.sides.lines[this.places?.[i] ?? -1];
      return line && line.styled !== line.plain ? inColoursOf(line, text) : text;
    });
  }
}

/** A shown line with the colours of the output, as far as their starts and their ends are the same. */
function inColoursOf({ styled, plain }: Seen, text: string): string {
  const most = Math.min(plain.length, text.length);
  let [start, end] = [0, 0];
  while (start < most && plain[start] === text[start]) start++;
  while (start + end < most && plain.at(-1 - end) === text.at(-1 - end)) end++;
  const own = (from: number, to: number): string =>
    editStyled(styled, () => [{ start: 0, end: from, text: "" }, { start: to, end: plain.length, text: "" }]);
  // Half of a surrogate pair is no character.
  if (!text.slice(0, start).isWellFormed()) start--;
  if (!text.slice(text.length - end).isWellFormed()) end--;
  return own(0, start) + text.slice(start, text.length - end) + own(plain.length - end, plain.length);
}
