/** The smallest change that makes a page's lines match the output, for a diff and for `lp update`. */
import { pairUp } from "./match_lines.ts";
import type { ActualLine, LinePattern } from "./line_patterns.ts";

/** One step from the expected lines to the actual ones. `pattern` and `line` are indexes into the two. A wildcard has no line. */
export type AlignmentStep =
  | { kind: "keep"; pattern: number; line?: number }
  | { kind: "drop"; pattern: number }
  | { kind: "correct"; pattern: number; line: number }
  | { kind: "add"; line: number };

/** A range of patterns and a range of lines. The ends are exclusive. */
type Box = [patternStart: number, patternEnd: number, lineStart: number, lineEnd: number];

/** If both sides have more lines than this, a quicker method replaces the full search. */
const MAX_SEARCH = 300;
const [KEEP, SKIP, DROP, CORRECT, ADD, STAY] = [0, 1, 2, 3, 4, 5];

/** How similar two texts are, from 0 to 1, judged by their common start and end. */
function similarity(a: string, b: string): number {
  const most = Math.min(a.length, b.length, 200);
  let [start, end] = [0, 0];
  while (start < most && a[start] === b[start]) start++;
  while (start + end < most && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  return (start + end) / Math.max(1, Math.min(200, Math.max(a.length, b.length)));
}

/** The longest subsequence of these pairs in which the second numbers increase. */
function longestIncreasing(pairs: readonly [number, number][]): [number, number][] {
  const ends: number[] = [];
  const before = pairs.map(([, value], i) => {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (pairs[ends[middle]][1] < value) low = middle + 1;
      else high = middle;
    }
    ends[low] = i;
    return ends[low - 1];
  });
  const run: [number, number][] = [];
  for (let i = ends.at(-1); i !== undefined; i = before[i]) run.push(pairs[i]);
  return run.reverse();
}

class Aligner {
  readonly steps: AlignmentStep[] = [];

  constructor(readonly patterns: readonly LinePattern[], readonly lines: readonly ActualLine[]) {}

