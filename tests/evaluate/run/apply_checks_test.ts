import { BUILT_IN_MODES, BUILT_IN_NAMES } from "../../../core/model/built_in_modes.ts";
import { tryPages } from "../../support/try_pages.ts";
import { assert, block, scenario, sh } from "../../support/scenario.ts";

/** Each gives the word "hello". */
const MODES: Record<string, (checks: string) => string> = {
  "bash": (checks) => block(`bash lp ${checks}`, "echo hello"),
  "a session": (checks) => block(`bash lp tty ${checks}`, "echo hello"),
  "a transcript": (checks) => block(`console lp ${checks}`, "$ echo hello", "hello"),
  "a Python transcript": (checks) => block(`python lp ${checks}`, ">>> print('hello')", "hello"),
  "python": (checks) => block(`python lp:python ${checks}`, "print('hello')"),
  "ts": (checks) => block(`ts lp:ts ${checks}`, "console.log('hello')"),
  "show_file": (checks) => `\`lp:show_file fn=hello.txt ${checks}\`\n`,
  "a pipe": (checks) => block(`bash lp:bash|make_file fn=out.txt ${checks}`, "echo hello"),
  "a plugin that declares": (checks) => block(`text lp:declares ${checks}`, "hello"),
};
const WRONG = [
  "asserts=nope",
  "asserts=nope asserts=hello",
  "assert=nope asserts=hello",
  "expect=nope",
  "expect=nope expect=hello",
  "exit=1",
  "exit=1 exit=0",
];
const RIGHT = ["asserts=hel assert='llo or x' expect=hello exit=0"];

for (const [name, page] of Object.entries(MODES)) {
  scenario(`every check counts in ${name}`, async (p) => {
    p.write({
      "hello.txt": "hello",
      "lp_plugins/declares.ts": "export const honours = [], run = (cmd) => cmd;",
    });
    const ends = await tryPages(p, [...WRONG, ...RIGHT].map(page));
    assert.deepEqual([...WRONG, ...RIGHT].filter((_, i) => !ends[i].error), RIGHT, ends.at(-1)!.error);
  }, ["python3"]);
}

scenario("a mode without exit codes refuses exit before it acts, and passes over a default", async (p) => {
  const modes = BUILT_IN_NAMES.filter((mode) => !BUILT_IN_MODES[mode].appliesChecks?.includes("exit"));
  for (
    const { error } of await tryPages(
      p,
      modes.map((mode) => block(`text lp:${mode} exit=1 fn=made`, "x")),
    )
  ) {
    assert.match(error, /Cannot check exit=1: the mode "\w+" has no exit code/);
  }
  assert.ok(!p.has("made"));
  p.remove("docs");
  await p.expect(
    "`lp:page exit=1 expect=nope`\n\n" + block("text lp:make_file fn=a", "x") +
      block("ts lp:ts", "console.log(1)"),
    ["x", "1"],
  );
});

scenario("a plugin that declares nothing keeps exit and expect for itself", async (p) => {
  p.write({ "lp_plugins/own.ts": "export const run = (_, kw) => `${kw.exit} ${kw.expect}`;" });
  await p.expect("`lp:own exit=3 expect=rain`", ["3 rain"]);
});

scenario("a script's exit code is checked, and its error shown on purpose", async (p) => {
  await p.expect(
    block("python lp:python exit=1", "print('a', end=''); int('seven')") +
      block("python lp:python exit=3", "raise SystemExit(3)") +
      block("ts lp:ts exit=1", "throw new Error('meant')") +
      block("bash lp:bash|python exit=2", "echo 'print(5)'; exit 2"),
    [/^a\nTraceback[^]*ValueError/, "", /Error: meant/, "5"],
  );
  await p.refuse(block("python lp:python exit=2", "int('seven')"), /ValueError/);
  await p.refuse(block("python lp:python exit=any timeout=0.2", "while True: pass"), /timed out/);
}, ["python3"]);

