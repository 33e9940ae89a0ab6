import { serveFolder, visit } from "../support/browser.ts";
import { build, MATERIAL, PACKAGE, PLUGIN, setUp } from "../support/mkdocs.ts";
import { npmInstall, withoutDeno } from "../support/npm.ts";
import {
  articleOf,
  assert,
  block,
  CHECKOUT,
  count,
  isAlive,
  type Project,
  scenario,
  sh,
  textOf,
  until,
} from "../support/scenario.ts";
import { assertPlays, REPLAY } from "../support/replay_player.ts";
import { assertTranscriptsShown, TRANSCRIPTS } from "../support/shown_transcripts.ts";

const NEEDS = ["mkdocs"];
const RED = String.raw`printf '\033[31mred\033[0m\n'`;
const CIRCLE = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><circle r="30"/></svg>';

async function refuse(p: Project, message: RegExp) {
  const { code, stderr } = await p.run(["mkdocs", "build", "--strict"]);
  assert.equal(code, 1, stderr);
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /^Traceback/m);
}

async function serve(p: Project, ...flags: string[]) {
  const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const address = `127.0.0.1:${probe.addr.port}`;
  probe.close();
  const server = p.spawn(["mkdocs", "serve", "-a", address, ...flags]);
  const get = async (path: string) => (await fetch(`http://${address}/${path}`)).text();
  const shows = (path: string, pattern: RegExp) =>
    until(String(pattern), async () => pattern.test(textOf(await get(path))))
      .catch((error) => assert.fail(`${error.message}\n${server.seen.stderr}`));
  await until("the server", () => server.seen.stderr.includes("Serving on"));
  return { ...server, shows, builds: () => count(server.seen.stderr, "Building documentation...") };
}

