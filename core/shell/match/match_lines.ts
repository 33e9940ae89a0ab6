/** Decides whether lines of output match a list of patterns, in time proportional to the text. */
import { InputError } from "../../base/problem.ts";
import type { ActualLine, LinePattern } from "./line_patterns.ts";

/** In any order, every wildcard may have to be tried on every line. This many tries take a few seconds. */
const MAX_UNORDERED_TRIES = 20_000_000;

/** Consecutive patterns with no line wildcard between them. */
class PatternRun {
  /** The pattern that failed last is the likeliest to fail again, so it is tried first. */
  #lastFailed = 0;

  constructor(readonly patterns: readonly LinePattern[], readonly lines: readonly ActualLine[]) {}

  isAt(start: number): boolean {
    const { patterns, lines } = this;
    if (patterns.length && !patterns[this.#lastFailed].test(lines[start + this.#lastFailed])) return false;
    const failed = patterns.findIndex((pattern, i) => !pattern.test(lines[start + i]));
    this.#lastFailed = Math.max(0, failed);
    return failed < 0;
  }

  /** The longest sequence of literal patterns in the run, and its offset. */
  #anchor(): { texts: string[]; offset: number } {
    let [offset, length, from] = [0, 0, 0];
    this.patterns.forEach(({ isLiteral }, i) => {
      if (!isLiteral) from = i + 1;
      else if (i + 1 - from > length) [offset, length] = [from, i + 1 - from];
    });
    return { texts: this.patterns.slice(offset, offset + length).map(({ text }) => text), offset };
  }

  /** The first line from `from` on at which the run matches and ends by `to`, or -1. Knuth-Morris-Pratt finds the anchor. */
  find(from: number, to: number): number {
    const { texts, offset } = this.#anchor();
    const last = to - this.patterns.length;
    if (!texts.length) {
      for (let start = from; start <= last; start++) if (this.isAt(start)) return start;
      return -1;
    }
    const borders = [0];
    const advance = (matched: number, text: string): number => {
      while (matched && texts[matched] !== text) matched = borders[matched - 1];
      return matched + Number(texts[matched] === text);
    };
    for (let i = 1; i < texts.length; i++) borders.push(advance(borders[i - 1], texts[i]));
    for (let i = from + offset, matched = 0; i < last + offset + texts.length; i++) {
      matched = advance(matched, this.lines[i].text);
      const start = i + 1 - texts.length - offset;
      if (matched === texts.length && this.isAt(start)) return start;
    }
    return -1;
  }
}

/** For each pattern, the index of the line that it matches, or -1. */
export type MatchedLines = number[];

/**
 * Matches the patterns in order. The earliest match of a run leaves the most lines for the later runs, so no
 * backtracking is needed.
 */
function inOrder(patterns: readonly LinePattern[], lines: readonly ActualLine[]): MatchedLines | undefined {
  const runs: number[][] = [[]];
  patterns.forEach(({ kind }, i) => kind === "gap" ? runs.push([]) : kind === "line" && runs.at(-1)!.push(i));
  const wanted = runs.reduce((sum, { length }) => sum + length, 0);
  if (runs.length === 1 ? wanted !== lines.length : wanted > lines.length) return undefined;
  const places = patterns.map(() => -1);
  const end = lines.length - runs.at(-1)!.length;
  let at = 0;
  for (const [i, indexes] of runs.entries()) {
    const run = new PatternRun(indexes.map((index) => patterns[index]), lines);
    const fixed = i === 0 ? 0 : i === runs.length - 1 ? end : undefined;
    const start = fixed === undefined ? run.find(at, end) : run.isAt(fixed) ? fixed : -1;
    if (start < 0) return undefined;
    indexes.forEach((index, j) => places[index] = start + j);
    at = start + indexes.length;
  }
  return places;
}

/**
 * Gives as many patterns as possible a line of their own, in any order.
 *
 * @throws {InputError} When that takes more than {@link MAX_UNORDERED_TRIES} tries.
 */
export function pairUp(
  patterns: readonly LinePattern[],
  lines: readonly ActualLine[],
  maxTries = MAX_UNORDERED_TRIES,
): MatchedLines {
  const places = patterns.map(() => -1);
  const byText = Map.groupBy([...lines.keys()].reverse(), (i) => lines[i].text);
  const loose: number[] = [];
  patterns.forEach(({ kind, isLiteral, text }, i) => {
    if (kind === "line" && isLiteral) places[i] = byText.get(text)?.pop() ?? -1;
    else if (kind === "line") loose.push(i);
  });
  const free = new Set([...byText.values()].flat().sort((a, b) => a - b));
  const owners = new Map<number, number>();
  let tries = 0;
  const holds = (pattern: number, line: number): boolean => {
    if (++tries <= maxTries) return patterns[pattern].test(lines[line]);
    throw new InputError(
      `Cannot compare ${loose.length} lines with wildcards or remarks in any order: match=unordered stops after ${
        maxTries.toLocaleString("en")
      } tries. Sort the output, or show fewer such lines`,
    );
  };
  for (const first of loose) {
    // A pattern may take the line of another that can move on to a free one.
    const wantedBy = new Map<number, number>();
    for (const queue = [first]; queue.length;) {
      const asking = queue.shift()!;
      let line = free.values().find((line) => holds(asking, line));
      if (line !== undefined) {
        free.delete(line);
        for (let taker: number | undefined = asking; taker !== undefined; taker = wantedBy.get(line)) {
          owners.set(line, taker);
          [places[taker], line] = [line, places[taker]];
        }
        break;
      }
      for (const [line, owner] of owners) {
        if (!holds(asking, line) || wantedBy.has(line) || owner === asking) continue;
        wantedBy.set(line, asking);
        queue.push(owner);
      }
    }
  }
  return places;
}

function inAnyOrder(
  patterns: readonly LinePattern[],
  lines: readonly ActualLine[],
): MatchedLines | undefined {
  const wanted = patterns.filter(({ kind }) => kind === "line").length;
  if (patterns.some(({ kind }) => kind === "gap") ? wanted > lines.length : wanted !== lines.length) {
    return undefined;
  }
  const places = pairUp(patterns, lines);
  return patterns.every(({ kind }, i) => kind !== "line" || places[i] >= 0) ? places : undefined;
}

/** The line that each pattern matches, or undefined if the lines do not match the patterns. */
export function matchLines(
  patterns: readonly LinePattern[],
  lines: readonly ActualLine[],
  isUnordered = false,
): MatchedLines | undefined {
  return (isUnordered ? inAnyOrder : inOrder)(patterns, lines);
}
