import { update } from "../../../../mod.ts";
import { check, holds, js, judged, LIBRARY, py, verdicts } from "../../../support/examples.ts";
import { assert, block, type Project, scenario as anyScenario, textOf } from "../../../support/scenario.ts";

const scenario: typeof anyScenario = (name, body, needs = []) =>
  anyScenario(`result comments: ${name}`, body, ["node", ...needs]);

/** Runs each example in a block of its own, and compares its verdicts. */
async function expectVerdicts(p: Project, expected: boolean[], examples: string[]) {
  const report = await check(p, examples.map((code) => block("js lp:example", code)).join(""));
  for (const [i, each] of report.blocks.entries()) {
    assert.deepEqual(verdicts({ blocks: [each] }), expected, `${examples[i]}\n${each.error}`);
  }
  assert.equal(report.blocks.length, examples.length);
  return report;
}

async function updated(p: Project, page: string, file = "README.md") {
  p.write({ [file]: page });
  await update(p.optionsWith({ paths: [file] }));
  return p.read(file);
}

const SPELLINGS = [
  "//=> @",
  "// => @",
  "// -> @",
  "// → @",
  "// ⇨ @",
  "/* => @ */",
  "// returns @",
  "// Result: @",
  "// OUTPUT: @",
  "// @",
  "// @ (a remark)",
  "\n// @",
  "\n/*\n@\n*/",
  "\n// Why.\n//=> @",
  "\n//=>\n// @",
];

scenario("every spelling can hold and can fail", async (p) => {
  await expectVerdicts(p, [true], SPELLINGS.map((spelling) => `1 + 1; ${spelling.replace("@", "2")}`));
  await expectVerdicts(p, [false], SPELLINGS.map((spelling) => `1 + 1; ${spelling.replace("@", "3")}`));
});

scenario("prose states nothing", (p) =>
  expectVerdicts(p, [], [
    "5000; // 5 seconds",
    "1; // returns the number",
    "false; // returns true if it is there",
    "1; // Error",
    "1; // throws if it is empty",
    "1;\n\n// 2\n2;",
    "1;\n// 2\n2;",
    "1; // ...",
    "'//=> 2';",
    "console.log(1);\n// Prints the next one\nconsole.log(2);",
  ]));

scenario("text that is no literal gets a note, unless it matches", async (p) => {
  const report = await expectVerdicts(p, [], ["1; //=> a number", "1; //=> 1 + 1", "[1, //=> 1\n2];"]);
  assert.deepEqual(report.notes.map(({ line }) => line).sort((a, b) => a - b), [2, 6, 10]);
});

scenario("what counts as a match", (p) =>
  expectVerdicts(p, [true], [
    "({ a: 1, b: [2] }); //=> { \"b\": [2,], 'a': 1 }",
    "new (class Point { x = 1 })(); //=> { x: 1 }",
    "new (class Point { x = 1 })(); //=> Point { x: 1 }",
    "({ a: 1, b: 2 }); //=> { a: 1, ... }",
    "[1, 2, 3, 4]; //=> [1, …, 4]",
    "'abcdef'; //=> 'ab...f'",
    "Math.PI; //=> 3.14",
    "Math.PI; //=> 3.1415...",
    "255; //=> 0xff",
    "2n ** 64n; //=> 18446744073709551616n",
    "/[/]/g; //=> /[\\/]/g",
    "false; //=> `false`",
    "'a\\nb'; //=> `a\n// b`",
    "Buffer.from('a'); //=> <Buffer 61>",
    "({ f() {} }); //=> { f: [Function: f] }",
    "({ toJSON: () => 5 }); //=> 5",
    "new Date(2014, 8, 2); //=> Tue Sep 2 2014 00:00:00",
    "console.log('a'); //=> 'a'",
    "console.log(1, 'a'); //=> 1, 'a'",
    "console.log('a\\nb');\n// Output:\n// a\n// b",
    "(() => { throw new Error('Parse error: x'); })(); //=> Parse error",
    "JSON.parse('{'); // throws",
    "new TypeError('kept'); //=> TypeError: kept",
  ]));

