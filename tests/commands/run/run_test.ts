import { serveFolder, visit } from "../../support/browser.ts";
import { assert, block, count, isAlive, scenario, sh, textOf } from "../../support/scenario.ts";
import { onTerminal } from "../../support/terminal.ts";

const step = (header: string, ...body: string[]) => block(`bash lp runner ${header}`, ...body);

scenario("a reader goes through a built page: yes, an unknown answer, skip, shell, quit", async (p) => {
  p.write({
    "author/docs/guide.md": "# Guide\n\nFirst, \x1b[8mprose.\n\n`lp:page post='touch post'`\n" +
      sh("echo private") +
      step("session=s", "echo live; until [ -f go ]; do sleep 0.01; done; touch one") +
      step("", "touch two #\x1b[2K\u202e") + step("", "touch three"),
    "author/go": "",
  });
  await p.build({ cwd: p.at("author") });
  assert.doesNotMatch(p.read("author/site/guide/runner.md"), /private/);
  const terminal = onTerminal(p, ["run", serveFolder(p, "author/site") + "guide/"]);
  assert.match(
    await terminal.see(/quit\? |uit\? /),
    /First, \\x1b\[8mprose[^]*Step 1 of 3[^]*with post="touch post"[^]*touch one/,
  );
  assert.ok(!p.has("post"));
  terminal.type("y\n");
  await terminal.see(/^live$/m);
  p.write({ go: "" });
  assert.match(await terminal.see(/uit\? /), /touch two #\\x1b\[2K\\u\{202e\}/);
  for (const answer of ["maybe", "", "skip"]) {
    terminal.type(`${answer}\n`);
    await terminal.see(/uit\? /);
  }
  terminal.type("shell\n");
  await terminal.see(/A shell in[^]*[#$] /);
  terminal.type("touch mine; exit\n");
  await terminal.see(/uit\? /);
  terminal.type("q\n");
  await terminal.see(/ended with 0/);
  assert.deepEqual(["one", "post", "two", "mine", "three"].map(p.has), [true, true, false, true, false]);
});

scenario("all runs the rest, and stops at a failure", async (p) => {
  p.write({ "a.md": step("eval=never", "touch one") + step("", "false") + step("", "touch three") });
  const terminal = onTerminal(p, ["run", "a.md"]);
  await terminal.see(/uit\? /);
  terminal.type("a\n");
  await terminal.see(/a\.md:6: exit code 1[^]*ended with 1/);
  assert.deepEqual(["one", "three"].map(p.has), [true, false]);
});

scenario("without a terminal nothing runs, in any mode, unless --yes says so", async (p) => {
  p.write({
    "a.md": block("text lp:./x.ts runner") + block("text lp:make_file fn=made runner", "a"),
    "x.ts": 'Deno.writeTextFileSync("loaded", ""); export const run = () => "from x";',
    "mdreplace.ts": 'Deno.writeTextFileSync("table", "");',
    "b.md": sh("true"),
  });
  assert.deepEqual([(await p.lp(["run", "a.md"])).code, p.has("loaded"), p.has("made")], [2, false, false]);
  assert.match((await p.lp(["run", "a.md", "-y"])).stdout, /^from x$/m);
  assert.deepEqual([p.has("made"), p.has("table"), p.has("a.md.lp.json")], [true, false, false]);
  const missing = p.host(() => new Response("", { status: 404 }));
  for (const place of ["b.md", "nope.md", missing]) assert.equal((await p.lp(["run", place, "-y"])).code, 2);
});

scenario("the page shows the command, where lprunner asks for it", async (p) => {
  p.write({
    "lp.yml": "site_url: https://x.example/d\nuse_directory_urls: false",
    "docs/a.md": step("", "true") + "End\n\n`lp:lprunner`",
  });
  await p.build();
  const text = textOf(p.read("site/a.html"));
  assert.ok(
    /End[^]*lp run https:\/\/x\.example\/d\/a\.html/.test(text) && count(text, "lp run") === 1 &&
      p.has("site/a.runner.md"),
  );
  p.remove("lp.yml");
  await p.build();
  const url = serveFolder(p) + "a/";
  const { page } = await visit(p, url);
  assert.equal(await page.locator("details code").textContent(), `lp run ${url}`);
}, ["chromium"]);

scenario("a built page runs from its HTML file, its folder and its file: URL", async (p) => {
  p.write({ "docs/a b.md": step("", "echo >> runs"), "docs/index.md": sh("true") });
  await p.build({ cached: true });
  p.write({ "lp.yml": "use_directory_urls: false" });
  await p.build({ cached: true, out: "flat" });
  const places = ["site/a b/index.html", "site/a b", `file://${p.dir}/site/a%20b/#top`, "flat/a b.html"];
  for (const place of places) assert.equal((await p.lp(["run", place, "-y"])).code, 0, place);
  assert.equal(p.runs("runs"), places.length);

  const startPage = p.host(() => new Response(p.read("site/index.html")));
  const REFUSALS = { site: /no runner blocks/, [startPage]: /no runner blocks/, docs: /no built page/ };
  for (const [place, message] of Object.entries(REFUSALS)) {
    const { code, stderr } = await p.lp(["run", place, "-y"]);
    assert.deepEqual([code, message.test(stderr)], [2, true], stderr);
  }
});

scenario("a page that MkDocs has built from --format mkdocs can be run", async (p) => {
  p.write({ "docs/a.md": step("", "touch ran") });
  await p.build({ cached: true, format: "mkdocs", out: "host/docs" });
  p.write({
    "host/mkdocs.yml": "site_name: A\nmarkdown_extensions: [pymdownx.details, pymdownx.superfences]",
  });
  await p.bash("mkdocs build", { cwd: "host" });
  const { stderr } = await p.lp(["run", serveFolder(p, "host/site") + "a/", "-y"]);
  assert.ok(p.has("ran"), stderr);
}, ["mkdocs"]);

scenario("a step has the keyboard, for a question and for a password", async (p) => {
  p.write({
    "a.md": step("isolate asserts='Hello, Ann'", "true", 'read -p "Na""me? " name; echo "Hello, $name"') +
      step("", `bash -c 'read -s -p "Pass""word: " word </dev/tty 2>/dev/tty; echo "$word" > word'`) +
      step("", "test ! -t 1"),
  });
  const terminal = onTerminal(p, ["run", "a.md"]);
  await terminal.see(/uit\? /);
  terminal.type("y\n");
  await terminal.see(/Name\? /);
  terminal.type("Anx\x7fn\r");
  await terminal.see(/Hello, Ann[^]*uit\? /);
  terminal.type("y\n");
  await terminal.see(/Password: /);
  terminal.type("sesame\r");
  await terminal.see(/uit\? /);
  terminal.type("y\n");
  await terminal.see(/ended with 0/);
  assert.equal(p.read("word"), "sesame\n");
  assert.doesNotMatch(terminal.raw(), /sesame/);
});

scenario("with the keyboard, a step's jobs live on, its EXIT trap runs, and Ctrl-C ends all", async (p) => {
  p.write({
    "a.md": step("", "trap 'echo >> left' EXIT", "sleep 60 & echo $! > pid") +
      step("", "test -f left && kill -0 $(cat pid)", "read -p Wait''ing"),
  });
  const terminal = onTerminal(p, ["run", "a.md", "--yes"]);
  await terminal.see(/Waiting/);
  assert.ok(isAlive(p.read("pid")));
  terminal.type("\x03");
  await terminal.see(/ended with 130/);
  assert.deepEqual([isAlive(p.read("pid")), p.runs("left")], [false, 1]);
});

scenario("answers that are typed ahead reach lp's questions", async (p) => {
  p.write({ "a.md": step("", "sleep 0.4; touch one") + step("", "touch two") + step("", "touch three") });
  const terminal = onTerminal(p, ["run", "a.md"]);
  await terminal.see(/uit\? /);
  terminal.type("y\nskip\ny\n");
  await terminal.see(/ended with 0/);
  assert.deepEqual(["one", "two", "three"].map(p.has), [true, false, true]);
});
