import { shellQuote } from "../../core/base/text/escape.ts";
import { assert, block, type Project, scenario, sh } from "../support/scenario.ts";
import { onTerminal } from "../support/terminal.ts";
import { check, linesOf, shown, tryUpdate, updated } from "../support/transcripts.ts";

/** What is printed, what the page shows, and what it is to show. */
const MENDS = [
  ["a\nb\nc", "a\nx\nc", "a\nb\nc"],
  ["a\nb\nc", "a\nc", "a\nb\nc"],
  ["a\nc", "a\nb\nc", "a\nc"],
  ["1\n2\n3\n4", "1\n...\n40", "1\n...\n4"],
  ["1\n2\n3\n4", "10\n[...]\n4", "1\n[...]\n4"],
  ["a\nsize: 12\nz\ny", "...\nsize: 11\n...", "...\nsize: 12\n..."],
  ["took 3 ms\nv2\nb", "took ... ms\nv\\d (re)\na", "took ... ms\nv\\d (re)\nb"],
  ["v2", "w\\d (re)", "v2"],
  ["a\nb", "a  # one\nx  # two", "a  # one\nb  # two"],
  ['{"id": "4-2", "name": "new"}', '{"id": "...", "name": "old"}', '{"id": "...", "name": "new"}'],
  ["v2 took 3 ms at 9:30", "v1 took ... ms at …  # x", "v2 took ... ms at …  # x"],
  ["took 3 s", "took ... ms", "took ... s"],
  ["error: no key", "Usage: ...", "error: no key"],
  ["b\na", "a  # one\nb  # two", "b  # two\na  # one"],
  ["c\nb\na 1", "a ...  # one\nb\nc  # three", "c  # three\nb\na ...  # one"],
  ["b\na", "a  # one\nb", "b\na  # one"],
  ["a\tb\nc", "a       b  \nx", "a       b  \nc"],
  ["b", "a\n\n# Next", "b\n\n# Next"],
  ["# b", "# a", "# b"],
  ["a\n# c", "a\n# The author's", "a\n# c\n# The author's"],
  ["( (re) # x", "a", "\\( \\(re\\) [#] x (re)"],
  ["", "a\n\n# Next", "\n# Next"],
  ["$ x\n...", "a", "[$] x (re)\n\\.\\.\\. (re)"],
];

scenario("update rewrites only the lines that are wrong", async (p) => {
  MENDS.forEach(([output], i) => p.write({ [i]: output }));
  const page = (column: number) => shown(...MENDS.flatMap((row, i) => [`$ cat ${i}`, row[column]]));
  assert.equal(await updated(p, page(1)), page(2));
});

scenario("prompts, indent, line ends and a missing last one stay", async (p) => {
  const page = (out: string) =>
    `\ufeff> - x\r\n>\n>   ~~~sh lp\r\n>     (v) $ echo \\\r\n>     > 1\r\n>     ${out}\r\n>   ~~~\n\n<!-- lp -->\n\t% echo 1\n\t${out}`;
  p.write({ "README.md": page("0") });
  assert.equal((await p.lp(["update", "README.md"])).code, 0);
  assert.deepEqual(p.bytes("README.md"), new TextEncoder().encode(page("1")));
});

scenario("output goes below a command that shows none only under --fill or match=exact", async (p) => {
  const page = (header: string, ...out: string[]) =>
    block(`console lp ${header}`, "$ echo a", ...out, "", "# Next", "$ true", "$ echo $$ # lp: match=any");
  assert.equal(await updated(p, page("")), page(""));
  assert.equal(await updated(p, page(""), { fill: true }), page("", "a"));
  assert.equal(await updated(p, page("match=exact")), page("match=exact", "a"));
});

scenario("under match=unordered, the page's order stays", async (p) => {
  const page = (line: string) => block("console lp match=unordered", "$ seq 3", "3", line, "1");
  assert.equal(await updated(p, page("7")), page("2"));
});

scenario("output that holds a fence gets a longer one around it", async (p) => {
  p.write({ out: "```\n````js\n" });
  assert.equal(
    await updated(p, shown("$ cat out", "x")),
    linesOf("`````console lp", "$ cat out", "```", "````js", "`````", ""),
  );
});

scenario("what could not start or timed out is never written in, and other failures are named", async (p) => {
  p.write({ plain: "" });
  for (const cmd of ["no-such-program", "./plain", "echo a; sleep 30 # lp: timeout=0.2"]) {
    for (
      const page of [
        shown(`$ ${cmd}`, "old"),
        shown(`$ ${cmd}`),
        block("bash lp shown=next", cmd) + block("", "x"),
      ]
    ) {
      const { ok, text, messages } = await tryUpdate(p, page, { fill: true });
      assert.deepEqual([ok, text], [false, page]);
      assert.match(messages, /^README.md:2: .*(exit code 12[67]|time)/);
    }
  }
  const { ok, text, messages } = await tryUpdate(p, shown("$ true", "$ echo no; (exit 3)", "yes"));
  assert.deepEqual([ok, text], [true, shown("$ true", "$ echo no; (exit 3)", "no")]);
  assert.match(messages, /^README.md:3: .*exit code 3/);
});

scenario("an update never leaves a failure that the page does not show", async (p) => {
  for (const lines of [["$ echo no; false", "yes", "..."], ["$ echo no; false # lp: exit=0", "yes"]]) {
    const { ok, text } = await tryUpdate(p, shown(...lines));
    assert.deepEqual([ok, text], [false, shown(...lines)]);
  }
});

