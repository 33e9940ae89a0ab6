// Pages with a slip in their markup: lp must say so, run no prose, and delete none.
import * as fc from "npm:fast-check@5.0.1";
import { assert, block, scenario } from "../support/scenario.ts";
import { check, fails, holds, linesOf, shown, tryUpdate } from "../support/transcripts.ts";

const PROSE = "\n## Next\n\ntouch ran\n\n";
const UNCLOSED: Record<string, [page: string, line: number]> = {
  "a transcript above a fence with a language": [
    "```console lp\n$ touch ran\n" + PROSE + block("js", "mine()"),
    1,
  ],
  "a transcript above a fence without one": ["```console lp\n$ touch ran\n" + PROSE + block("", "mine()"), 1],
  "a transcript above a fence in a list item": [
    "```console lp\n$ touch ran\n" + PROSE + "- ```js\n  a()\n  ```\n",
    1,
  ],
  "a transcript above a longer fence": [
    "```console lp\n$ touch ran\n" + PROSE + "````\n```js\na\n```\n````\n",
    1,
  ],
  "a transcript that tildes close": ["```console lp\n$ touch ran\n~~~\n" + PROSE + shown("$ true"), 1],
  "a transcript below a comment": [
    "<!-- lp -->\n```console\n$ touch ran\n" + PROSE + block("js", "mine()"),
    2,
  ],
  "a script": ["```bash lp\ntrue\n" + PROSE + block("js", "mine()"), 1],
  "the output of shown=next": [
    block("bash lp shown=next", "echo a") + "```text\na\n" + PROSE + block("js", "a"),
    5,
  ],
  "that output at the end of the page": [block("bash lp shown=next", "echo a") + "```text\na\n" + PROSE, 5],
  "the output in a region": [
    block("bash lp", "echo a") + "<!-- lp:output -->\n```text\na\n<!-- lp:end -->\n" + PROSE +
    "`lp:bash body='echo b'`\n<!-- lp:output -->\n```text\nb\n```\n<!-- lp:end -->\n",
    6,
  ],
};
for (const [name, [page, line]] of Object.entries(UNCLOSED)) {
  scenario(`a missing closing line is an error at its fence: ${name}`, async (p) => {
    const { ok, errors, text } = await tryUpdate(p, page, { fill: true });
    assert.equal(ok, false);
    assert.equal(errors[0].line, line);
    assert.match(errors[0].message, /never closed/);
    assert.equal(text, page);
    assert.ok(!p.has("ran"));
  });
}

scenario("an unmarked transcript without its closing line fails alone", async (p) => {
  const page = block("console", "$ echo a", "a") + "```console\n$ touch ran\n" + PROSE +
    block("js", "mine()");
  const { statuses, messages, text } = await tryUpdate(p, page, { transcripts: true });
  assert.deepEqual(statuses, ["ran", "failed"]);
  assert.match(messages, /:6: .*never closed/);
  assert.equal(text, page);
  assert.ok(!p.has("ran"));
});

scenario("fences that are shown on purpose are no sign of a missing line", async (p) => {
  p.write({ "a.md": "```js\n\na\n```\n" });
  await holds(p, linesOf("````console lp", "$ cat a.md", "```js", "", "a", "```", "````"));
  await holds(p, shown("$ head -1 a.md", "```js"));
  await holds(p, shown("$ echo a", "a") + "Text\n\n```\nnever closed\n");
});

scenario("a make_file comment right above a code block empties no file", async (p) => {
  p.write({ "config.yml": "mine\n" });
  for (const mark of ["<!-- lp:make_file fn=config.yml -->\n", "`lp:make_file fn=config.yml`\n\n"]) {
    await fails(p, mark + block("yaml", "a: 1"), /:1: .*"lp: mode=make_file fn=config.yml"/);
    assert.equal(p.read("config.yml"), "mine\n");
  }
  assert.ok((await check(p, "<!-- lp: mode=make_file fn=config.yml -->\n" + block("yaml", "a: 1"))).ok);
  assert.equal(p.read("config.yml"), "a: 1\n");
});

scenario("a comment whose mode ignores the code block below it gets a warning", async (p) => {
  p.write({ "a.txt": "new\n" });
  for (const header of ["lp:show_file fn=a.txt", "lp: mode=show_file fn=a.txt"]) {
    const { warnings } = await check(p, `<!-- ${header} -->\n` + block("text", "old"));
    assert.match(warnings[0].message, /shown=next/);
  }
  const following = (text: string) => "<!-- lp:show_file fn=a.txt shown=next -->\n" + block("text", text);
  await fails(p, following("old"), /differs/);
  assert.deepEqual((await holds(p, following("new"))).warnings, []);
});

scenario("root's prompts are prompts in a marked block only", async (p) => {
  p.write({ steps: "touch ran\n" });
  for (
    const prompt of [
      "root@box:~# ",
      "[root@box etc]# ",
      "root@box:/My Files# ",
      "(venv) root@box:/# ",
      "bash-5.2# ",
    ]
  ) {
    const lines = [prompt + "cat steps", "touch ran", prompt + "echo a$ b", "a$ b"];
    assert.deepEqual((await holds(p, shown(...lines))).verdicts, [true, true], prompt);
    const unmarked = await check(p, block("console", ...lines.slice(0, 2)), { transcripts: true });
    assert.deepEqual(unmarked.blocks, [], prompt);
  }
  assert.ok(!p.has("ran"));
});

scenario("a console block that starts with a bare # stays a script, with a note", async (p) => {
  const { outputs, notes } = await check(p, shown("# cat steps", "echo a"));
  assert.deepEqual(outputs, ["a"]);
  assert.match(notes[0].message, /transcript prompt='#'/);
});

