import * as api from "../../../mod.ts";
import { Progress } from "../../../core/write/report/progress_line.ts";
import { assert, block, isAlive, scenario, sh, textOf, until } from "../../support/scenario.ts";
import { onTerminal } from "../../support/terminal.ts";

scenario("the JSON report", async (p) => {
  p.write({
    "docs/a.md": "\n\n" + block("bash lp asserts=bye", "# note", "echo hi"),
    "docs/b.md": "```bash lp sesion=a\n```\n```bash lp",
  });
  const { code, stdout, stderr } = await p.lp(["test", "--json"]);
  const report = JSON.parse(stdout);
  assert.equal(typeof report.blocks[0].ms, "number");
  assert.deepEqual({ ...report, blocks: report.blocks.map((b: object) => ({ ...b, ms: 0 })) }, {
    version: 1,
    ok: false,
    blocks: [{
      ...{ page: "docs/a.md", line: 3, mode: "bash", status: "failed", reason: "eval=always" },
      statements: [{ cmd: "echo hi", output: "hi", exit: 0 }],
      ...{ output: "hi", error: 'expected "bye" in the output', errorLine: 3, ms: 0 },
    }],
    errors: [{ page: "docs/b.md", line: 3, message: "The block is never closed: expected ```" }],
    warnings: [],
    notes: [],
  });
  assert.equal(code, 1);
  assert.match(stderr, /docs\/a\.md:3: expected "bye" in the output\n +\$ echo hi\n +hi\n/);
  assert.deepEqual(p.list(), ["docs/a.md", "docs/b.md"]);
});

scenario("bad usage is exit 2, with the nearest match and no stack trace", async (p) => {
  p.write({ "docs/index.md": sh("true"), "empty/a.txt": "", "bad/lp.yml": "site_name: x\njobs: many\n" });
  const MISTAKES: [string, RegExp][] = [
    ["biuld", /Did you mean "build"/],
    ["test docs --stict", /Did you mean "--strict"/],
    ["build --junit x", /"lp build" has no flag "--junit"/],
    ["build --out", /needs a value/],
    ["build -o -q", /"-o" needs a value/],
    ["build -out x", /Did you mean "--out"/],
    ["test -strict", /Did you mean "--strict"/],
    ["test -x", /See "lp test --help"/],
    ["version", /Did you mean "--version"/],
    ["docs/index.md", /"lp test docs\/index.md"/],
    ["test --jobs -1", /whole number/],
    ["test --jobs 0", /whole number/],
    ["test --shard 4/3", /I from 1 to N/],
    ["test nope", /Cannot find "nope"/],
    ["test empty", /no markdown pages/],
    ["build --out .", /holds, the sources/],
    ["build --out docs", /holds, the sources/],
    ["test --eval on_chnage", /Did you mean "on_change"/],
    ["test --config bad/lp.yml", /lp\.yml:2: .*jobs/],
    ["cache lst", /Did you mean "list"/],
  ];
  for (const [line, message] of MISTAKES) {
    const { code, stdout, stderr } = await p.lp([...line.split(" "), "--json"]);
    assert.deepEqual([code, stderr.trim().split("\n").length], [2, 1], line);
    assert.match(JSON.parse(stdout).errors[0].message, message);
  }
  assert.match((await p.lp(["test"], { env: { lp_timeout: "soon" } })).stderr, /\$lp_timeout/);
});

scenario("help and version", async (p) => {
  assert.match((await p.lp(["--help"])).stdout, /build .*\n.*test/);
  assert.match((await p.lp(["test", "-h"])).stdout, /--junit FILE/);
  for (const command of [[], ["run"], ["task"]]) {
    assert.match((await p.lp([...command, "--version"])).stdout, /^lp \d+\.\d+\.\d+\n$/);
  }
  assert.equal((await p.lp([])).code, 2);
});

scenario("a missing permission is one line that names the flag", async (p) => {
  p.write({ "docs/index.md": block("bash lp session=s", "true") });
  for (const [more, flag] of [[[], "ffi"], [["--allow-ffi"], "run"]] as const) {
    const { code, stderr } = await p.lp(["test"], { allow: ["-R", "-E", ...more] });
    assert.deepEqual([code, stderr.trim().split("\n").length, stderr.includes(`--allow-${flag}`)], [
      2,
      1,
      true,
    ], stderr);
  }
});

