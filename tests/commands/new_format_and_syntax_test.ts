// A new format or syntax needs one line of registration. The two here are toys.
import type { Format } from "../../core/model/format.ts";
import type { Fence } from "../../core/model/page_parts.ts";
import type { Syntax } from "../../core/model/syntax.ts";
import { findBlocks } from "../../core/read/blocks/find_blocks.ts";
import type { Item } from "../../core/read/blocks/page_structure_types.ts";
import { FORMATS } from "../../core/read/formats/table.ts";
import { rangeOfLines } from "../../core/read/syntaxes/common/split_examples.ts";
import { SYNTAXES } from "../../core/read/syntaxes/table.ts";
import { assert, block, scenario } from "../support/scenario.ts";
import { check, linesOf, updated } from "../support/transcripts.ts";

/** Each run of lines that start with "| " is a block. A bar inside a line is written twice. */
const bars: Format = {
  name: "bars",
  endings: [".bars"],
  scan(source, options) {
    const items: Item[] = [];
    for (
      const { 0: text, index } of source.lines.map((line) => line[0] === "|" ? "|" : " ").join("").matchAll(
        /\|+/g,
      )
    ) {
      const [start, end] = [index, index + text.length];
      const body = source.lines.slice(start, end).map((line) => line.slice(2).replaceAll("||", "|"));
      const fence: Fence = {
        lead: "| ",
        prefix: "| ",
        marker: "",
        info: "",
        body,
        end,
        closed: true,
        nested: false,
      };
      const header = { header: "", lang: "", parameters: "" };
      items.push({
        kind: "block",
        start,
        end,
        regionEnd: end,
        bodyStart: start,
        lead: "",
        prefix: "",
        fence,
        ...header,
      });
    }

    const listingOf = ({ body, prefix, marker }: Fence, start: number) => ({ start, body, prefix, marker });
    return findBlocks(
      { items, listingOf, marginAround: (fence) => fence, regionEnd: (index) => index },
      source,
      options,
    );
  },
  escape: (line) => line.replaceAll("|", "||"),
};

/** A line "ask COMMAND" is followed by a line "get OUTPUT", and the case of letters makes no difference. */
const askAndGet: Syntax = {
  name: "ask",
  mode: "bash",
  traits: { exitCode: "shell" },
  recognizes: ({ lines }) => lines[0].startsWith("ask "),
  reader: () =>
    Promise.resolve({
      read: ({ lines }, location) => ({
        prompt: "^ask ",
        preamble: [],
        examples: [...lines.keys()].filter((i) => i % 2 === 0).map((i) => ({
          cmd: lines[i].slice(4),
          params: {},
          typed: [{ prompt: "ask ", text: lines[i].slice(4) }],
          line: location.lineOf(i),
          start: i + 1,
          lines: [lines[i + 1].slice(4)],
          indent: "get ",
          range: rangeOfLines(lines, i + 1, i + 2, location),
        })),
      }),
    }),
  matcher: () =>
    Promise.resolve({
      compare: ({ expected, statement: { output } }) => ({
        matches: expected[0].toUpperCase() === output.toUpperCase(),
        count: 1,
        endsInWildcard: false,
        diff: () => `-${expected[0]}\n+${output}`,
        styled: () => [...expected],
        corrections: () => [[output.toUpperCase()]],
        sharesLine: () => false,
        dropsLine: () => false,
      }),
    }),
};

FORMATS.push(bars);
SYNTAXES.push(askAndGet);

scenario("a new format is tested and updated, with its own escaping", async (p) => {
  const page = (output: string) =>
    linesOf("Text", "| $ echo a", "| a", "| $ printf 'b\\174c\\n'", `| ${output}`, "End");
  const { verdicts, claims } = await check(p, page("old"), { file: "a.bars" });
  assert.deepEqual(verdicts, [true, false]);
  assert.equal(claims[1].line, 4);
  assert.equal(await updated(p, page("old"), { file: "a.bars" }), page("b||c"));
});

scenario("a new syntax is tested and updated, with its own rule for matching", async (p) => {
  const page = (output: string) => block("text lp", "ask echo a", "get A", "ask echo b", `get ${output}`);
  assert.deepEqual((await check(p, page("old"))).verdicts, [true, false]);
  assert.equal(await updated(p, page("old")), page("B"));
});

scenario("the new syntax works in the new format", async (p) => {
  const page = (output: string) => linesOf("| ask echo a", `| get ${output}`);
  assert.equal(await updated(p, page("old"), { file: "a.bars" }), page("A"));
});
