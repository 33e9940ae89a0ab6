import assert from "node:assert/strict";
import { splitStatements } from "../../plugins/bash/split_statements.ts";

const cut = (text: string, compat = false) => splitStatements(text.split("\n"), 0, compat);

/** Statements that must come out whole and unchanged. */
const WHOLE = [
  "a; b",
  "for i in 1 2\ndo\necho $i\ndone",
  "f() {\n  echo a\n\n  # inside\n}",
  "if a; then\nb\nfi > out",
  "case $x in\n a) b;;\nesac",
  "cat <<E | wc\n# lp: no=1\nx\nE",
  "cat <<A <<-B; echo\na\nA\n\tb\n\tB",
  "x=$(cat <<E\n)\nE\n)",
  "echo 'a\n\nb # lp: no=1'",
  'echo "a # lp: no=1"',
  "echo a#b \\\n  c",
  "a; \\\nb",
  "a |\nb &&\n# why\nc",
  "a=(\n1\n2\n)",
  "echo a # a remark \\",
  "echo ${#x} $# 'it''s'",
  "cat <<E\n> quoted\nE",
  "cat <<E\nplain\n> quoted\nE",
  "if a; then\n> file\nfi",
  "echo a \\\n> file",
  "> file",
  "a &&\n> file",
];
for (const text of WHOLE) {
  Deno.test(`one statement: ${JSON.stringify(text)}`, async () => {
    const { pieces, error } = await cut(`one\n${text}\n\n  two`);
    assert.deepEqual([pieces.map(({ text }) => text), error], [["one", text, "two"], undefined]);
    assert.deepEqual(pieces[1].annotations, []);
  });
}

const MARKED = [
  ["cat <<E\n> a\n>\n> > b\n> E", "cat <<E\na\n\n> b\nE"],
  ["cat <<E\na \nE ", "cat <<E\na \nE"],
  ["cat <<E\n> a \n> E ", "cat <<E\na \nE"],
  ['echo "a\n> b\n> "', 'echo "a\nb\n"'],
  ["for i in 1\n> do\n> echo\n> done", "for i in 1\ndo\necho\ndone"],
  ["f() {\ncat <<E\n> a\n> E\n}", "f() {\ncat <<E\na\nE\n}"],
];
for (const [written, run] of MARKED) {
  Deno.test(`continuation markers: ${JSON.stringify(written)}`, async () => {
    assert.deepEqual((await cut(`${written}\n> file`)).pieces.map(({ text }) => text), [run, "> file"]);
  });
}

Deno.test("under compat, a marker follows a backslash too", async () => {
  assert.equal((await cut("echo a \\\n> b", true)).pieces[0].text, "echo a \\\nb");
});

Deno.test("annotations come off the first or last line; comments and keys are lines of their own", async () => {
  const { pieces } = await cut(
    "cat <<E # lp: a=1\nx\nE\n# note\nsend-keys: it's # why\nwhile a\ndo b; done # x # lp: b='#'",
  );
  assert.deepEqual(pieces.map(({ text, annotations, start }) => [text, annotations, start]), [
    ["cat <<E\nx\nE", [" a=1"], 0],
    ["# note", [], 3],
    ["send-keys: it's # why", [], 4],
    ["while a\ndo b; done # x", [" b='#'"], 5],
  ]);
});

for (
  const broken of [
    "echo 'a\nb",
    "if a; then\nb",
    "cat <<E\nx",
    "a |",
    "a \\",
    "fi",
    "echo $(a",
    "f() {",
    "echo )\nb",
    "echo $(if)",
  ]
) {
  Deno.test(`does not parse: ${JSON.stringify(broken)}`, async () => {
    const { pieces, error } = await cut(`one\n(two)\n${broken}`);
    assert.deepEqual([pieces.map(({ text }) => text), error?.index], [["one", "(two)"], 2]);
  });
}

for (const opener of ["( ", "if a; then ", "<<E$("]) {
  Deno.test(`nesting ${JSON.stringify(opener)} without end names the limit`, async () => {
    assert.match((await cut(opener.repeat(5000))).error.message, /limit of 100 levels/);
  });
}
