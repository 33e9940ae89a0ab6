// Long transcripts, each with a wildcard in every hundredth line. Each is read, compared and, if wrong, mended.
import assert from "node:assert/strict";
import { judge } from "../../core/evaluate/compare/judge_block_result.ts";
import { matchLines } from "../../core/shell/match/match_lines.ts";
import { actualLineOf, patternOf, patternOptionsOf } from "../../core/shell/match/line_patterns.ts";
import { scanText } from "../support/scan.ts";

interface Shape {
  /** Default: each line differs from the others. */
  printed?(index: number): string;
  /** Default: the line that was printed. */
  shown?(index: number, printed: string): string;
  /** Default: `...`. */
  wildcard?: string;
  header?: string;
  /** Default: true. */
  holds?: boolean;
}

const transcript = (shape: Shape) => (count: number) => {
  const { printed = (i) => `line ${i}`, shown = (_, line) => line, wildcard = "...", holds = true } = shape;
  const output = Array.from({ length: count }, (_, i) => printed(i));
  const body = output.map((line, i) => i % 100 === 50 ? wildcard : shown(i, line));
  const lines = ["```console lp " + (shape.header ?? ""), "$ a", ...body, "```"];
  const result = { statements: [{ cmd: "a", output: output.join("\n"), exit: 0 }] };
  return async () => {
    const { blocks } = await scanText(lines.join("\n"));
    const correcting = { fill: false, interactive: false };
    const [{ matches, correction }] = await judge(blocks[0], {
      result,
      mask: String,
      correcting,
    });
    assert.deepEqual([matches, !correction], [holds, holds]);
  };
};

const stale = (i: number, line: string) => i % 1000 === 999 ? "stale" : line;

/** Every line has a wildcard, and the order is the worst one. Such a comparison ends at its limit. */
const reversedWildcards = (count: number) => {
  const reading = patternOptionsOf({ mask: String });
  const patterns = Array.from({ length: count }, (_, i) => patternOf(`line ${i}: ...`, reading));
  const lines = patterns.map((_, i) => actualLineOf(`line ${count - 1 - i}: done`, reading));
  return () => matchLines(patterns, lines, true);
};

export const LONG_TRANSCRIPTS = {
  "right": transcript({}),
  "wrong": transcript({ shown: stale, holds: false }),
  "all lines alike, right": transcript({ printed: () => "same" }),
  "all lines alike, wrong": transcript({ printed: () => "same", shown: stale, holds: false }),
  "all lines wrong": transcript({ shown: (i) => `stale ${i}`, holds: false }),
  "dots within lines": transcript({ wildcard: "line ..." }),
  "patterns": transcript({ wildcard: "line \\d+ (re)" }),
  "unordered": transcript({ wildcard: "line ...", header: "match=unordered" }),
  "unordered, all lines with wildcards": reversedWildcards,
  "unordered, wrong": transcript({ wildcard: "other ...", header: "match=unordered", holds: false }),
};
