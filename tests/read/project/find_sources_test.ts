import { assert, block, type Project, scenario, sh, until } from "../../support/scenario.ts";

const documented = (result = 2): string =>
  `/**\n * @example\n * twice(1); //=> ${result}\n */\nexport const twice = (n) => n * 2;\n`;
const RST = ".. lp:\n.. code:: sh\n\n   echo $WHO\n";

async function pagesTested(p: Project, options: Parameters<Project["test"]>[0] = {}): Promise<string[]> {
  const report = await p.test(options);
  assert.equal(report.messages, "");
  return [...new Set(report.blocks.map(({ page }) => page))].sort();
}

scenario("a folder gives the newer formats only under examples, and never a text file", async (p) => {
  p.write({
    "a.md": sh("true"),
    "b.rst": RST,
    "c.mkd": sh("true"),
    "d.txt": ">>> 1\n2\n",
    "e.mjs": documented(),
  });
  assert.deepEqual(await pagesTested(p), ["a.md"]);
  assert.deepEqual(await pagesTested(p, { transcripts: true }), ["a.md"]);
  assert.deepEqual(await pagesTested(p, { examples: true }), ["a.md", "b.rst", "c.mkd", "e.mjs"]);
});

scenario(
  "examples passes over installed, ignored and minified source code, unless it is named",
  async (p) => {
    const minified = documented() + `"${"x".repeat(9000)}";`;
    const passedOver = [
      "node_modules/a/a.mjs",
      "built/a.mjs",
      "docs/built/a.mjs",
      "a.min.mjs",
      "v/site-packages/a.mjs",
    ];
    p.write({
      ...Object.fromEntries(passedOver.map((file) => [file, documented()])),
      ".gitignore": "built/\n",
      "long.mjs": minified,
      "docs/a.mjs": documented(),
    });
    assert.deepEqual(await pagesTested(p, { examples: true }), ["docs/a.mjs"]);
    assert.deepEqual(await pagesTested(p, { examples: true, paths: ["."] }), ["docs/a.mjs"]);
    assert.deepEqual(await pagesTested(p, { paths: ["long.mjs", "built/a.mjs"] }), [
      "built/a.mjs",
      "long.mjs",
    ]);
  },
);

scenario("source code without examples is not parsed, counted or limited in size", async (p) => {
  p.write({
    "a.md": sh("true"),
    "broken.js": "/** No example. */ const = ;",
    "idle.js": "/** @example\n start(); */",
    "huge.js": "a();\n".repeat(3_500_000),
  });
  const { stderr, code } = await p.lp(["test", "--strict", "a.md", "broken.js", "idle.js", "huge.js"]);
  assert.equal(code, 0, stderr);
  assert.doesNotMatch(stderr, /\.js/);
  assert.match((await p.lp(["test", "broken.js"])).stderr, /Found no block/);
});

scenario("include adds files only when no path is named", async (p) => {
  p.write({
    "lp.yml": "include: ['src/**/*.mjs', '!src/old', README.md, { files: [notes] }]\n",
    "docs/index.md": sh("true"),
    "README.md": sh("true"),
    "notes/a.rst": RST,
    "src/deep/[id].mjs": documented(),
    "src/old/a.mjs": documented(3),
  });
  assert.deepEqual(await pagesTested(p), ["README.md", "docs/index.md", "notes/a.rst", "src/deep/[id].mjs"]);
  assert.deepEqual(await pagesTested(p, { paths: ["docs"] }), ["docs/index.md"]);
});

scenario(
  "the parameters of include hold however a file is reached, and the environment overrides them",
  async (p) => {
    p.write({
      "mkdocs.yml": "plugins:\n  - lp:\n      defaults: { env: { WHO: all } }\n" +
        "      include: [{ files: 'notes/*.rst', env: { WHO: included } }]\n",
      "notes/a.rst": RST,
      "other.rst": RST,
    });
    Deno.symlinkSync("notes/a.rst", p.at("link.rst"));
    assert.deepEqual((await p.test()).outputs, ["included"]);
    assert.deepEqual((await p.test({ paths: ["notes"], examples: true })).outputs, ["included"]);
    assert.deepEqual((await p.test({ paths: ["link.rst", "other.rst"] })).outputs, ["included", "all"]);
    assert.deepEqual((await p.test({ env: { LP_env: '{"WHO": "outside"}' } })).outputs, ["outside"]);
  },
);

