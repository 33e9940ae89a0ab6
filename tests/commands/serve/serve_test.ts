import type { Report } from "../../../mod.ts";
import { visit } from "../../support/browser.ts";
import { assert, block, isAlive, scenario, sh, until } from "../../support/scenario.ts";
import { REPLACEMENTS, serve } from "../../support/serve.ts";

const counted = (name: string, header = "") => block(`bash lp ${header}`, `echo >> ${name}`);

scenario("a browser shows an edit, an error and its fix, and keeps its scroll position", async (p) => {
  p.write({ "docs/index.md": "First.\n\n" + sh("true") + "line\n\n".repeat(200) });
  const { page } = await visit(p, (await serve(p)).url);
  await page.evaluate("scrollTo(0, 1500)");
  p.edit("docs/index.md", "First.", "Second.");
  await page.getByText("Second.").waitFor();
  await page.waitForFunction("scrollY === 1500");
  p.edit("docs/index.md", "true", "echo '<b>why'; false");
  // The box is there before the browser has read what is in it.
  await page.locator("#lp-errors").filter({ hasText: "why" }).waitFor();
  assert.match(await page.locator("#lp-errors").innerText(), /docs\/index\.md:3: .*exit code 1[^]*<b>why/);
  p.edit("docs/index.md", "false", "echo mended");
  await page.getByText("mended").first().waitFor();
  assert.equal(await page.locator("#lp-errors").count(), 0);
}, ["chromium"]);

scenario("an edit rebuilds only its page, a prose edit runs nothing, and sessions stay open", async (p) => {
  p.write({
    "docs/index.md": "Old.\n\n" + counted("a"),
    "docs/b.md": counted("b", "eval=always session=s") + block("bash lp session=s", "x=kept"),
  });
  const { shows } = await serve(p);
  p.edit("docs/index.md", "Old.", "New.");
  await shows("New.");
  // Saved as many editors do it.
  p.write({ "docs/.c.tmp": block("bash lp session=s", "echo x is $x") });
  Deno.renameSync(p.at("docs/.c.tmp"), p.at("docs/c.md"));
  await shows("x is kept", "c/");
  assert.deepEqual([p.runs("a"), p.runs("b"), p.has("site")], [1, 1, false]);
  p.remove("docs/c.md");
  await shows("ot found", "c/");
});

scenario("deps, the config and a plugin's imports start a build", async (p) => {
  p.write({
    "docs/index.md": block("bash lp deps='data/*'", "cat data/*") + "`lp:word`\n",
    "data/a": "one",
    "lp_plugins/word/mod.ts": 'export { run } from "./run.ts";',
    "lp_plugins/word/run.ts": 'export const run = () => "alpha";',
  });
  const { shows } = await serve(p);
  p.write({ "data/b": "two" });
  await shows("onetwo");
  p.edit("lp_plugins/word/run.ts", "alpha", "beta");
  await shows("beta");
  p.write({ "lp.yml": "site_name: [" });
  await shows("lp.yml:");
  p.write({ "lp.yml": "site_name: Renamed" });
  await shows("Renamed");
});

scenario("a page saved during a build is not missed, and a block's writes start no build", async (p) => {
  const body = ["echo >> runs; date +%N | tee data >> docs/made.md", "until [ -f go ]; do sleep 0.01; done"];
  p.write({
    "docs/index.md": "Old.\n\n" + block("bash lp eval=always", ...body),
    "docs/b.md": counted("b", "deps=data after=index.md"),
  });
  const starting = serve(p);
  await until("the block", () => p.has("runs"));
  p.edit("docs/index.md", "Old.", "New.");
  await new Promise((resolve) => setTimeout(resolve, 30));
  p.write({ go: "" });
  const { shows } = await starting;
  await shows("New.");
  p.write({ "docs/last.md": "Last." });
  await shows("Last.", "last/");
  assert.deepEqual([p.runs("runs"), p.runs("b")], [1, 1]);
});

scenario("a block's server is stopped before the block runs again, and when lp exits", async (p) => {
  p.write({ "docs/index.md": "Old.\n\n" + block("bash lp eval=always", "sleep 60 & echo $! >> pids") });
  const { shows, child, done } = await serve(p);
  p.edit("docs/index.md", "Old.", "New.");
  await shows("New.");
  const pids = p.read("pids").trim().split("\n");
  assert.deepEqual(pids.map(isAlive), [false, true]);
  child.kill("SIGINT");
  assert.deepEqual([(await done).code, isAlive(pids[1])], [130, false]);
});