const COMMENTS: [string, (word: string) => string][] = [
  ["below its statement", (word) => sh("echo a", `# lp: asserts=${word}`, "echo b")],
  ["above the first", (word) => sh(`# lp: asserts=${word}`, "echo a", "echo b")],
  ["after an empty line", (word) => sh("echo b", "", `# lp: asserts=${word}`, "echo a")],
  ["at the end", (word) => sh("echo a", "", `# lp: asserts=${word}`)],
  ["below a compound command", (word) => sh("if true; then", "  echo a", "fi", `# lp: asserts=${word}`)],
  [
    "inside one",
    (word) => sh("for x in a; do", `  # lp: asserts=${word}`, "  echo $x # lp: asserts=a", "done"),
  ],
  ["in a list", (word) => sh(`[{"cmd": "echo a # lp: asserts=${word}", "asserts": "a"}]`)],
  [
    "in a REPL",
    (word) =>
      block(
        "bash lp tty timeout=20",
        "python3 -q # lp: expect='>>> '",
        "chr(97)",
        `# lp: expect='>>> ' asserts=${word}`,
      ),
  ],
  ["in a transcript", (word) => block("console lp", "$ echo a", `# lp: asserts=${word}`, "a")],
  [
    "in Python",
    (word) => block("python lp:python", "'# lp: asserts=x'", `print('a')  # lp: asserts=${word}`),
  ],
  [
    "in TypeScript",
    (word) => block("ts lp:ts", "`// lp: asserts=x`;", `console.log('a'); // lp: asserts=${word}`),
  ],
];

scenario("a # lp: comment is applied wherever it stands", async (p) => {
  const ends = await tryPages(p, COMMENTS.flatMap(([, page]) => [page("a"), page("b")]));
  COMMENTS.forEach(([name], i) => {
    assert.equal(ends[2 * i].error, "", name);
    assert.match(ends[2 * i + 1].error, /expected "b"/, name);
  });
}, ["python3"]);

scenario("a check with nothing to be about is an error", async (p) => {
  const pages = [
    sh("# lp: asserts=a"),
    sh("# a remark # lp: asserts=a", "echo a"),
    sh("wait 0.01 # lp: exit=1"),
    sh("exit 0", "echo a # lp: asserts=a"),
    block("bash lp tty", "echo up; sleep 30 # lp: expect=up exit=1"),
    block("console lp", "$ echo a", "a", "# lp: asserts=a"),
  ];
  for (const { error } of await tryPages(p, pages)) assert.match(error, /Cannot check|belongs to no command/);
  p.remove("docs");
  await p.expect(sh("# lp: don't mind this", "echo a"), ["a"]);
});

scenario("what was meant to run gets a warning, and text that shows it on purpose none", async (p) => {
  const meant: [string, number, RegExp][] = [
    ["```text\nopen\n\n" + sh("echo a"), 1, /never closed/],
    ["````\nopen\n\n`lp:bash body=ls`\n", 1, /never closed/],
    ["~~~text\nopen\n\n" + sh("echo a") + "~~~sh\nb\n~~~\n", 1, /never closed/],
    ["```text lp:make_file fn=a\nopen\n\n" + sh("echo a"), 1, /never closed/],
    ["\n" + block("bash asserts=a", "echo a"), 2, /put "lp"/],
    [block('sh title="a b" hide_cmd', "echo a"), 1, /put "lp"/],
    ["- `lp:bash body=ls`\n", 1, /list item/],
    [sh(), 1, /no body/],
    ["`lp:python`\n", 1, /no body/],
    ["Text\n\n<!-- lp:output -->\n" + block("text", "a") + "<!-- lp:end -->\n", 3, /no block/],
    [sh("true", "no-such-tool | cat"), 3, /"no-such-tool" was not found/],
    [sh("echo a | ./no-such-tool | cat"), 2, /not found/],
    [sh("echo $(no-such-tool)"), 2, /not found/],
    [block("bash lp tty", "sh -c 'no-such-tool | cat'"), 2, /not found/],
    [block("console lp", "$ no-such-tool | cat"), 2, /not found/],
    [sh("if true; then A=1 ./no-such-tool | cat; fi"), 2, /not found/],
    [block("bash lp pre='no-such-tool | cat'", "true"), 1, /"no-such-tool" in pre was not found/],
    [block("bash lp tty post='no-such-tool|cat'", "true"), 1, /"no-such-tool" in post was not found/],
    [sh("true # lp: pre='no-such-tool | cat'"), 1, /"no-such-tool" in pre was not found/],
    [sh("bash setup.sh"), 2, /"frobnicate" was not found/],
    [sh("env no-such-tool | cat"), 2, /"no-such-tool" was not found/],
    [sh("echo a | xargs -n1 no-such-tool | cat"), 2, /not found/],
    [block("bash lp:exec", "no-such-tool | cat"), 1, /not found/],
    [block("sh lp:exec", "A=1 no-such-tool | cat"), 1, /not found/],
    [block("bash lp shown=next", "no-such-tool | cat") + block("", "..."), 2, /not found/],
    [block("sh lp:exec shown=next", "no-such-tool | cat") + block("", "..."), 1, /not found/],
    [block("python lp:python", "import os", "os.system('no-such-tool -v | cat')"), 1, /not found/],
    [block("python lp:exec", "import os", "os.system('no-such-tool | cat')"), 1, /not found/],
  ];
  const right = [
    "````markdown\n" + sh("echo a") + "````\n",
    "```\n ```bash lp\n echo a\n ```\n```\n",
    block('python title="asserts=a" session=s timeout=3 exec=on', "1"),
    "- `lp:mermaid`\n- `lp:kroki`\n",
    "`lp:bash new_session=a`\n\n`lp:bash session=a kill_session`\n",
    "Like this:\n\n    <!-- lp:output -->\n\nor `<!-- lp:output -->`.\n",
    sh("cat log"),
    block("bash lp pre='no-such-tool || true' post='cat log'", "true"),
    sh("cat setup.sh old.log"),
    block("python lp:python", "import os", "assert os.system('no-such-tool')"),
    block("bash lp shown=next", "no-such-tool | cat") + block("", "bash: no-such-tool: command not found"),
    sh("env cat no-such-file | cat"),
    block("bash lp exit=any", "no-such-tool | cat"),
    sh("no-such-tool | cat # lp: asserts=['not found']"),
    block("console lp", "$ no-such-tool | cat", "bash: no-such-tool: command not found"),
  ];
  p.write({
    log: "bash: frobnicate: command not found\n",
    "setup.sh": "frobnicate\necho done\n",
    "old.log": "setup.sh: line 1: frobnicate: command not found\n",
  });
  const ends = await tryPages(p, [...meant.map(([page]) => page), ...right]);
  meant.forEach(([page, line, message], i) => {
    assert.deepEqual(ends[i].warnings.map((warning) => warning.line), [line], page);
    assert.match(ends[i].warnings[0].message, message, page);
  });
  right.forEach((page, i) =>
    assert.deepEqual([ends[meant.length + i].error, ends[meant.length + i].warnings], ["", []], page)
  );
}, ["python3"]);

