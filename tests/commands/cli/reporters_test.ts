import markdownIt from "markdown-it";
import { markdownSummaryOf } from "../../../core/write/report/markdown_summary.ts";
import { assert, block, count, scenario, sh } from "../../support/scenario.ts";

const shown = (...lines: string[]) => block("console lp", ...lines);
const FAILED_IMPORT = block(
  "pycon lp",
  ">>> import no_such_module as np",
  ">>> a = np.zeros(1)",
  ">>> print(a, typo)",
  ">>> typo",
  ">>> 1 + 1",
  "3",
) + block("pycon lp", ">>> np.ones(1)");

scenario(
  "--reporter unix prints one line for each problem, with paths from the current folder",
  async (p) => {
    p.write({
      "lp.yml": "",
      "docs/a.md": shown("$ echo 'b.c:1: a'", "b") + block("bash lp timout=1", "true", "echo oops; false"),
    });
    const { code, stdout, stderr } = await p.lp(["test", "--reporter", "unix"], { cwd: "docs" });
    assert.deepEqual(stdout.split("\n"), [
      "a.md:2:1: error: the output differs from the page: expected 'b', got 'b.c:1: a'",
      "a.md:8:1: error: exit code 1. If that is intended, add exit=1 | oops",
      'a.md:6:1: warning: Unknown parameter "timout". Did you mean "timeout"?',
      "",
    ]);
    // An editor reads both streams.
    assert.doesNotMatch(stderr, /a\.md:\d/);
    assert.equal(code, 1);
    assert.match(
      (await p.lp(["test", "none.md", "--reporter", "unix"])).stdout,
      /^lp: error: Cannot find "none\.md"/,
    );
  },
);

scenario("Vim's :make finds the place of a failure, and of nothing else", async (p) => {
  p.write({ "my page.md": shown("$ echo 'b.c:1: a'", "b") });
  p.program("lp", `exec ${p.command().join(" ")} "$@"`);
  const places = "map(filter(getqflist(), 'v:val.valid'), 'bufname(v:val.bufnr) . \":\" . v:val.lnum')";
  const commands = [
    "set makeprg=lp\\ test\\ --reporter\\ unix",
    "silent make",
    `call writefile(${places}, 'places')`,
    "qall!",
  ];
  await p.run(["vim", "-Nes", "-u", "NONE", "-i", "NONE", ...commands.flatMap((each) => ["-c", each])], {
    env: { SHELL: "bash" },
  });
  assert.equal(p.read("places"), "my page.md:2\n");
}, ["vim"]);

scenario("a reporter must be known, and cannot share stdout with --json", async (p) => {
  assert.match((await p.lp(["test", "--reporter", "tap"])).stderr, /expected unix or markdown/);
  assert.match((await p.lp(["test", "--reporter", "unix", "--json"])).stderr, /both --reporter and --json/);
});

scenario("in the markdown summary, output and file names stay text", async (p) => {
  p.write({ "`<b>@you.md": shown("$ printf '%s\\n' '```' '<img src=x> [a](b)' '````'", "b") });
  const { stdout } = await p.lp(["test", "--reporter", "markdown"]);
  const html: string = markdownIt({ html: true }).render(stdout);
  assert.deepEqual([...new Set(html.match(/(?<=<)\w+/g))], ["h3", "p", "strong", "code", "pre"]);
  assert.match(html, /language-diff">[^<]*-b\n\+```\n\+&lt;img src=x&gt;/);
});

scenario("the step summary is appended, within GitHub's limit", async (p) => {
  p.write({ "a.md": shown("$ seq 300", "a").repeat(3), summary: "Before" });
  const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: p.at("summary") };
  await p.lp(["test"], { env });
  assert.match(p.read("summary"), /^Before\n\n### lp: Failed\n\n3 blocks \(3 failed\)\n/);
  assert.equal(count(p.read("summary"), "```diff"), 3);

  p.write({ summary: "x".repeat(1024 * 1024 - 200) });
  await p.lp(["test"], { env });
  assert.ok(p.bytes("summary").length <= 1024 * 1024);
  assert.match(p.read("summary").slice(-200), /Left out for lack of room: 3 more/);
});

scenario("a step summary that cannot be written does not fail the run", async (p) => {
  p.write({ "a.md": sh("true") });
  const { code, stderr } = await p.lp(["test"], {
    env: { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: p.at("no/folder") },
  });
  assert.equal(code, 0);
  assert.match(stderr, /warning: Cannot write the step summary/);
});

Deno.test("the summary's limit counts bytes", () => {
  const errors = Array.from(
    { length: 50 },
    (_, i) => ({ page: "a.md", line: i + 1, message: "🐦".repeat(40) }),
  );
  const report = { version: 1 as const, ok: false, blocks: [], errors, warnings: [], notes: [] };
  for (const limit of [0, 50, 150, 1000, 5000]) {
    assert.ok(new TextEncoder().encode(markdownSummaryOf(report, limit)).length <= limit, String(limit));
  }
});

scenario("the terminal shows the failure that causes others, and counts those", async (p) => {
  p.write({ "a.md": FAILED_IMPORT });
  const errorLines = (text: string) => text.match(/(?<=^error: a\.md:)\d+/gm)!.join(" ");
  const { stderr, stdout } = await p.lp(["test", "--json"]);
  assert.equal(errorLines(stderr), "2 5 6");
  assert.match(stderr, /^note: a\.md:2: 3 more failures follow from this one, at lines 3, 4, 11\./m);
  assert.equal(JSON.parse(stdout).blocks[1].status, "failed");
  const verbose = await p.lp(["test", "--verbose", "--reporter", "markdown"]);
  assert.equal(errorLines(verbose.stderr), "2 3 4 5 6 11");
  assert.match(verbose.stdout, /^3 more failures follow from this one/m);
}, ["python3"]);

scenario("a missing program or file follows only from a command that has failed to provide it", async (p) => {
  p.write({
    "a.md": shown(
      "$ no-such-tool init site",
      "ok",
      "$ no-such-tool build",
      "ok",
      "$ cat site/a",
      "a",
      "$ cat other",
      "a",
    ) +
      shown("$ echo install gone", "wrong", "$ cat gone", "a"),
    "b.md": shown("$ no-such-tool", "ok"),
  });
  const { stderr } = await p.lp(["test", "--jobs", "1"]);
  assert.equal(stderr.match(/(?<=^error: )\S+(?=:)/gm)!.join(" "), "a.md:2 a.md:8 a.md:13 a.md:15 b.md:2");
});