scenario("only the site's files are served, and only under the server's own name", async (p) => {
  p.write({
    "docs/index.md": sh("true"),
    "docs/a/b.md": "B",
    "docs/x.txt": "x",
    "docs/.hidden": "h",
    "secret": "s",
  });
  const { url } = await serve(p);
  const { port } = new URL(url);
  const status = async (path: string, host = `127.0.0.1:${port}`) => {
    using socket = await Deno.connect({ hostname: "127.0.0.1", port: Number(port) });
    await socket.write(new TextEncoder().encode(`GET ${path} HTTP/1.1\r\nHost: ${host}\r\n\r\n`));
    const buffer = new Uint8Array(12);
    await socket.read(buffer);
    return Number(new TextDecoder().decode(buffer).slice(9));
  };
  const paths = ["/x.txt", "/a/b", "/index.md.lp.json", "/.hidden", "/../secret", "/%2e%2e%2fsecret", "/%zz"];
  assert.deepEqual(await Promise.all(paths.map((path) => status(path))), [200, 302, 404, 404, 404, 404, 404]);
  assert.deepEqual([await status("/", `localhost:${port}`), await status("/", `docs.example:${port}`)], [
    200,
    403,
  ]);
  const second = await p.lp(["serve", "--port", port]);
  assert.deepEqual([second.code, /another with --port/.test(second.stderr)], [2, true]);
});

/** Reads `data/`, and then waits while there is a file `hold`. */
const READER = block(
  "bash lp deps=data",
  "cat data/*; echo >> runs",
  "while [ -f hold ]; do sleep 0.01; done",
);

for (const isCached of [false, true]) {
  scenario(
    `a deps file saved during a build is not missed, ${isCached ? "with" : "without"} a cache`,
    async (p) => {
      p.write({ "docs/index.md": READER, "data/a": "first" });
      if (isCached) await p.build();
      const { shows } = await serve(p);
      p.write({ hold: "", "data/a": "second" });
      await until("the second run", () => p.runs("runs") === 2);
      p.write({ "data/a": "third", "data/b": "+new" });
      p.remove("hold");
      await shows("third+new");
      assert.equal(p.runs("runs"), 3);
    },
  );
}

scenario("a block that writes its own deps runs once for each save", async (p) => {
  p.write({
    "docs/index.md": block("bash lp deps=data", "cat data; echo x >> data; echo >> runs"),
    data: "",
  });
  const { shows } = await serve(p);
  for (const word of ["second", "third"]) {
    p.write({ data: word });
    await shows(word);
  }
  p.write({ "docs/last.md": "Last." });
  await shows("Last.", "last/");
  assert.equal(p.runs("runs"), 3);
});

scenario("a snippet saved during the first build, before it is watched, is not missed", async (p) => {
  const wait = sh("touch signs/started; until [ -f signs/go ]; do sleep 0.01; done");
  p.write({ "docs/index.md": '--8<-- "far/part.txt"\n\n' + wait, "far/part.txt": "Old.", "signs/.keep": "" });
  const starting = serve(p, "--eval", "always");
  await until("the block", () => p.has("signs/started"));
  p.write({ "far/part.txt": "New.", "signs/go": "" });
  await (await starting).shows("New.");
});

scenario("--json prints a line for each build, and a bad config is reported once", async (p) => {
  p.write({ "docs/index.md": sh("echo one") });
  const { seen, shows } = await serve(p, "--json");
  p.edit("docs/index.md", "echo one", "exit 3");
  await shows("exit code 3");
  p.write({ ".new": "jobs: many" });
  Deno.renameSync(p.at(".new"), p.at("lp.yml"));
  await shows("lp.yml:1");
  p.write({ "docs/index.md": sh("echo two") });
  await shows("lp.yml:1");
  p.remove("lp.yml");
  await until("the last report", () => /"two".*\n/.test(seen.stdout));
  const reports: Report[] = seen.stdout.trimEnd().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(
    reports.map(({ ok, blocks, errors }) => [ok, blocks[0]?.status ?? errors[0].message.slice(0, 8)]),
    [
      [true, "ran"],
      [false, "failed"],
      [false, "lp.yml:1"],
      [true, "ran"],
    ],
  );
});