scenario(
  "the prompts of Fedora and macOS make a transcript, so its output is not run",
  (p) =>
    p.expect(
      block("console lp", "[me@box my dir]$ echo pwd", "pwd") +
        block("console lp", "me@box ~ % echo pwd", "pwd"),
      ["pwd", "pwd"],
    ),
);

scenario("stray words and near misses get notes, which never fail", async (p) => {
  const ends = await tryPages(p, [
    block("bash lp asserts=hello big world silent", "echo hello"),
    sh("echo hello # lp: expect=hello world"),
    "<!-- lp: silnt -->\n" + block("bash", "echo a"),
    block("bash lp asserts=hello silent", "echo hello"),
  ], { strict: true });
  assert.deepEqual(ends.map(({ notes, warnings }) => [notes.length, warnings.length]), [[1, 0], [1, 0], [
    1,
    0,
  ], [0, 0]]);
  assert.match(ends[0].notes[0].message, /asserts="hello big world"/);
});

scenario("a cached result gives its run's warnings and notes, at today's lines", async (p) => {
  const page = block("bash lp eval=on_change session=s", "echo >> runs", "false", "echo a # lp: asserts=a b");
  p.write({ "docs/index.md": page });
  await p.build();
  p.write({ "docs/index.md": "\n\n" + page });
  const { ok, statuses, warnings, notes } = await p.test({ strict: true });
  assert.deepEqual([ok, statuses, warnings[0].line, notes[0].line, p.runs("runs")], [
    false,
    ["cached"],
    5,
    6,
    1,
  ]);
});

scenario("a second condition is tried on the cached result", async (p) => {
  p.write({ "docs/index.md": block("bash lp eval=on_change asserts=b", "echo ab") });
  await p.build();
  p.edit("docs/index.md", "asserts=b", "asserts=a asserts=b");
  assert.deepEqual((await p.test()).statuses, ["cached"]);
  p.edit("docs/index.md", "asserts=a", "asserts=c");
  assert.match((await p.test()).messages, /expected "c"/);
});

scenario("under --cached, a block without a result is told, unless its page skips it", async (p) => {
  p.write({
    "docs/index.md": sh("echo a") + block("bash lp skip_this", "echo b") +
      block("bash lp eval=never", "echo c"),
  });
  for (const options of [{ cached: true }, { noExec: true }]) {
    assert.deepEqual((await p.test(options)).warnings.map(({ line }) => line), [1]);
  }
});
