import { list, test } from "../../mod.ts";
import { assert, block, type Project, scenario, sh, viewsOf } from "../support/scenario.ts";

const shown = (...lines: string[]) => block("console lp", ...lines);

async function statesOf(p: Project, files: Record<string, string>, paths = Object.keys(files)) {
  p.write(files);
  const { examples, errors } = await list(p.optionsWith({ paths }));
  assert.deepEqual(errors, []);
  return examples.map(({ state }) => state).join(" ");
}

const PAGES: [name: string, page: string, states: string][] = [
  ["a transcript with output", shown("$ echo a", "a"), "checked"],
  ["a transcript without output", shown("$ true", "# A comment is no output."), "runs"],
  ["match=any", block("console lp match=any", "$ date", "today"), "runs"],
  ["match=exact without output", block("console lp match=exact", "$ true"), "checked"],
  [
    "result comments",
    ["1; //=> 1", "assert(1);", "let a;"].map((line) => block("js lp", line)).join("") +
    block("js lp match=any", "1; //=> 1"),
    "checked checked runs runs",
  ],
  ["a script", sh("true"), "runs"],
  ["asserts", block("bash lp asserts=a", "echo a") + sh("echo a # lp: asserts=a"), "checked checked"],
  ["exit codes", block("bash lp exit=1", "false") + block("bash lp exit=any", "false"), "checked runs"],
  ["shown=next", block("bash lp shown=next", "echo a") + block("console", "$ a"), "checked other"],
  [
    "a region",
    "```bash lp\necho a\n```\n<!-- lp:output -->\n```console\n$ echo a\na\n```\n<!-- lp:end -->\n",
    "checked",
  ],
  ["a diagram", block("mermaid lp:mermaid", "graph TD; a-->b"), "other"],
  [
    "skipped blocks",
    ["skip_this", "eval=never", "if=false"].map((each) => block(`bash lp ${each}`, "a")).join(""),
    "skipped skipped skipped",
  ],
  ["a skipped page", "`lp:page skip_below`\n\n" + block("sh", "make") + block("json", "1"), "skipped other"],
  [
    "unmarked transcripts",
    block("", "$ ls") + block("pycon", ">>> 1", "1") + "Text\n\n    $ ls\n",
    "unchecked unchecked unchecked",
  ],
  [
    "unmarked scripts",
    block("sh", "make") + block("sh", "# nothing") + block("console", "output"),
    "unchecked other other",
  ],
  [
    "unmarked code",
    block("js", "1; //=> 1") + block("js", "f();") + block("py", "1  #=> 1"),
    "unchecked other unchecked",
  ],
  [
    "examples",
    "`lp:page examples`\n\n" + block("js", "const a = 1;") + block("js", "f();") + block("js", "a; //=> 1"),
    "runs other checked",
  ],
  [
    "a tutorial",
    "`lp:page tutorial`\n\n" + block("sh", "echo a") + block("text", "a") + block("js", "f()"),
    "checked other other",
  ],
  [
    "CRLF and a BOM",
    "\ufeff" + (shown("$ echo a", "a") + block("sh", "make")).replaceAll("\n", "\r\n"),
    "checked unchecked",
  ],
];
for (const [name, page, states] of PAGES) {
  scenario(
    `list gives the states of ${name}`,
    async (p) => assert.equal(await statesOf(p, { "a.md": page }), states),
  );
}

scenario("a parser decides whether unmarked code states a result", async (p) => {
  const page = block("js", "f(1);", "// 'on the next line'") + block("js", 'f("//=> in a string");') +
    block("js", "f(1) //=> 1", "… no JavaScript") + block("js", "f(1); // lp: timeout=soon");
  assert.equal(await statesOf(p, { "a.md": page }), "unchecked other unchecked other");
});