scenario("a page with an error is left as it was", async (p) => {
  for (
    const fault of [
      "<!-- lp -->\n",
      shown("$ true", "( (re)"),
      shown("$ if"),
      block("bash lp shown=next", ":"),
    ]
  ) {
    const page = shown("$ echo new", "old") + fault;
    const { ok, text, messages } = await tryUpdate(p, page);
    assert.deepEqual([ok, text], [false, page]);
    assert.match(messages, /^README.md:[678]: /);
  }
});

scenario("--check names a lie, and writes nothing", async (p) => {
  const page = shown("$ echo new", "old");
  const { ok, text, messages } = await tryUpdate(p, page, { check: true });
  assert.deepEqual([ok, text], [false, page]);
  assert.match(messages, /README.md:3: .*out of date/);
});

scenario("shown=next spares a block that may be another example", async (p) => {
  const page = (...lines: string[]) =>
    block("bash lp shown=next", "seq 2") + "Text\n\n" + block("js", ...lines);
  for (const old of [[], ["x"], ["x", "y", "2"]]) {
    assert.equal(await updated(p, page(...old)), page("1", "2"));
  }
  for (const old of [["x", "y"], ["x", "", "y"], ["# x", "y"]]) {
    const { ok, text, messages } = await tryUpdate(p, page(...old));
    assert.deepEqual([ok, text], [false, page(...old)]);
    assert.match(messages, /--fill/);
    assert.equal(await updated(p, page(...old), { fill: true }), page("1", "2"));
  }
  assert.equal((await tryUpdate(p, page("x", "# y"))).text, page("x", "# y"));
});

const THREE = (...out: string[]) => shown(...out.flatMap((line, i) => [`$ echo ${i}`, line]));

async function answering(p: Project, answers: string, page = THREE("a", "b", "c")) {
  p.write({ "README.md": page });
  const lp = [...p.command(), "update", "--interactive", "README.md"].map(shellQuote).join(" ");
  return { ...await p.run(["bash", "-c", `printf '${answers}' | ${lp}`]), text: p.read("README.md") };
}

scenario("--interactive shows each diff, and takes piped answers", async (p) => {
  const some = await answering(p, "y\\nn\\ny\\n");
  assert.deepEqual([some.code, some.text], [1, THREE("0", "b", "2")]);
  assert.match(some.stdout + some.stderr, /-a\s+\+0[^]*-b\s+\+1[^]*-c\s+\+2/);
  const all = await answering(p, "a\\n");
  assert.deepEqual([all.code, all.text], [0, THREE("0", "1", "2")]);
  assert.equal((await answering(p, "y\\nq\\ny\\n")).text, THREE("0", "b", "c"));
  assert.equal((await answering(p, "")).text, THREE("a", "b", "c"));
  const next = (...lines: string[]) => block("bash lp shown=next", "echo 1") + block("", ...lines);
  assert.equal((await answering(p, "y\\n", next("x", "y"))).text, next("1"));
});

scenario("on a terminal, diffs are coloured and --interactive asks", async (p) => {
  p.write({ "README.md": THREE("a", "b") });
  const tested = onTerminal(p, ["test", "README.md"], { NO_COLOR: "" });
  await tested.see(/ended with 1/);
  assert.match(tested.raw(), /README.md:2[^]*\x1b\[31m *-a[^]*\x1b\[32m *\+0[^]*README.md:4/);
  const { see, type } = onTerminal(p, ["update", "--interactive", "README.md"]);
  await see(/-a\s+\+0[^]*\?/);
  type("n\r");
  await see(/-b\s+\+1[^]*\?/);
  type("y\r");
  await see(/ended with 1/);
  assert.equal(p.read("README.md"), THREE("a", "1"));
});

const region = (header: string, cmd: string, ...lines: string[]) =>
  block(`bash lp ${header}`, cmd).trimEnd() +
  linesOf("", "<!-- lp:output -->", "```text", ...lines, "```", "<!-- lp:end -->");

scenario("regions take line wildcards, patterns and match, and update keeps them", async (p) => {
  const cases: [header: string, cmd: string, old: string[], mended?: string[]][] = [
    ["", "seq 9", ["\\d (re)", "...", "9"]],
    ["", "seq 9", ["\\d (re)", "...", "90"], ["\\d (re)", "...", "9"]],
    ["", "echo abc", ["a..."], ["abc"]],
    ["", "echo a", ["a # b"], ["a"]],
    ["", "seq 1; echo '# 2'", ["1", "# 3"], ["1", "# 2"]],
    ["match=unordered", "seq 2", ["2", "1"]],
    ["match=any", "echo $$", ["1"]],
    ["match=exact", "seq 2", ["..."], ["1", "2"]],
  ];
  for (const [header, cmd, old, mended] of cases) {
    const page = region(header, cmd, ...old);
    const { ok, warnings } = await check(p, page);
    assert.deepEqual([ok, warnings.map(({ line }) => line)], [true, mended ? [4] : []], page);
    assert.equal(await updated(p, page), region(header, cmd, ...mended ?? old));
  }
  assert.deepEqual((await check(p, sh("echo no region"))).warnings, []);
});

scenario("indented code that would be left empty is not updated", async (p) => {
  const page = block("bash lp shown=next", "true") + "Text\n\n    old\n\n" + block("js", "other()");
  const { ok, text, messages } = await tryUpdate(p, page);
  assert.deepEqual([ok, text], [false, page]);
  assert.match(messages, /^README.md:2: .*Put it in a fence/);
});

scenario(
  "output that looks like a command's own parameters is written so that it stays output",
  async (p) => {
    const page = (line: string) => shown("$ printf '# lp%s exit=3\\n' :", line);
    assert.equal(await updated(p, page("old")), page("[#] lp: exit=3 (re)"));
  },
);
