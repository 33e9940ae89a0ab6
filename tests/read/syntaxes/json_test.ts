import { compareJson } from "../../../core/read/syntaxes/json/match.ts";
import { compare as compareLines } from "../../../core/read/syntaxes/shell/match.ts";
import { update } from "../../../mod.ts";
import { assert, block, Project } from "../../support/project.ts";

const compare = (expected: string, output: string) =>
  compareJson({
    expected: expected.split("\n"),
    statement: { cmd: "", output, exit: 0 },
    match: "json",
    mask: String,
    needsEscaping: () => false,
  }, compareLines);

function corrected(expected: string, output: string): string {
  const [correction] = compare(expected, output).corrections();
  return correction.map((line) => typeof line === "number" ? expected.split("\n")[line] : line).join("\n");
}

for (
  const [expected, actual, mismatch] of [
    ['{\n  "b": [1.0, 1e2],\n  "a": "\\u00e9"\n}', '{"a":"é","b":[1,100]}'],
    ['{"a": "...", "b": ...}', '{"a":{"x":1},"b":null}'],
    ['{"a": 1, ...}', '{"b":2,"a":1}'],
    ['{\n  "a": 1 // the first\n  // ...\n}', '{"b":2,"a":1}'],
    ['{"...": "...", "a": 1,}', '{"b":2,"a":1}'],
    ["[..., 3, ..., 5]", "[1,2,3,4,5]"],
    ["[{...}, …]", '[{"a":1}]'],
    ['"ey..."', '"eyJhbGci"'],
    ['{"a": 1}\n...', '{"a":1}\n{"a":2}'],
    ['{"items": [{"title": "a"}]}', '{"items":[{"title":"b"}]}', ".items[0].title differs"],
    ['{"a": 1}', '{"a":"1"}', ".a differs"],
    ['{"a": ...}', "{}", ".a is missing from the output"],
    ["{}", '{"a":1}', "the whole value differs"],
    ['{"a": 1}', '{"a":1,"b c":2}', '.["b c"] is missing from the page'],
    ['["..."]', "[1,2]", "is missing from the page"],
    ["[1, 2]", "[2,1]", ".[0]"],
    ["9007199254740993", "9007199254740992", "the whole value differs"],
    ['{"a": 1}', '{"a":1}\n{"a":1}', ".[1] is missing from the page"],
    ['{"a": 1}', "Not Found", "the output is not JSON: expected a value at line 1, column 1"],
    ['{"a": 1}', '{"a":1,}', "the output is not JSON"],
    ['{"a": 1}', "", "the output is not JSON"],
    ["[]", "[".repeat(100_000), "levels of nesting"],
    ['{\n"a" 1}', '{"a":1}', 'the JSON on the page does not parse: expected ":" at line 2, column 5'],
  ]
) {
  Deno.test(`match=json: ${JSON.stringify(expected)} against ${JSON.stringify(actual.slice(0, 40))}`, () => {
    const comparison = compare(expected, actual);
    assert.equal(comparison.matches, !mismatch);
    if (mismatch) assert.ok(comparison.mismatch!.includes(mismatch), comparison.mismatch);
  });
}

for (
  const [expected, actual, correction] of [
    ['{ "b": 1, "a": "..." }', '{"a":0,"b":2}', '{ "b": 2, "a": "..." }'],
    ['{"a":1,"b":2}', '{"b":2,"c":[1,2]}', '{"b":2,"c":[1,2]}'],
    [
      '{\n\t"a": 1, // one\n\t"b": 2\n}',
      '{"a":1,"b":2,"c":{"d":[]}}',
      '{\n\t"a": 1, // one\n\t"b": 2,\n\t"c": {\n\t\t"d": []\n\t}\n}',
    ],
    ['{\n  "a": [1, 2],\n  "b": 2\n}', '{"a":[0,1,2]}', '{\n  "a": [0, 1, 2]\n}'],
    ['[\n  { "a": 1 },\n  ...\n]', '[{"a":2},{"a":3}]', '[\n  { "a": 2 },\n  ...\n]'],
  ]
) {
  Deno.test(`a correction keeps the layout of ${JSON.stringify(expected)}`, () =>
    assert.equal(corrected(expected, actual), correction));
}

Deno.test("any JSON matches exactly the equal values, and its correction matches", () => {
  let seed = 1;
  const below = (limit: number) => (seed = seed * 48271 % 2147483647) % limit;
  const valueOf = (depth: number): unknown => {
    const children = () => Array.from({ length: below(4) }, () => valueOf(depth - 1));
    const kind = below(depth ? 6 : 3);
    if (kind < 3) return [below(3), ["a", '"\n'][below(2)], [null, true][below(2)]][kind];
    return kind === 3 ? children() : Object.fromEntries(children().map((each) => ["abc"[below(3)], each]));
  };
  for (let i = 0; i < 1000; i++) {
    const [expected, actual] = [JSON.stringify(valueOf(3), null, below(2) * 2), valueOf(3)];
    const output = JSON.stringify(actual);
    if (compare(expected, output).matches) assert.deepEqual(JSON.parse(expected), actual);
    else assert.deepEqual(JSON.parse(corrected(expected, output)), actual);
    assert.ok(compare(JSON.stringify(actual, null, 2), output).matches);
  }
});

Deno.test("match=json works in transcripts of both kinds, with samples, tolerance and comments", async () => {
  await using p = new Project();
  const id = "7c9e6679-7425-40de-944b-e07fc1f90ae7";
  const text = (title: string) =>
    "<!-- lp:page transcripts vary match=json tolerance=0.1 -->\n\n" +
    block(
      "console",
      "$ id=$(cat /proc/sys/kernel/random/uuid); echo made",
      "made",
      `$ printf '{"title":"b","n":10.5,"id":"%s","by":{"%s":1}}' $id $id`,
      `{ "id": "${id}", "n": 10,`,
      `  "by": { "${id}": 1 }, "title": "${title}" }`,
      "# a comment",
      `$ test ${id} = $id && echo true`,
      "true",
    ) +
    block("pycon", ">>> import json; print(json.dumps({'a': 1, 'b': 2}))", '{"b": 2, "a": 1}');
  await p.refuse(text("a"), /:6: the JSON differs from the page: \.title differs\n/);
  await update(p.optionsWith());
  assert.equal(p.read("docs/index.md"), text("b"));
  assert.ok((await p.test()).ok);
});