scenario("sandbox in include confines a named source file", async (p) => {
  p.write({
    "lp.yml": "include: [{ files: a.mjs, sandbox: true }]\n",
    "a.mjs": `import fs from "node:fs";\nfs.writeFileSync("written", "");\n${documented()}`,
  });
  assert.deepEqual(await pagesTested(p, { paths: ["a.mjs"] }), ["a.mjs"]);
  assert.equal(p.has("written"), false);
}, ["bwrap"]);

scenario("mistakes in include are told at their line", async (p) => {
  p.write({ "lp.yml": "site_name: a\ninclude: [scr/*.js]\n", "a.md": sh("true") });
  assert.equal((await p.test()).messages, 'lp.yml:2: "scr/*.js" in include matches no file that lp can read');
  p.write({ "lp.yml": "include: [{ file: a.js }]\n" });
  await assert.rejects(p.test(), /lp\.yml:1: Cannot use include: .*expected a list of globs/);
  p.write({ "lp.yml": "include: [{ files: a.md, timeout: soon }]\n" });
  await assert.rejects(p.test(), /lp\.yml:1: Cannot use timeout="soon"/);
});

scenario(
  "a build copies source files and the newer formats, and no command caches beside source code",
  async (p) => {
    const files = { "docs/a.mjs": documented(), "docs/b.rst": RST, "docs/c.mkd": sh("true") };
    p.write({ ...files, "docs/index.md": block("text", "a") });
    p.write({ "lp.yml": "include: [docs/a.mjs]\ndefaults: { examples: true, eval: on_change }\n" });
    assert.deepEqual((await p.build()).blocks, []);
    for (const [file, text] of Object.entries(files)) {
      assert.equal(
        p.read(file.replace("docs", "site")),
        text,
      );
    }
    assert.equal((await p.lp(["update"])).code, 0);
    assert.equal(p.has("docs/a.mjs.lp.json"), false);
    assert.match((await p.lp(["cache", "list"])).stdout, /^docs\/a\.mjs:2 +would run/m);
  },
);

scenario("update gives markdown with a rarer ending its output region", async (p) => {
  p.write({ "a.ronn": sh("echo $((6 * 7))") });
  await p.lp(["update", "a.ronn"]);
  assert.match(p.read("a.ronn"), /<!-- lp:output -->[^]*42/);
});

scenario("--junit overwrites no source file and no text file, but its own report", async (p) => {
  p.write({ "a.md": sh("true"), "a.js": "a();", "a.rst": "Text", "a.txt": ">>> 1" });
  for (const file of ["a.js", "a.rst", "a.txt"]) {
    assert.match((await p.lp(["test", "--junit", file])).stderr, /that is a page/);
  }
  for (let run = 0; run < 2; run++) assert.equal((await p.lp(["test", "--junit", "report.txt"])).code, 0);
});

scenario("--changed runs a source file again when its code or a stated result changes", async (p) => {
  p.env.XDG_CACHE_HOME = p.at(".cache");
  p.write({ "lp.yml": "include: [a.mjs]\n", "a.mjs": documented() });
  const statuses = async () => (await p.test({ changed: true })).statuses;
  assert.deepEqual(await statuses(), ["ran"]);
  assert.deepEqual(await statuses(), ["cached"]);
  p.edit("a.mjs", "n * 2", "n * 30");
  assert.deepEqual(await statuses(), ["failed"]);
});

scenario("--watch sees an included file get its first example", async (p) => {
  p.write({ "lp.yml": "include: ['src/*.mjs']\n", "docs/index.md": sh("true"), "src/a.mjs": "" });
  const { seen } = p.start(["test", "--watch"]);
  await until("the first run", () => seen.stderr.includes("Passed"));
  p.write({ "src/a.mjs": documented(3) });
  await until("the failure", () => seen.stderr.includes("src/a.mjs:3"));
});

scenario(
  "update without a path corrects the included files, and leaves the site's pages alone",
  async (p) => {
    p.write({ "lp.yml": "include: [a.mjs]\n", "a.mjs": documented(3), "docs/index.md": sh("echo a") });
    assert.equal((await p.lp(["update"])).code, 0);
    assert.equal(p.read("a.mjs"), documented(2));
    assert.equal(p.read("docs/index.md"), sh("echo a"));
  },
);
