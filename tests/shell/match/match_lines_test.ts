import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { alignLines } from "../../../core/shell/match/align.ts";
import { matchLines, pairUp } from "../../../core/shell/match/match_lines.ts";
import { actualLineOf, patternOf, patternOptionsOf } from "../../../core/shell/match/line_patterns.ts";

const runs = { seed: 15, numRuns: 10 * Number(Deno.env.get("LP_FUZZ_RUNS") ?? 300) };
const reading = patternOptionsOf({ mask: String });
const sidesOf = (shown: string[], output: string[]) =>
  [shown.map((line) => patternOf(line, reading)), output.map((line) => actualLineOf(line, reading))] as const;
const matches = (shown: string[], output: string[], isUnordered = false) =>
  matchLines(...sidesOf(shown, output), isUnordered) !== undefined;

function lineFits(shown: string, line: string) {
  const source = shown.endsWith(" (re)") ? shown.slice(0, -5) : shown.replace(/ *\.{3,} */g, ".*");
  return new RegExp(`^(?:${source})$`).test(line);
}

/** Tries every way. */
function naive([first, ...shown]: string[], output: string[], isUnordered: boolean): boolean {
  if (first === undefined) return !output.length;
  if (first === "...") {
    if (isUnordered) return shown.every((line) => line === "...") || naive([...shown, first], output, true);
    return [...output.keys(), output.length].some((i) => naive(shown, output.slice(i), false));
  }
  return output.slice(0, isUnordered ? undefined : 1).some((line, i) =>
    lineFits(first, line) && naive(shown, output.toSpliced(i, 1), isUnordered)
  );
}

const PATTERNS = ["a", "a", "b", "ab", "...", "...", "a...", "...b", "a ... a", "[ab] (re)", "a|ba (re)"];
const shownLines = fc.array(fc.constantFrom(...PATTERNS), { maxLength: 6 });
const outputLine = fc.constantFrom("a", "a", "b", "ab", "ba", "aba");
const outputLines = fc.array(outputLine, { maxLength: 7 });

Deno.test("the matcher agrees with one that tries every way", () => {
  const seen = new Set<string>();
  fc.assert(
    fc.property(shownLines, outputLines, fc.boolean(), (shown, output, isUnordered) => {
      const expected = naive(shown, output, isUnordered);
      seen.add(`${isUnordered} ${expected}`);
      assert.equal(matches(shown, output, isUnordered), expected);
    }),
    runs,
  );
  assert.equal(seen.size, 4);
});

Deno.test("a stretch between wildcards is found among lines that repeat", () => {
  const letters = (maxLength: number) => fc.array(fc.constantFrom("a", "a", "b"), { maxLength, size: "max" });
  fc.assert(
    fc.property(letters(6), letters(30), (stretch, output) => {
      assert.equal(matches(["...", ...stretch, "..."], output), output.join("").includes(stretch.join("")));
    }),
    runs,
  );
});

function mended(shown: string[], output: string[], isUnordered = false) {
  return alignLines(...sidesOf(shown, output), isUnordered).flatMap((step) =>
    step.kind === "drop" ? [] : step.kind === "keep" ? shown[step.pattern] : output[step.line]
  );
}

Deno.test("an alignment makes any lines match, keeps every line wildcard, and leaves true lines alone", () =>
  fc.assert(
    fc.property(shownLines, outputLines, fc.boolean(), (shown, output, isUnordered) => {
      const after = mended(shown, output, isUnordered);
      const gapsIn = (lines: string[]) => lines.filter((line) => line === "...").length;
      assert.ok(naive(after, output, isUnordered));
      assert.equal(gapsIn(after), gapsIn(shown));
      if (naive(shown, output, isUnordered)) assert.deepEqual(after, shown);
    }),
    runs,
  ));

Deno.test("long output is aligned line for line too", () => {
  for (const period of [Infinity, 7]) {
    const output = Array.from({ length: 2000 }, (_, i) => `line ${i % period}`);
    const right = output.map((line, i) => i % 100 === 50 ? "..." : line);
    const wrong = right.map((line, i) => i % 400 === 10 ? "stale" : line);
    assert.deepEqual(mended(wrong, output), right);
  }
});

Deno.test("matching in any order stops at its limit, and says so", () => {
  const sides = sidesOf(["a ...", "b ...", "c ..."], ["c 1", "b 1", "a 1"]);
  assert.deepEqual(pairUp(...sides, 6), [2, 1, 0]);
  assert.throws(() => pairUp(...sides, 5), /match=unordered stops after 5 tries/);
});