scenario("list reads every format", async (p) => {
  assert.equal(
    await statesOf(p, { "a.mdx": shown("$ echo a", "a") + block("sh", "make") }),
    "checked unchecked",
  );
  assert.equal(await statesOf(p, { "a.t": "  $ true\n" }), "checked");
  assert.equal(await statesOf(p, { "a.txt": ">>> 1\n1\n" }), "checked");
  const rst = ".. doctest:: a, b\n\n   >>> 1\n   1\n\n.. code-block:: sh\n\n   make\n";
  assert.equal(await statesOf(p, { "a.rst": rst }), "checked unchecked");
  const js = "/**\n * @example\n * one(); //=> 1\n */\nexport const one = () => 1;\n";
  assert.equal(await statesOf(p, { "a.js": js }), "checked");
}, ["python3"]);

scenario("the examples of a source file that lp test would pass over are unchecked", async (p) => {
  const files = {
    "a.md": shown("$ echo a", "a"),
    "m.py": 'open("ran", "w")\ndef f():\n    """\n    >>> 1\n    1\n    """\n',
  };
  assert.equal(await statesOf(p, files, ["."]), "checked unchecked");
  assert.equal(await statesOf(p, files, ["m.py"]), "checked");
  assert.equal(await statesOf(p, { "lp.yml": "defaults: { examples: true }" }, ["."]), "checked checked");
  assert.ok(!p.has("ran"));
}, ["python3"]);

scenario("list runs no block, plugin or table of replacements", async (p) => {
  const leavesTrace = 'Deno.writeTextFileSync("ran", "");';
  p.write({
    "lp_plugins/mine.ts": `${leavesTrace} export const run = () => "";`,
    "docs/mdreplace.ts": `${leavesTrace} export const table = {};`,
    "docs/a.md": "`lp:mine`\n\n" + block("bash lp if='touch ran'", "touch ran"),
  });
  const { code, stdout, stderr } = await p.lp(["list"]);
  assert.equal(
    stdout,
    "docs/a.md:1: runs      lp:mine\ndocs/a.md:3: runs      touch ran\n0 of 2 examples checked (0%); 2 run without a check\n",
  );
  assert.equal(stderr, "");
  assert.equal(code, 0);
  assert.ok(!p.has("ran"));
});

scenario("--unchecked keeps the share of all examples, and a page's error fails the listing", async (p) => {
  p.write({ "a.md": shown("$ echo a", "a") + block("sh", "make \x1b[2J") });
  assert.equal(
    (await p.lp(["list", "--unchecked"])).stdout,
    "a.md:6: unchecked make  [2J\n1 of 2 examples checked (50%); 1 unchecked\n",
  );
  p.write({ "b.md": block("bash lp timeout=soon", "true") });
  const { code, stdout } = await p.lp(["list", "--json"]);
  assert.equal(code, 1);
  assert.match(JSON.parse(stdout).errors[0].message, /timeout/);
});

scenario("skip_this takes a reason, and its flags mean what they did", async (p) => {
  const values = ['"needs a cloud"', "true", "yes", "1", "false", "no", "0", '""', '"False"'];
  p.write({ "a.md": values.map((value) => block(`bash lp skip_this=${value}`, "true")).join("") });
  const { statuses, blocks } = await p.test();
  assert.deepEqual(statuses, [...Array(4).fill("skipped"), ...Array(5).fill("ran")]);
  assert.equal(blocks[0].reason, 'skip_this="needs a cloud"');
  assert.equal((await list(p.optionsWith())).examples[0].reason, "needs a cloud");
  for (const typo of ["flase", "fals", "2"]) {
    await p.refuse(block(`bash lp skip_this=${typo}`, "true"), /Cannot use skip_this/);
  }
});

scenario("--require-all fails on an unchecked example, and on a run without any", async (p) => {
  const run = async (page: string) => {
    p.write({ "a.md": page });
    return viewsOf(await test({ ...p.optionsWith(), requireAll: true }));
  };
  assert.match(
    (await run(sh("true") + block("sh", "make"))).messages,
    /^a\.md:5: This example is not checked/,
  );
  assert.match((await run(block("json", "1"))).messages, /Found no example/);
  assert.ok((await run(sh("true") + '<!-- lp: skip_this="slow" -->\n' + block("sh", "make"))).ok);
});
