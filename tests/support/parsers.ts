// The parsers that lp wrote itself, each with the tokens that matter to it and a call that checks its result.
import assert from "node:assert/strict";
import { plainText } from "../../core/base/text/control_characters.ts";
import { parseLiteral } from "../../core/model/parse_literal.ts";
import { markdown } from "../../core/read/formats/markdown/mod.ts";
import { scanText } from "./scan.ts";
import { parseParams } from "../../core/read/header/parse_header.ts";
import { splitParts } from "../../core/read/formats/markdown/split_parts.ts";
import { compileCondition } from "../../core/shell/output/compile_assert_and_expect_conditions.ts";
import { emulate } from "../../core/shell/output/emulate_terminal.ts";
import { styledToHtml } from "../../core/shell/output/ansi_to_html.ts";
import { withEdits } from "../../core/write/target/line_edits_to_text_edits.ts";
import { regionChange } from "../../core/write/target/update_region.ts";
import { splitStatements } from "../../plugins/bash/split_statements.ts";

const PAGE = [
  "\n",
  "\n",
  "```",
  "~~~",
  "`",
  "bash lp",
  "`lp:a",
  " x=1",
  " ",
  "    ",
  "\t",
  "> ",
  "- ",
  "<!--",
  "-->",
  "---",
  "<!-- lp:output -->",
  "<!-- lp:end -->",
];
const LITERAL = [
  ..."[]{}(),:'\"\\# \n=",
  "'''",
  "a",
  "1.5",
  "True",
  "r'",
  "\\x4",
  "\\U",
  "timeout",
  "rpl",
  "dir_repo",
];

export const PARSERS: Record<string, [tokens: string[], parse: (text: string) => unknown]> = {
  fences: [PAGE, async (text) => {
    const lines = text.split("\n");
    const { parts, errors } = await scanText(text);
    const covered = parts.reduce(
      (at, part) => (assert.equal(part.start, at), part.kind === "block" ? part.regionEnd : part.end),
      0,
    );
    assert.ok(covered === lines.length || errors.length);
  }],
  transcripts: [[
    ..."\n\n'\\|#",
    "$ ",
    "\n$ a",
    "> ",
    ">>> ",
    "... ",
    "    ",
    "<<E",
    "```\n",
    "<!-- lp -->\n",
    "<!-- lp:bash",
    "-->",
    " (re)",
  ], async (text) => {
    const { blocks } = await scanText("    $ a\n" + text, { defaults: { transcripts: true } });
    for (const { transcript, listing } of blocks.filter(({ transcript }) => transcript)) {
      const { preamble, examples } = transcript!;
      const count = examples.reduce(
        (sum, { typed, lines }) => sum + typed.length + lines.length,
        preamble.length,
      );
      assert.equal(count, listing!.body.length);
    }
  }],
  "output regions": [PAGE, async (text) => {
    const fill = async (from: string) => {
      const lines = from.split(/\r\n|\r|\n/);
      const edits = [];
      for (const part of splitParts(lines)) {
        if (part.kind === "block") {
          edits.push(...(await regionChange({ lines, format: markdown }, part, "```text\nx\n```")).edits);
        }
      }
      return withEdits(from, edits);
    };
    const once = await fill(text);
    assert.equal(await fill(once), once);
  }],
  headers: [LITERAL, (text) => parseParams(text, { dir_repo: "/" })],
  literals: [LITERAL, parseLiteral],
  conditions: [
    [..."[]'\" (*", " and ", " or ", "not ", "a", "re:"],
    async (text) => (await compileCondition(text)).matches("a b"),
  ],
  statements: [[
    ..."\n\n'\"`\\(){}|&;# ",
    "> ",
    "<<E",
    "E",
    "$(",
    "if ",
    "then ",
    "fi",
    "a",
    " # lp: a=1",
    "send-keys: ",
  ], async (text) => {
    const { pieces } = await splitStatements(text.split("\n"), 0, false);
    assert.ok(pieces.every(({ start, end }, i) => end > start && start >= (pieces[i - 1]?.end ?? 0)));
  }],
  "escape codes": [[
    ..."\x1b\x1b\r\n\b\t\x07;?m\\",
    "\x1b[",
    "\x1b[",
    "\x1b]8;;",
    "\x1b]7331;",
    "38;5;",
    "99999",
    "2",
    ..."ABCHJKLSbhr@",
    "日",
    "<",
  ], async (text) => {
    const styled = await emulate(text, { cols: 20, rows: 5 });
    assert.doesNotMatch(plainText(styled), /[\0-\x08\x0b-\x1f]/);
    assert.doesNotMatch(styledToHtml(styled).replace(/<\/?(span|a)\b[^<>]*>/g, ""), /[<>\x1b]/);
  }],
};