scenario("without FFI and /proc, background children still end with the run", async (p) => {
  p.write({ "docs/index.md": sh("sleep 60 & echo $! > pid") });
  assert.equal((await p.lp(["test"], { allow: ["-R", "-E", "--allow-run"] })).code, 0);
  assert.ok(!isAlive(p.read("pid")));
}, ["ps"]);

scenario("JUnit and GitHub annotations", async (p) => {
  p.write({
    "sub/lp.yml": "",
    "sub/docs/a,b.md": sh("true") + sh("printf '<&\\e[1m100%%'; false") + sh("true"),
  });
  const env = { GITHUB_ACTIONS: "true", GITHUB_WORKSPACE: p.dir };
  const { stdout } = await p.lp(["test", "--junit", "../out/r.xml"], { cwd: "sub", env });
  assert.match(stdout, /^::error file=sub\/docs\/a%2Cb\.md,line=5::exit code 1.*%0A<&100%25\n$/);
  const script = "import xml.etree.ElementTree as T; r = T.parse('out/r.xml').getroot(); " +
    "print([r.get(k) for k in ('tests', 'failures', 'skipped')], r.find('.//failure').text[-6:])";
  assert.equal((await p.run(["python3", "-c", script])).stdout, "['3', '1', '1'] <&100%\n");
}, ["python3"]);