scenario("a mark that lp does not act on gets a warning", async (p) => {
  const example = "$ echo a\nb\n```\n";
  const pages: [string, number][] = [
    ["```console {1,2} lp\n" + example, 1],
    ["```console,lp\n" + example, 1],
    ["```console showLineNumbers copy lp:bash\n" + example, 1],
    ["```{.console .lp}\n" + example, 1],
    ["Text\nRun this: <!-- lp -->\n```console\n" + example, 2],
    ["<!-- lp: tty --> Run this:\n```console\n" + example, 1],
    ["## Run <!-- lp:bash body=ls -->\n", 1],
    ["{/* lp */}\n```console\n" + example, 1],
    ["Term\n:   ```console lp\n    $ echo a\n    b\n    ```\n", 2],
    ["Text\n\n    <!-- opens a comment\n\n```console lp\n" + example + "\n    closes it -->\n", 5],
  ];
  for (const [page, line] of pages) {
    assert.deepEqual((await check(p, page)).warnings.map((each) => each.line), [line], page);
  }
  const empty = await check(p, "$ echo a\nb\n", { file: "a.t" });
  assert.match(empty.warnings[0].message, /no command/);
});

scenario("text about marks gets no warning", async (p) => {
  const pages = [
    "Write `<!-- lp -->` or `` ```bash lp ``.\n",
    "A span may `go on\nwith <!-- lp -->` in the next line.\n",
    "Open it with ```bash lp and go on.\n",
    "Text <!-- lp is neat --> and <!--\n```bash lp\nold\n```\n-->\n",
    block("text How to use lp", "a") + block('sh title="a lp b"', "a") + block("bash lp=False", "a"),
    "!!! note\n\n    <!--\n    ```bash lp\n    false\n    ```\n    -->\n",
  ];
  for (const page of pages) assert.deepEqual((await check(p, page)).warnings, [], page);
});

/** Every line of output has "out" in it, and every other line is the author's. */
const PIECES: ((n: number, marker: string) => string[])[] = [
  (n, marker) => [`${marker}console lp`, `$ echo out ${n}`, `out ${n}`, marker],
  (n, marker) => ["<!-- lp -->", marker, `$ echo out ${n}`, `out ${n}`, marker],
  (
    n,
    marker,
  ) => [
    `${marker}sh lp shown=next`,
    `echo out ${n}`,
    marker,
    "",
    `It gives ${n}:`,
    "",
    marker,
    `out ${n}`,
    marker,
  ],
  (
    n,
    marker,
  ) => [
    `${marker}sh lp`,
    `echo out ${n}`,
    marker,
    "<!-- lp:output -->",
    "```text",
    `out ${n}`,
    "```",
    "<!-- lp:end -->",
  ],
  (
    n,
  ) => [
    `\`lp:bash body='echo out ${n}'\``,
    "<!-- lp:output -->",
    "```text",
    `out ${n}`,
    "```",
    "<!-- lp:end -->",
  ],
  (n, marker) => [`${marker}js`, `: first ${n}`, `: second ${n}`, marker],
  (n, marker) => [marker, `: first ${n}`, `: second ${n}`, marker],
];
const CONTAINERS: ((lines: string[]) => string[])[] = [
  (lines) => lines,
  (lines) => lines,
  (lines) => ["1. An item:", "", ...lines.map((line) => line && "   " + line)],
  (lines) => lines.map((line) => `> ${line}`.trimEnd()),
];
const section = fc.record({
  piece: fc.nat(PIECES.length - 1),
  container: fc.nat(CONTAINERS.length - 1),
  marker: fc.constantFrom("```", "```", "```", "~~~", "````"),
  isTight: fc.boolean(),
});

const indexesOf = (lines: string[], pattern: RegExp) =>
  [...lines.keys()].filter((i) => pattern.test(lines[i]));
const DAMAGES: Record<
  string,
  [target: RegExp, damage: (lines: string[], at: number, to: number) => string[]]
> = {
  "a fence line is dropped": [/^[ >]*(`{3,}|~{3,})$/, (lines, at) => lines.toSpliced(at, 1)],
  "a fence changes its kind": [
    /```|~~~/,
    (lines, at) => lines.with(at, lines[at].replace(/[`~]/g, (sign) => sign === "`" ? "~" : "`")),
  ],
  "a marker moves": [
    /<!-- lp/,
    (lines, at, to) => lines.toSpliced(at, 1).toSpliced(to % lines.length, 0, lines[at]),
  ],
};

for (const [name, [target, damage]] of Object.entries(DAMAGES)) {
  scenario(`update removes only output when ${name}`, async (p) => {
    let damaged = 0;
    const property = fc.asyncProperty(
      fc.array(section, { minLength: 2, maxLength: 4 }),
      fc.nat(),
      fc.nat(),
      async (sections, which, to) => {
        const right = sections.flatMap(({ piece, container, marker, isTight }, n) => [
          `The paragraph number ${n}:`,
          ...isTight ? [] : [""],
          ...CONTAINERS[container](PIECES[piece](n, marker)),
          "",
        ]);
        const targets = indexesOf(right, target);
        if (!targets.length) return;
        damaged++;
        const lines = damage(right, targets[which % targets.length], to);
        const after = (await tryUpdate(p, lines.join("\n"))).text.split("\n");
        // lp's own markers, and the fences around output, are not the author's text.
        const own = lines.filter((line) => !/^[ >]*(out \d|<!-- lp.*|[`~]*(text)?)$/.test(line));
        assert.deepEqual(own.filter((line) => !after.includes(line)), [], lines.join("\n"));
      },
    );
    await fc.assert(property, { seed: 27, numRuns: Number(Deno.env.get("LP_FUZZ_RUNS") ?? 80) });
    assert.ok(damaged > 0);
  });
}
