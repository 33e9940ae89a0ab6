import { adopt, shell } from "../../support/adopt.ts";
import { until } from "../../support/project.ts";
import { assert, block, scenario } from "../../support/scenario.ts";
import { onTerminal } from "../../support/terminal.ts";

scenario("the report is short, has the nearest miss on top, and ends with a command", async (p) => {
  const numbers = Array.from({ length: 90 }, (_, i) => String(i % 9 ? i + 1 : 0));
  const missing = Array.from({ length: 30 }, (_, i) => shell(`$ no-such-tool-${i}`, "ok"));
  const text = shell("$ echo a", "b") + shell("$ seq 90", ...numbers) + shell("$ echo a", "a") +
    missing.join("");
  p.write({
    "README.md": text + block("ruby", "1 + 1 #=> 2"),
    "guide.adoc": "$ ls\n",
    "mkdocs.yml": "docs_dir: gone\n",
  });
  const { code, stderr } = await adopt(p);
  const lines = stderr.trimEnd().split("\n").filter((line) => !/^(Reading|Tried|Trying) /.test(line));
  assert.equal(code, 1);
  assert.match(lines[0], /^error: README.md:7: /);
  assert.match(lines[11], /^error: README.md:2: /);
  assert.ok(lines.length < 35, stderr);
  assert.match(stderr, /cannot read about 2 examples: 1 in .adoc files, 1 in ruby code blocks/);
  assert.match(stderr, /note: The config is left out/);
  assert.match(lines.at(-1)!, /^Next: lp adopt --write/);
  assert.match((await adopt(p, "--verbose")).stderr, /no-such-tool-29/);
}, ["bwrap"]);

scenario("changelogs and fixtures are tried only when they are named", async (p) => {
  const page = shell("$ echo a", "a");
  p.write({
    "README.md": page,
    "CHANGELOG.md": page,
    "tests/fixtures/a.md": page,
    "vendor/a/README.md": page,
  });
  const pagesOf = async (...paths: string[]) => (await adopt(p, ...paths)).blocks.map(({ page }) => page);
  assert.deepEqual(await pagesOf(), ["README.md"]);
  assert.deepEqual(await pagesOf("CHANGELOG.md", "tests/fixtures"), ["CHANGELOG.md", "tests/fixtures/a.md"]);
}, ["bwrap"]);

scenario("--json keeps at most 64 KiB of an output", async (p) => {
  p.write({ "README.md": shell("$ yes ééé | head -30000") });
  const { blocks: [{ statements: [{ output }] }] } = await adopt(p);
  assert.ok(new TextEncoder().encode(output).length <= 64 * 1024);
  assert.match(output, /^ééé\n[^]*…$/);
}, ["bwrap"]);

scenario(
  "progress is shown without a terminal, and an interrupted run says that it is incomplete",
  async (p) => {
    const page = shell("$ echo a", "a") + shell("$ sleep 600", "b");
    p.write({ "README.md": page });
    const { child, done, seen } = p.start(["adopt", "--write"], { env: { LP_TIMEOUT: "600" } });
    await until("progress", () => seen.stderr.includes("Tried 1 of 2 examples"));
    child.kill("SIGINT");
    const { code, stderr } = await done;
    assert.equal(code, 130);
    assert.match(stderr, /this report is incomplete/);
    assert.equal(p.read("README.md"), page);
  },
  ["bwrap"],
);

scenario("--no-sandbox asks first, and needs --yes without a terminal", async (p) => {
  p.write({ "README.md": shell(`$ touch ${p.at("ran")}; echo a`, "a") });
  const { code, stderr } = await p.lp(["adopt", "--no-sandbox"]);
  assert.equal(code, 2);
  assert.match(stderr, /add --yes/);
  for (const [answer, hasRun] of [["n", false], ["y", true]] as const) {
    const terminal = onTerminal(p, ["adopt", "--no-sandbox"]);
    await terminal.see(/\[n\]o\?/);
    terminal.type(`${answer}\n`);
    await terminal.see(/ended with \d/);
    assert.equal(p.has("ran"), hasRun);
  }
});