scenario("on GitHub Actions, a failed block's output gives the runner no commands", async (p) => {
  p.write({
    "docs/a.md": sh("cat out; false"),
    out: "::notice::one\n ::add-mask::two\nand ##[error]three\n",
  });
  const { stderr } = await p.lp(["test"], { env: { GITHUB_ACTIONS: "true" } });
  assert.doesNotMatch(stderr, /^\s*::|##\[/m);
  assert.match(stderr.replaceAll("\u200b", ""), /::notice::one\s+::add-mask::two\s+and ##\[error\]three/);
});

scenario("JUnit gives two problems of one line two names", async (p) => {
  p.write({ "docs/a.md": block("bash lp sesion=a timout=1", "true") });
  await p.lp(["test", "--strict", "--junit", "r.xml"]);
  assert.equal(new Set(p.read("r.xml").match(/<testcase classname="[^"]*" name="[^"]*"/g)).size, 3);
  assert.match(p.read("r.xml"), /<testsuites name="lp" tests="3" failures="0" errors="2"/);
});

scenario("JUnit gives the blocks of one snippet a name each", async (p) => {
  p.write({ "docs/a.md": '--8<-- "part.txt"', "part.txt": sh("true") + sh("false") });
  await p.lp(["test", "--junit", "r.xml"]);
  assert.deepEqual(p.read("r.xml").match(/(?<=<testcase classname="[^"]*" name=")[^"]*/g), [
    "docs/a.md:1 (bash)",
    "docs/a.md:1 (bash) #2",
  ]);
});

scenario("a run that cannot start replaces the last JUnit file, and is annotated", async (p) => {
  p.write({ "docs/a.md": sh("true"), "docs/mdreplace.ts": "throw new Error('no table')", "r.xml": "old" });
  const run = () => p.lp(["test", "--junit", "r.xml"], { env: { GITHUB_ACTIONS: "true" } });
  assert.match((await run()).stdout, /^::error file=docs\/mdreplace\.ts,line=1::.*no table/);
  assert.match(p.read("r.xml"), /tests="1" failures="0" errors="1"[^]*no table/);
  p.write({ "lp.yml": "jobs: many" });
  assert.equal((await run()).code, 2);
  assert.match(p.read("r.xml"), /<error message="lp\.yml:1: Cannot use jobs/);
});

scenario("a build says where it wrote, if it did", async (p) => {
  p.write({ "lp.yml": "", "docs/index.md": "Text" });
  assert.match((await p.lp(["build"])).stderr, /^note: Found no block.*\nWrote site\/\nPassed/);
  assert.ok((await p.lp(["build"], { cwd: "docs" })).stderr.includes(`\nWrote ${p.at("site")}/\n`));
  assert.equal((await p.lp(["build", "--quiet"])).stderr, "");
  p.write({ "docs/index.md": "[broken](nope.md)" });
  assert.doesNotMatch((await p.lp(["build", "--strict"])).stderr, /Wrote/);
});

scenario("init gives a project that builds, and overwrites nothing", async (p) => {
  assert.equal((await p.lp(["init"])).code, 0);
  await p.build({ strict: true });
  assert.match(textOf(p.read("site/index.html")), /6 times 7 is 42[^]*Hello, reader/);
  p.write({ "docs/index.md": "mine", "lp.yml": "# mine" });
  assert.match((await p.lp(["init"])).stderr, /Kept lp.yml[^]*Kept docs\/index.md/);
  assert.deepEqual([p.read("docs/index.md"), p.read("lp.yml")], ["mine", "# mine"]);
});

for (const signal of ["SIGINT", "SIGTERM"] as const) {
  scenario(`${signal} ends every process and saves what has passed`, async (p) => {
    p.write({
      "docs/a.md": sh("sleep 60 & echo $! > 1") + sh("sh -c 'echo $$ > 2; exec sleep 60'"),
      "docs/b.md": block(
        "bash lp session=s timeout=60",
        "sh -c 'trap \"\" HUP INT TERM; echo $$ > 3; exec sleep 60'",
      ),
      "docs/c.md": sh("echo $$ > 4", "wait 60.0"),
    });
    const { child, done } = p.start(["build", "--json"]);
    await until("the blocks", () => [..."1234"].every(p.runs));
    child.kill(signal);
    const { code, stdout } = await done;
    assert.deepEqual([code, JSON.parse(stdout).ok, p.has("site")], [130, false, false]);
    assert.deepEqual([..."1234"].map((file) => isAlive(p.read(file))), [false, false, false, false]);
    assert.deepEqual((await p.test({ cached: true })).statuses, ["cached", "skipped", "skipped", "skipped"]);
  });
}

scenario("a terminal gets a live line, and colour unless NO_COLOR is set", async (p) => {
  p.write({ "docs/index.md": sh("until [ -f go ]; do sleep 0.01; done") });
  const terminal = onTerminal(p, ["test"], { NO_COLOR: "" });
  await terminal.see(/\[0\/1\] docs\/index\.md:1 \(\d+\.\d s\)/);
  p.write({ go: "" });
  await terminal.see(/ended with 0/);
  assert.match(terminal.raw(), /\x1b\[32mPassed/);
  const plain = onTerminal(p, ["test"]);
  await plain.see(/ended with 0/);
  assert.doesNotMatch(plain.raw(), /\x1b\[\d+m/);
});

Deno.test("the progress line names the slowest block and fits its width", () => {
  const progress = new Progress();
  progress.onEvent({ type: "start", pages: 2, blocks: 9 }, 0);
  progress.onEvent({ type: "block-start", page: "docs/a/long/path.md", line: 3 }, 1000);
  progress.onEvent({ type: "block-start", page: "b.md", line: 1 }, 2000);
  assert.equal(progress.line(3500, 80), "[0/9] docs/a/long/path.md:3 (2.5 s) and 1 more");
  assert.equal(progress.line(3500, 35), "[0/9] …path.md:3 (2.5 s) and 1 more");
});

scenario("pdb stops before and after a block", async (p) => {
  p.write({ "sub/f": "", "docs/index.md": block("bash lp pdb cwd=sub", "test -f mended && echo fine") });
  const terminal = onTerminal(p, ["test"]);
  const answer = async (pattern: RegExp, text: string) => {
    await terminal.see(pattern);
    terminal.type(`${text}\n`);
  };
  await answer(/index\.md:1: before the block[^]*\? /, "p");
  await answer(/"cwd": "sub"[^]*\? /, "c");
  await answer(/failed: exit code 1[^]*\? /, "s");
  await answer(/A shell in[^]*[#$] /, "touch mended; exit");
  await answer(/erun\? /, "r");
  await answer(/passed[^]*\? /, "o");
  await answer(/fine[^]*\? /, "");
  await terminal.see(/ended with 0/);
  assert.match((await p.lp(["test"])).stderr, /warning: docs\/index\.md:1: pdb needs a terminal/);
});

scenario("pdb gives way to Ctrl-C", async (p) => {
  p.write({ "docs/index.md": block("bash lp pdb", "touch ran") });
  const terminal = onTerminal(p, ["test"]);
  await terminal.see(/before the block[^]*\? /);
  terminal.type("\x03");
  await terminal.see(/ended with 130/);
  assert.ok(!p.has("ran"));
});

Deno.test("the public API", () =>
  assert.deepEqual(Object.keys(api), ["UsageError", "build", "evaluate", "list", "test", "update"]));

scenario("evaluate gives markdown and a report, and two runs share nothing", async (p) => {
  const run = (word: string) =>
    api.evaluate(`> a\n> \`lp:bash session=s body='x+=${word}; echo $x'\`\n`, p.optionsWith());
  const [one, two] = await Promise.all([run("one"), run("two")]);
  assert.equal(one.markdown, "> a\n>\n> ```console\n> $ x+=one; echo $x\n> one\n> ```\n");
  assert.deepEqual([one.report.ok, two.report.blocks[0].output, p.list()], [true, "two", []]);
});

scenario("evaluate puts a block's files into the text, each with its media type", async (p) => {
  p.write({
    "lp_plugins/files.ts": `export const formatted = true;
      export async function run(_, { lp }) {
        const files = { "a.pdf": new Uint8Array([1]), "a.JPG": new Uint8Array([2]), "a.conf": "é", "a.bin": new Uint8Array([3]) };
        const links = [];
        for (const [name, content] of Object.entries(files)) links.push("[a](" + await lp.publish(name, content) + ")");
        return links.join(" ");
      }`,
  });
  const { markdown } = await api.evaluate("`lp:files`", p.optionsWith());
  assert.deepEqual(markdown.match(/data:[^)]*/g), [
    "data:application/pdf;base64,AQ==",
    "data:image/jpeg;base64,Ag==",
    "data:text/plain;charset=utf-8;base64,w6k=",
    "data:application/octet-stream;base64,Aw==",
  ]);
});

scenario("a post-page hook that throws fails a test, as it fails a build", async (p) => {
  p.write({
    "lp_plugins/check.ts": `export function run(_, { lp }) {
      lp.afterPage((html) => { if (!html.includes("<strong>")) throw new Error("nothing is bold"); });
      return "";
    }`,
    "docs/a.md": "**Bold**, [broken](nope.md)\n\n`lp:check`",
    "docs/b.md": "Plain\n\n`lp:check`",
  });
  const { ok, messages } = await p.test();
  assert.deepEqual([ok, messages], [
    false,
    "docs/b.md:3: The block's post-page hook failed: nothing is bold",
  ]);
  assert.deepEqual(p.list(), ["docs/a.md", "docs/b.md", "lp_plugins/check.ts"]);
  assert.ok((await p.tryBuild()).messages.includes(messages));
});

scenario("build refuses to write into a folder of pages, yet may write among the sources", async (p) => {
  p.write({ "docs/index.md": "A", "docs/guide/deep/b.md": "B" });
  const { code, stderr } = await p.lp(["build", "--out", "docs/guide"]);
  assert.deepEqual([code, p.list("docs").length], [2, 2]);
  assert.match(stderr, /it holds the source "docs\/guide\/deep\/b\.md"/);
  for (let i = 0; i < 2; i++) await p.build({ out: "docs/out", format: "gfm" });
  assert.ok(p.has("docs/out/guide/deep/b.md"));
});

scenario("cache clean finds the cache of a folder's last page, after that page is gone", async (p) => {
  p.write({ "docs/index.md": sh("true"), "docs/old/a.md": sh("true") });
  await p.build();
  p.remove("docs/old/a.md");
  await p.lp(["cache", "clean", "docs/index.md"]);
  assert.deepEqual(p.list("docs"), ["docs/index.md", "docs/old/a.md.lp.json"]);
  await p.lp(["cache", "clean"]);
  assert.deepEqual(p.list("docs"), ["docs/index.md"]);
});