  #matches(pattern: number, line: number): boolean {
    return this.patterns[pattern].kind === "line" && this.patterns[pattern].test(this.lines[line]);
  }

  align([p, pEnd, l, lEnd]: Box, mayAnchor = true): void {
    for (; p < pEnd && l < lEnd && this.#matches(p, l); l++) {
      this.steps.push({ kind: "keep", pattern: p++, line: l });
    }
    const end = pEnd;
    while (p < pEnd && l < lEnd && this.#matches(pEnd - 1, lEnd - 1)) [pEnd, lEnd] = [pEnd - 1, lEnd - 1];
    const box: Box = [p, pEnd, l, lEnd];
    if (Math.min(pEnd - p, lEnd - l) <= MAX_SEARCH) this.#search(box);
    else if (mayAnchor) this.#betweenAnchors(box);
    else this.#oneForOne(box);
    while (pEnd < end) this.steps.push({ kind: "keep", pattern: pEnd++, line: lEnd++ });
  }

  /** Finds the cheapest edit script. Correcting a line costs less than dropping it, and least if the new line is similar. */
  #search([p, pEnd, l, lEnd]: Box): void {
    const { patterns, lines } = this;
    const width = lEnd - l + 1;
    const moves = new Uint8Array((pEnd - p + 1) * width).fill(ADD);
    let costs = Float64Array.from({ length: width }, (_, j) => j);
    for (let i = 1; i <= pEnd - p; i++) {
      const { kind, text, test } = patterns[p + i - 1];
      const next = new Float64Array(width);
      for (let j = 0; j < width; j++) {
        let [cost, move] = kind === "line" ? [costs[j] + 1, DROP] : [costs[j], STAY];
        if (j) {
          const line = lines[l + j - 1];
          const beside = next[j - 1] + (kind === "gap" ? 0 : 1);
          const change = kind !== "line" ? Infinity : test(line) ? 0 : 0.95 - similarity(text, line.text) / 4;
          if (beside < cost) [cost, move] = [beside, kind === "gap" ? SKIP : ADD];
          if (costs[j - 1] + change < cost) [cost, move] = [costs[j - 1] + change, change ? CORRECT : KEEP];
        }
        next[j] = cost;
        moves[i * width + j] = move;
      }
      costs = next;
    }
    const steps: AlignmentStep[] = [];
    for (let [i, j] = [pEnd - p, width - 1]; i || j;) {
      const [move, pattern, line] = [moves[i * width + j], p + i - 1, l + j - 1];
      if (move === ADD) steps.push({ kind: "add", line });
      else if (move === CORRECT) steps.push({ kind: "correct", pattern, line });
      else if (move === KEEP) steps.push({ kind: "keep", pattern, line });
      else if (move !== SKIP) steps.push({ kind: move === DROP ? "drop" : "keep", pattern });
      if (move !== ADD && move !== SKIP) i--;
      if (move !== DROP && move !== STAY) j--;
    }
    for (const step of steps.reverse()) this.steps.push(step);
  }

  /** Pairs the lines that occur exactly once on each side, as patience diff does, and aligns what lies between them. */
  #betweenAnchors([p, pEnd, l, lEnd]: Box): void {
    const onlyPlaces = (
      items: readonly { text: string }[],
      start: number,
      end: number,
    ): Map<string, number> => {
      const places = new Map<string, number>();
      for (let i = start; i < end; i++) places.set(items[i].text, places.has(items[i].text) ? -1 : i);
      return places;
    };
    const inOutput = onlyPlaces(this.lines, l, lEnd);
    const pairs = Array.from(
      onlyPlaces(this.patterns, p, pEnd),
      ([text, i]): [number, number] => [i, inOutput.get(text) ?? -1],
    )
      .filter(([pattern, line]) => pattern >= 0 && line >= 0 && this.#matches(pattern, line));
    for (const [pattern, line] of longestIncreasing(pairs)) {
      this.align([p, pattern, l, line], false);
      this.steps.push({ kind: "keep", pattern, line });
      [p, l] = [pattern + 1, line + 1];
    }
    this.align([p, pEnd, l, lEnd], false);
  }

  /** Pairs patterns and lines in order. A line wildcard takes extra lines until the pattern after it matches. */
  #oneForOne([p, pEnd, l, lEnd]: Box): void {
    let spare = lEnd - l - this.patterns.slice(p, pEnd).filter(({ kind }) => kind === "line").length;
    const lastGap = this.patterns.slice(p, pEnd).findLastIndex(({ kind }) => kind === "gap") + p;
    for (let pattern = p; pattern < pEnd; pattern++) {
      const { kind } = this.patterns[pattern];
      for (
        ;
        kind === "gap" && spare > 0 && (pattern === lastGap || !this.#matches(pattern + 1, l));
        spare--
      ) {
        l++;
      }
      if (kind !== "line") this.steps.push({ kind: "keep", pattern });
      else if (l === lEnd) this.steps.push({ kind: "drop", pattern });
      else this.steps.push({ kind: this.#matches(pattern, l) ? "keep" : "correct", pattern, line: l++ });
    }
    while (l < lEnd) this.steps.push({ kind: "add", line: l++ });
  }
}

function alignInAnyOrder(patterns: readonly LinePattern[], lines: readonly ActualLine[]): AlignmentStep[] {
  const places = pairUp(patterns, lines);
  const taken = new Set(places);
  const left = [...lines.keys()].filter((line) => !taken.has(line)).reverse();
  const steps = patterns.map(({ kind }, pattern): AlignmentStep => {
    if (kind !== "line") return { kind: "keep", pattern };
    if (places[pattern] >= 0) return { kind: "keep", pattern, line: places[pattern] };
    return left.length ? { kind: "correct", pattern, line: left.pop()! } : { kind: "drop", pattern };
  });
  if (patterns.some(({ kind }) => kind === "gap")) return steps;
  return [...steps, ...left.reverse().map((line): AlignmentStep => ({ kind: "add", line }))];
}

export function alignLines(
  patterns: readonly LinePattern[],
  lines: readonly ActualLine[],
  isUnordered = false,
): AlignmentStep[] {
  if (isUnordered) return alignInAnyOrder(patterns, lines);
  const aligner = new Aligner(patterns, lines);
  aligner.align([0, patterns.length, 0, lines.length]);
  return aligner.steps;
}