scenario("what does not", (p) =>
  expectVerdicts(p, [false], [
    "1; //=> '1'",
    "[1]; //=> '1'",
    "null; //=> undefined",
    "1n; //=> 1",
    "0.4; //=> 0",
    "Math.PI; //=> 3.15",
    "[1, 2]; //=> [2, 1]",
    "({ a: undefined }); //=> {}",
    "new Map([[1, 2]]); //=> {}",
    "new Date(0); //=> {}",
    "new Map([[1, 2]]); //=> Map(1) {1 => 3}",
    "new Date(0); //=> 1999-01-01",
    "'Hello...'; //=> 'Hel...'",
    "console.log(5); //=> undefined",
    "console.log(1, 2); //=> 1",
    "console.log(1); //=> 1\n//=> 2",
    "console.log('a'); // prints b",
    "console.log('a');\n// Output:\n// a\n// b",
    "null.x; // throws RangeError",
    "null.x; //=> TypeError: another message",
    "noSuchFunction(); // throws",
    "null.x; // Error",
  ]));

scenario("update keeps the style of the value and everything around it", async (p) => {
  const cases = [
    ["({ a: 'x', b: [1, 2] }); //=> @ why", '{ "a": "y" }', '{ "a": "x", "b": [1, 2] }'],
    ["({ a: [1, 2] }); // @", "{a:[1]}", "{a:[1,2]}"],
    ["[Math.PI, 2, 3]; //=> @", "[3.14, 1, ...]", "[3.14, 2, ...]"],
    ["[1, 2];\n//=> @\n// Prose.", "[\n//     1,\n//   ]", "[\n//     1,\n//     2,\n//   ]"],
    ["1;\n//=> @\n// Prose.", "[\n//   1\n// ]", "1"],
    ["'*/'; /* => @ */", "'a'", "'\\x2a/'"],
    ["console.log('a\\nb'); // prints @", "c", "a\n// b"],
    ["for (const n of [1, 2]) console.log(n);\n//=> @", "1\n//=> 3", "1\n//=> 2"],
    ["new Map([[1, 2]]); //=> @", "Map(0) {}", "Map(1) { 1 => 2 }"],
    ["null.x; // throws @ (always)", "RangeError", "TypeError"],
  ];
  const page = (column: number) => cases.map((each) => js(each[0].replace("@", each[column]))).join("");
  assert.equal(await updated(p, page(1)), page(2));
  await holds(p, page(2), cases.length);
});

scenario("update writes in no error, and no region", async (p) => {
  const page = js("null.x; //=> 1", "1; // throws", "console.log(1); let a;");
  assert.equal(await updated(p, page), page);
});

scenario("update works in lists, quotes, MDX, and with CRLF and tabs", async (p) => {
  const example = (value: string) => js("console.log('a\\nb');", `//=> ${value}`);
  const places: [string, (text: string) => string][] = [
    ["a.md", (text) => "\ufeff> " + text.trimEnd().replaceAll("\n", "\r\n> ")],
    ["b.md", (text) => "- > 1. item\n  >\n" + text.replace(/^(?=.)/gm, "  >    ")],
    ["c.md", (text) => "-\titem\n\n" + text.replace(/^(?=.)/gm, "\t")],
    ["d.mdx", (text) => "{/* lp */}\n" + text.replace(" lp", "")],
  ];
  for (const [file, place] of places) {
    assert.equal(await updated(p, place(example("c")), file), place(example("a\n//=> b")));
  }
});

scenario("--examples takes the nearest fence that defines a name, and root's prompt", async (p) => {
  const page = block("js", "const n = null.x;") + block("js", "import os from 'node:os';") +
    block("js", "const n = os.EOL.length;") + block("js", "use(n, [options])...") + block("js", "n; //=> 1") +
    block("python", "m = 2") + block("python", "exit(1)") + block("python", "m  # => 2") +
    block("console", "root@host:~# echo a", "a");
  const report = await holds(p, page, 3, { examples: true });
  assert.deepEqual(report.blocks.map(({ line }) => line), [5, 9, 17, 21, 29, 33]);
  const without = await check(p, page, { transcripts: true });
  assert.deepEqual(without.blocks, []);
  assert.match(without.notes[0].message, /2 unmarked/);
}, ["python3"]);

scenario("a shell script in a JavaScript fence stays one, unless it has a bare arrow", async (p) => {
  await p.expect(js("cat <<EOF", "1 //=> 2", "EOF") + block("js lp:bash", "let a=1; echo $a"), [
    "1 //=> 2",
    "1",
  ]);
  p.write({ "index.js": "mine" });
  await p.refuse(js("main //=> index.js", "..."), /index\.md:3: the example does not parse/);
  assert.equal(p.read("index.js"), "mine");
});