scenario("a build: sessions in navigation order, front matter, files, hooks and caches", async (p) => {
  setUp(
    p,
    MATERIAL + "site_url: https://example.org/d/\nnav: [z.md, guide/a.md, index.md]\n" +
      "plugins:\n  - lp: {replacement_file: table.py, defaults: {eval: on_change}}\n",
    {
      "docs/table.py": "table = {'name': 'Replaced'}",
      "docs/mdreplace.py": "table = {}",
      "docs/old.md.lp.py": "{}",
      "docs/gone.txt": "",
      "docs/z.md": "---\ntitle: From front matter\n---\n" +
        block("bash lp session=s", "x=6; echo >> runs; echo made > docs/made.txt; rm docs/gone.txt"),
      "docs/guide/a.md": "# :name:\n\n[made](../made.txt)\n\n" +
        block("bash lp session=s", "echo $((x * 7))") + block("bash lp runner", RED),
      "docs/index.md": "@HOOK@\n\n" + block(
        "python lp:python eval=always",
        "from lcdoc.mkdocs.tools import add_post_page_func",
        "add_post_page_func(ctx, lambda output, **_: output.replace('@HO' + 'OK@', 'hooked'))",
      ),
    },
  );
  for (const flags of [[], ["--no-directory-urls", "-d", "flat"]]) await build(p, ...flags);
  assert.equal(p.runs("runs"), 1);
  assert.match(p.read("site/z/index.html"), /<title>From front matter/);
  assert.doesNotMatch(articleOf(p.read("site/z/index.html")), /title:/);
  const page = p.read("site/guide/a/index.html");
  assert.match(textOf(page), /Replaced - Test[^]*42[^]*lp run https:\/\/example.org\/d\/guide\/a\//);
  assert.match(page, /href="..\/..\/assets\/lp\/results.css"/);
  assert.match(p.read("flat/guide/a.html"), /href="..\/assets\/lp\/results.css"/);
  assert.match(p.read("site/index.html"), /<p>hooked<\/p>/);
  for (const file of ["made.txt", "assets/lp/results.css", "guide/a/runner.md"]) {
    assert.ok(p.has(`site/${file}`), file);
  }
  assert.ok(p.has("docs/z.md.lp.json"));
  assert.deepEqual(p.list("site").filter((file) => /\.lp\.|\.pyc?$|gone/.test(file)), []);
}, [...NEEDS, "python3"]);

scenario(
  "a failed block or hook, a bad config and a warning fail a strict build with their place",
  async (p) => {
    setUp(p, PLUGIN, {
      "docs/index.md": "---\ntitle: T\n---\n\n" + block("bash lp session=s", "sleep 300 & echo $! > pid") +
        sh("exit 3"),
    });
    await refuse(p, /docs\/index.md:9: line 10: exit code 3/);
    assert.ok(!isAlive(p.read("pid")));
    p.write({
      "docs/index.md": "Text\n\n" + block(
        "python lp:python",
        "from lcdoc.mkdocs.tools import add_post_page_func",
        "add_post_page_func(ctx, lambda **_: 1 / 0)",
      ),
    });
    await refuse(p, /docs\/index.md:3: The block's post-page hook failed/);
    setUp(p, "plugins:\n  - lp:\n      jbos: 1\n", { "docs/index.md": "Text" });
    await refuse(p, /WARNING.*mkdocs.yml:4: Unknown config key "jbos"/);
    p.edit("mkdocs.yml", "jbos: 1", "jobs: none");
    await refuse(p, /mkdocs.yml:4: Cannot use jobs/);
  },
  [...NEEDS, "python3"],
);

scenario("a copy of the package finds lp by the variable or on the PATH", async (p) => {
  setUp(p, PLUGIN, { "docs/index.md": sh("echo $WAY") }, p.at("py"));
  await p.bash(`cp -r ${PACKAGE}/mkdocs_lp py/`);
  p.program("lp", `WAY=by-path exec ${p.command().join(" ")} "$@"`);
  await build(p);
  assert.match(textOf(p.read("site/index.html")), /by-path/);
  p.env.MKDOCS_LP_COMMAND = `env 'WAY=by variable' ${p.command().join(" ")}`;
  await build(p);
  assert.match(textOf(p.read("site/index.html")), /by variable/);
  p.env.MKDOCS_LP_COMMAND = "no-such-lp";
  await refuse(p, /Cannot start "no-such-lp"/);
  p.env.MKDOCS_LP_COMMAND = "false";
  await refuse(p, /"false" ended with exit code 1/);
}, NEEDS);

scenario("as a hook from the npm package, with lp.yml, MkDocs' own theme and no Deno", async (p) => {
  withoutDeno(p);
  await npmInstall(p);
  p.write({
    "mkdocs.yml": "site_name: Test\nhooks: [node_modules/@lp/cli/npm/mkdocs/hook.py]\n",
    "lp.yml": "defaults: {fmt: mk_cmd_out}\n",
    "docs/index.md": sh("echo $((6 * 7))"),
  });
  await build(p);
  assert.match(p.read("site/index.html"), /assets\/lp\/tabs.css[^]*tabbed-set[^]*42/);
  assert.ok(p.has("site/assets/lp/tabs.css"));
}, [...NEEDS, "npm"]);

scenario("output stays text, also inside tabs and admonitions", async (p) => {
  const lines = [
    "# head *em* `code` [a](b.md) {: .x } ++ctrl++ https://example.org -- (c)",
    "<script>alert(1)</script></pre></div><b>&amp;",
    "",
    "```",
    "````python",
    "~~~",
    '=== "tab"',
    "!!! note",
    '--8<-- "secret.txt"',
    "    indented  twice",
  ];
  const blocks = ["", "fmt=mk_console", "fmt=xt_flat", "fmt=mk_cmd_out"].flatMap((fmt) =>
    ["cat out.txt", `${RED}; cat out.txt`].map((command) => block(`bash lp ${fmt}`, command))
  ).join("");
  const inside = (opener: string, text: string) => `${opener}\n\n${text.replace(/^(?=.)/gm, "    ")}`;
  const extensions = "smarty, pymdownx.snippets, pymdownx.keys, pymdownx.magiclink, pymdownx.smartsymbols";
  setUp(p, `${MATERIAL}${PLUGIN}markdown_extensions: [${extensions}]\n`, {
    "out.txt": lines.join("\n") + "\n",
    "secret.txt": "included",
    "docs/index.md": '--8<-- "secret.txt"\n\n' + blocks + inside("!!! note", blocks) +
      inside('=== "Outer"', blocks + inside("??? tip", blocks)),
  });
  await build(p);
  const { page, problems } = await visit(p, serveFolder(p));
  const shown = await page.locator("article pre").allTextContents();
  assert.equal(shown.filter((text) => text.includes(lines.join("\n"))).length, 32, shown.join("\n----\n"));
  assert.equal(count(await page.locator("article").textContent(), "included"), 1);
  assert.equal(await page.locator("article :is(b, em, script, kbd)").count(), 0);
  assert.deepEqual(problems, []);
}, [...NEEDS, "chromium"]);

scenario("serve: no loop, replayed sessions, watched inputs, failures, and an end", async (p) => {
  setUp(p, PLUGIN, {
    "input.txt": "first input",
    "later.txt": "later input",
    "docs/index.md": block("bash lp eval=always", "echo >> runs; date +%N | tee docs/now.txt > docs/now.md") +
      "Version 1\n",
    "docs/a.md": block("bash lp session=s", "x=6; echo >> starts; sleep 300 & echo $! > pid"),
    "docs/b.md": block("bash lp session=s", "echo is $((x * 7))"),
    "docs/c.md": block("bash lp deps=input.txt", "cat input.txt"),
  });
  const { shows, builds, child, done, seen } = await serve(p);
  await shows("b/", /is 42/);
  const before = builds();
  p.edit("docs/index.md", "Version 1", "Version 2");
  await shows("", /Version 2/);
  await until("the build that the block's files set off", () => builds() >= before + 2);
  const runs = p.runs("runs");

  p.edit("docs/b.md", "x * 7", "x * 8");
  await shows("b/", /is 48/);
  p.write({ "input.txt": "second input" });
  await shows("c/", /second input/);
  p.write({ "docs/c.md": block("bash lp deps=later.txt", "cat later.txt") });
  await shows("c/", /later input/);
  p.write({ "docs/c.md": "Text\n\n" + sh("exit 3") });
  await shows("c/", /docs\/c.md:3: /);
  assert.match(seen.stderr, /ERROR.*docs\/c.md:3: /);
  p.write({ "docs/c.md": block("bash lp deps=later.txt", "cat later.txt") });
  await shows("c/", /later input/);
  p.write({ "later.txt": "last input" });
  await shows("c/", /last input/);

  // The server looks for changes twice a second, so a loop would never leave it alone for this long.
  await until("the server to rest", async () => {
    const known = builds();
    await new Promise((resolve) => setTimeout(resolve, 2000));
    return builds() === known;
  });
  // The session has started over once, for the edit of its second page.
  assert.deepEqual([runs, p.runs("runs"), p.runs("starts"), isAlive(p.read("pid"))], [2, 2, 2, true]);
  child.kill("SIGINT");
  assert.deepEqual([(await done).code, isAlive(p.read("pid"))], [0, false]);
}, NEEDS);

scenario(
  "a strict server outlives a bad config and a failed block, and lp ends when it is killed",
  async (p) => {
    setUp(p, "plugins: [lp: {jobs: none}]\n", { "docs/index.md": sh("exit 3") });
    const { shows, child } = await serve(p, "--strict", "--no-directory-urls");
    await shows("", /Cannot use jobs/);
    p.edit("mkdocs.yml", "none", "1");
    await shows("", /docs\/index.md:1: /);
    p.write({ "docs/index.md": block("bash lp session=s", "sleep 300 & echo $! > pid; echo $((6 * 7))th") });
    await shows("", /42th/);
    child.kill("SIGTERM");
    await until("the session's end", () => !isAlive(p.read("pid")));
  },
  NEEDS,
);

scenario("diagrams, the lightbox, fetch= and colours work with instant navigation", async (p) => {
  const url = serveFolder(p);
  const rich = (name: string) =>
    `# ${name}\n\n![circle](../circle.svg)\n\n\`lp:lightbox\`\n\n` +
    block("bash lp fmt=xt_flat fetch=out", `${RED}; echo fetched-${name}`) +
    block("mermaid lp:mermaid", `graph LR; ${name}-->b`);
  setUp(
    p,
    `site_url: ${url}\n${PLUGIN}theme: {name: material, font: false, features: [navigation.instant]}\n`,
    {
      "docs/index.md": "# Home\n\n[next](deep/one.md)",
      "docs/circle.svg": CIRCLE,
      "docs/deep/one.md": rich("alpha") + "[next](two.md)",
      "docs/deep/two.md": rich("gamma") + "[next](../index.md)",
    },
  );
  await build(p);
  const { page, problems } = await visit(p, url);
  // Material follows links by itself once it has the sitemap.
  await page.waitForLoadState("networkidle");
  await page.evaluate("globalThis.isFirstLoad = true");
  const next = () => page.locator("article").getByRole("link", { name: "next" }).click();
  const check = async (name: string) => {
    await page.locator(".lp-diagram[data-state=drawn] svg", { hasText: name }).waitFor();
    await page.locator(".lp-terminal").scrollIntoViewIfNeeded();
    const red = page.locator(".lp-terminal", { hasText: `fetched-${name}` }).getByText("red", {
      exact: true,
    });
    assert.equal(await red.evaluate((span) => getComputedStyle(span).color), "rgb(255, 123, 133)");
    await page.locator("article img.lp-zoomable").click();
    assert.equal(await page.locator("dialog[open] img").count(), 1);
    await page.keyboard.press("Escape");
  };
  for (const name of ["alpha", "gamma"]) {
    await next();
    await check(name);
  }
  await page.goBack();
  await check("alpha");
  assert.deepEqual([await page.evaluate("globalThis.isFirstLoad"), problems], [true, []]);
}, [...NEEDS, "chromium"]);

scenario(
  "the server runs the pages that MkDocs 1.5 and 1.6 show, though a build leaves them out",
  async (p) => {
    // Debian has MkDocs 1.4. A hook gives its files what the later ones have: an `inclusion`, in either form.
    const hook = `
from types import SimpleNamespace
def on_files(files, **_):
    files.get_file_from_path("as15.md").inclusion = SimpleNamespace()
    files.get_file_from_path("draft.md").inclusion = SimpleNamespace(is_in_serve=lambda: True)
    files.get_file_from_path("excluded.md").inclusion = SimpleNamespace(is_in_serve=lambda: False)
`;
    const names = ["as15", "draft", "excluded", "index"];
    const pages = Object.fromEntries(names.map((name) => [`docs/${name}.md`, sh(`touch ${name}`)]));
    setUp(p, `${PLUGIN}hooks: [later.py]\n`, { "later.py": hook, ...pages });
    await serve(p);
    assert.deepEqual(names.map(p.has), [true, true, false, true]);
  },
  NEEDS,
);

scenario("transcripts are shown as written, and copy their commands", async (p) => {
  const theme = "theme: {name: material, font: false, features: [content.code.copy]}\n";
  setUp(p, theme + "plugins: [search, lp]\n", { "docs/index.md": TRANSCRIPTS });
  await build(p);
  await assertTranscriptsShown(p, serveFolder(p), "article");
  assert.doesNotMatch(p.read("site/search/search_index.json"), /backstage/);
}, [...NEEDS, "python3", "chromium"]);

scenario("a replay plays, and its recording is the run's, not the one among the pages", async (p) => {
  setUp(p, MATERIAL + PLUGIN, { "docs/index.md": REPLAY, "docs/a.cast": "stale" });
  await build(p);
  const { page, problems } = await visit(p, serveFolder(p));
  await assertPlays(page);
  assert.deepEqual(problems, []);
  assert.match(p.read("site/a.cast"), /^\{"version":2/);
}, [...NEEDS, "chromium"]);

scenario("--dirty runs a page that has not changed, and the log has its warnings and notes", async (p) => {
  setUp(p, PLUGIN, {
    "state.txt": "first\n",
    "docs/index.md": block("bash lp timeuot=3", "cat state.txt") + block("console lp", "$ false"),
  });
  for (const state of ["first", "second"]) {
    p.write({ "state.txt": state });
    const { code, stderr } = await p.run(["mkdocs", "build", "--dirty"]);
    assert.equal(code, 0, stderr);
    assert.match(stderr, /WARNING.*index.md:1: .*timeuot/);
    assert.match(stderr, /INFO.*index.md:6: .*fails in silence/);
    assert.ok(textOf(p.read("site/index.html")).includes(`cat state.txt\n${state}`));
  }
}, NEEDS);

Deno.test("the Python package has lp's version", () => {
  const { version } = JSON.parse(Deno.readTextFileSync(`${CHECKOUT}/deno.json`));
  assert.ok(Deno.readTextFileSync(`${PACKAGE}/pyproject.toml`).includes(`\nversion = "${version}"\n`));
});

scenario("without bubblewrap, a sandboxed page needs the adapter's option noSandbox", async (p) => {
  p.program("bwrap", "exit 1");
  const files = { "docs/index.md": "<!-- lp:page sandbox -->\n\n" + sh("touch ran; echo $((6 * 7))") };
  setUp(p, PLUGIN, files);
  await refuse(p, /noSandbox/);
  const asHook = `hooks: [${PACKAGE}/hook.py]\nextra: {lp: {noSandbox: true}}\n`;
  for (const config of [asHook, "plugins: [lp: {noSandbox: true}]\n"]) {
    setUp(p, config, files);
    assert.match(await build(p), /throw-away copy/);
    assert.match(textOf(p.read("site/index.html")), /42/);
  }
  const { statuses, warnings } = await p.test();
  assert.deepEqual(statuses, ["failed"], "the option has no effect outside the adapter");
  assert.deepEqual(warnings, []);
  assert.ok(!p.has("ran"));
}, NEEDS);