scenario("the site is also served where site_url puts it, so that its 404 page works", async (p) => {
  p.write({ "lp.yml": "site_url: https://example.org/a/b", "docs/guide.md": "The guide." });
  const { url, get } = await serve(p);
  const [, style] = /href="\/(a\/b\/[^"]*\.css)"/.exec(await get("nope/"))!;
  assert.match(await get(style), /--lp-accent/);
  for (const path of ["guide/", "a/b/guide", "a/b/", "a/b"]) {
    assert.match(await get(path), /The guide\./, path);
  }
  const missing = await fetch(`${url}a/b/nope/`);
  assert.deepEqual([missing.status, /ot found/.test(await missing.text())], [404, true]);
});

scenario("two pages with one address show as an error, and pages removed all at once are gone", async (p) => {
  p.write({ "docs/index.md": "Old.", "docs/a.md": "A", "docs/a/index.md": "Rival" });
  const { shows, get } = await serve(p);
  await shows("would both become a/index.html");
  for (const file of p.list("docs")) p.remove(file);
  await shows("Found no markdown pages");
  p.write({ "docs/index.md": "New." });
  await shows("New.");
  assert.doesNotMatch(await get(), /lp-errors/);
  assert.match(await get("a/"), /ot found/);
});

scenario("serve prints an error and no address when it finds no pages", async (p) => {
  const { code, stderr } = await p.lp(["serve", "--port", "0", "nope"]);
  assert.deepEqual([code, stderr], [2, 'error: Cannot find "nope": no such file or folder\n']);
});

scenario("under --sandbox, an edit replays the pages before it in its session", async (p) => {
  p.write({
    "docs/a.md": block("bash lp session=s", "x=6"),
    "docs/b.md": block("bash lp session=s", "echo $((x * 7))"),
  });
  const { shows, seen } = await serve(p, "--sandbox");
  p.edit("docs/b.md", "7))", "8)).");
  await shows("48.", "b/");
  assert.doesNotMatch(seen.stderr, /warning/);
}, ["bwrap"]);

const USES_OF_A_FOLDER = {
  "a page": { "lp.yml": "docs_dir: build/dist" },
  "a dependency": { "docs/index.md": block("bash lp deps=build/dist", "cat build/dist/index.md") },
  "a snippet": { "docs/index.md": '--8<-- "build/dist/index.md"\n' },
};

for (const [what, files] of Object.entries(USES_OF_A_FOLDER)) {
  scenario(`${what} is still watched after its folder has been replaced`, async (p) => {
    p.write({ ...files, "build/dist/index.md": "First." });
    const { shows } = await serve(p);
    for (const [how, command] of Object.entries(REPLACEMENTS)) {
      await p.bash(`${command}; echo 'New: ${how}' > build/dist/index.md`);
      await shows(`New: ${how}`);
      p.write({ "build/dist/index.md": `Saved: ${how}` });
      await shows(`Saved: ${how}`);
    }
  });
}

const WRITER = block("bash lp scratch", "echo made > file");
const LATER_READERS = {
  "always runs": { "docs/a.md": WRITER + block("bash lp scratch eval=always", "cat file") },
  "cannot be cached": {
    "docs/a.md": WRITER + block("ts lp:ts scratch", "ctx.lp.afterPage((html) => html)") +
      block("bash lp scratch", "cat file") +
      block("ts lp:ts scratch", "ctx.lp.afterPage((html) => html); Deno.statSync('file')"),
  },
  "is on another page": {
    "docs/a.md": WRITER + block("bash lp scratch session=s", "true"),
    "docs/b.md": block("bash lp scratch session=s eval=always", "cat file"),
  },
};

for (const [how, files] of Object.entries(LATER_READERS)) {
  scenario(`a second serve fills the scratch folder again for a block that ${how}`, async (p) => {
    p.write(files);
    for (const _ of [1, 2]) {
      const { seen, shows, child, done } = await serve(p);
      const last = Object.keys(files).at(-1)!;
      const prose = crypto.randomUUID();
      p.write({ [last]: `${p.read(last)}${prose}\n` });
      await shows(prose, last.replace(/^docs\/(.*)\.md/, "$1/"));
      child.kill("SIGINT");
      await done;
      assert.doesNotMatch(seen.stderr, /Failed/);
    }
  });
}