scenario("a script mode notes an arrow comment", async (p) => {
  const { notes } = await p.expect(block("js lp:js", "1; //=> 2"), [""]);
  assert.match(notes[0].message, /lp:example/);
});

scenario("a project's plugin named example keeps its blocks", async (p) => {
  p.write({ "lp_plugins/example.ts": "export const run = (body: string) => body;" });
  await p.expect(block("js lp:example", "1; //=> 2"), ["1; //=> 2"]);
});

scenario("a site shows the fence as written", async (p) => {
  const html = await p.html(`<!-- lp -->\n${block('js title="a.js"', "// Why.", "1 < 2; //=> true")}`);
  assert.match(textOf(html), /^\s*Home\s*a\.js\s*\/\/ Why\.\n1 < 2; \/\/=> true\s*$/);
  assert.doesNotMatch(html, /lp-term/);
});

scenario("a cached result is compared and corrected anew, also under --no-exec", async (p) => {
  const page = (n: number) =>
    js("require('fs').appendFileSync('runs', '.');", `[1]; //=> [${n}]`) + py(`{1}  # => {${n}}`);
  p.write({ "docs/index.md": page(1) });
  await p.build();
  assert.deepEqual((await p.build({ noExec: true })).statuses, ["cached", "cached"]);
  p.write({ "docs/index.md": page(2) });
  assert.deepEqual(verdicts(await p.tryBuild({ noExec: true })), [false, false]);
  await update(p.optionsWith({ cached: true }));
  assert.equal(p.read("docs/index.md"), page(1));
  assert.equal(p.runs("runs"), 1);
  p.edit("docs/index.md.lp.json", '"items": [', '"items": [1, ');
  assert.match((await p.tryBuild()).messages, /an observed value has the wrong shape/);
}, ["python3"]);

scenario("secrets stay out of reports, caches and pages", async (p) => {
  p.env.MY_TOKEN = "hunter2-hunter2";
  const page = (value: string) => js(`({ [process.env.MY_TOKEN]: [process.env.MY_TOKEN] }); //=> ${value}`);
  assert.doesNotMatch(JSON.stringify(await check(p, page("{}"))), /hunter2/);
  assert.equal(await updated(p, page("{}")), page("{'***': ['***']}"));
  p.write({
    "docs/index.md": page("{'hunter2-hunter2': ['hunter2-hunter2']}") +
      js("'\\x1b[1m\\r'; //=> '\\x1b[1m\\r'"),
  });
  await p.build();
  assert.doesNotMatch(p.read("docs/index.md.lp.json"), /hunter2/);
  assert.deepEqual((await p.build({ cached: true })).statuses, ["cached", "cached"]);
});

scenario("--changed runs a page again when the package changes", async (p) => {
  p.write({ ...LIBRARY, "index.js": "export { half } from './lib/half.js';" });
  const page = js("half(4); //=> 2");
  await holds(p, page, 1, { changed: true });
  assert.deepEqual((await p.test({ paths: ["README.md"], changed: true })).statuses, ["cached"]);
  p.edit("lib/half.js", "/ 2", "/ 4");
  assert.deepEqual(verdicts(await p.test({ paths: ["README.md"], changed: true })), [false]);
});

scenario("examples run in the sandbox", async (p) => {
  p.write(LIBRARY);
  const page = block("ts lp", "fs.writeFileSync('made', '');", "twice(2 as number); //=> 4") +
    py("1  # => 1");
  await holds(p, page, 2, { sandbox: true });
  assert.ok(!p.has("made"));
}, ["bwrap", "python3"]);

scenario("the reports have the statement's line and a diff", async (p) => {
  const [wrong] = judged(await check(p, js("1;", "'a'", "  .repeat(2);", "//=> 'a' (why)")));
  const { line, expected, output, diff } = wrong;
  assert.deepEqual({ line, expected, output, diff }, {
    line: 3,
    expected: "'a'",
    output: "'aa'",
    diff: "-'a'\n+'aa'",
  });
  await p.lp(["test", "README.md", "--junit", "report.xml"]);
  assert.match(p.read("report.xml"), /<failure[^]*the result differs from the page/);
});

scenario("text that is hard to parse is an error, and no crash", async (p) => {
  const deep = "[".repeat(50_000);
  const report = await check(p, js(`${deep} //=> 1`) + js(`1; //=> ${deep}`) + js("1; //=> 1"));
  assert.deepEqual(report.statuses, ["failed", "ran", "ran"]);
});
