import { assert, block, scenario, sh, textOf } from "../support/scenario.ts";

const pagesIn = (files: string[]) => files.filter((file) => !/assets\/lp|\.lp-files|404\.html/.test(file));

scenario("output paths, and what is copied", async (p) => {
  const names = [
    "README.md",
    "a/b.md",
    "a/index.md",
    "a/README.md",
    "größe x.md",
    "i.png",
    ".env",
    "mdreplace.txt",
    "x.md.lp.py",
    ".d/h.md",
  ];
  p.write(Object.fromEntries(names.map((name) => [`docs/${name}`, "text"])));
  p.write({ "docs/README.md": sh("echo made > docs/made.txt") });
  await p.build();
  assert.deepEqual(
    pagesIn(p.list("site")),
    [
      "a/README/index.html",
      "a/b/index.html",
      "a/index.html",
      "größe x/index.html",
      "i.png",
      "index.html",
      "made.txt",
    ].map((name) => `site/${name}`),
  );
});

scenario("without a docs folder: the current one, less what is hidden, ignored or output", async (p) => {
  const names = ["a.md", "ignored/b.md", "keep/c.md", "keep/no.md", "node_modules/d.md", ".git/e.md"];
  p.write({
    ...Object.fromEntries(names.map((name) => [name, sh("true")])),
    ".gitignore": "ignored/\n",
    "keep/.gitignore": "no.md",
  });
  await p.build({ out: "first" });
  p.write({ "first/x.md": sh("true") });
  assert.deepEqual((await p.build()).blocks.map(({ page }) => page), ["a.md", "keep/c.md"]);
});

scenario("pages outside the docs folder are placed by their common parent", async (p) => {
  p.write({
    "docs/index.md": "",
    "x/a/one.md": "![](i.png)",
    "x/a/i.png": "",
    "x/a/other.txt": "",
    "x/b/two.md": "",
  });
  await p.build({ paths: ["x/a/one.md", "x/b/two.md"] });
  assert.deepEqual(pagesIn(p.list("site")), [
    "site/a/i.png",
    "site/a/one/index.html",
    "site/b/two/index.html",
  ]);
});

scenario("a build removes only its own files whose source is gone", async (p) => {
  p.write({
    "docs/a.md": "",
    "docs/b.md": block("bash lp fetch=f", "true"),
    "docs/c/d.md": "",
    "docs/e.txt": "",
    "site/CNAME": "mine",
  });
  await p.build();
  p.write({ "docs/b.md": "" });
  p.remove("docs/c");
  p.remove("docs/e.txt");
  await p.build({ paths: ["docs/b.md"] });
  assert.deepEqual(pagesIn(p.list("site")), ["site/CNAME", "site/a/index.html", "site/b/index.html"]);
  assert.ok(!p.has("site/c"));
});

scenario("a failed build leaves the site whole", async (p) => {
  p.write({ "docs/a.md": "old", "docs/z.md": "old" });
  await p.build();
  const snapshot = () => p.list("site").map((file) => [file, p.read(file)]);
  const before = snapshot();
  for (const bad of [sh("false"), "```bash lp"]) {
    p.write({ "docs/a.md": "new", "docs/z.md": bad });
    assert.deepEqual([(await p.tryBuild()).ok, snapshot()], [false, before]);
  }
  p.write({ "docs/z.md": "", "docs/a/index.md": "" });
  assert.match((await p.tryBuild()).messages, /would both become a\/index.html/);
});

scenario("the config is found upward, and its mistakes name their line", async (p) => {
  p.write({
    "lp.yml":
      "site_name: !ENV [NAME, Fallback]\nsite_dri: x\ndocs_dir: pages\nsite_dir: out\nuse_directory_urls: false\n",
    "pages/sub/a.md": sh("pwd"),
  });
  const { outputs, messages } = await p.build({ cwd: p.at("pages/sub"), env: { NAME: "Named" } });
  assert.deepEqual([outputs, messages], [
    [p.dir],
    'lp.yml:2: Unknown config key "site_dri". Did you mean "site_dir"?',
  ]);
  assert.match(textOf(p.read("out/sub/a.html")), /Named/);
  for (
    const [config, message] of [["a: 1\n b: [", /lp\.yml:2: Cannot read the YAML/], [
      "defaults:\n  timeout: soon",
      /lp\.yml:2: .*seconds/,
    ], ["- a", /key: value/]] as const
  ) {
    p.write({ "lp.yml": config });
    await assert.rejects(p.test(), message);
  }
});

scenario(
  "in mkdocs.yml, lp's keys sit under its plugin, and other tools' tags are passed over",
  async (p) => {
    p.write({
      "base.yml": "docs_dir: docs\nplugins:\n  lp: { defaults: { rpl: [a, b] } }\n",
      "mkdocs.yml":
        "INHERIT: base.yml\nx: !!python/object/apply:a.b {kwds: {c: d}}\ny: !!python/name:a.b\nz: !relative\nw: !!python/tuple [1]\n",
    });
    assert.equal((await p.expect(sh("echo a"), ["b"])).messages, "");
  },
);

scenario(
  "a folder of the docs may become a file, unless the site's folder holds something else",
  async (p) => {
    p.write({ "docs/index.md": "", "docs/a/f.txt": "", "docs/b/f.txt": "" });
    await p.build();
    await p.bash("rm -r docs/a; echo now > docs/a");
    await p.build();
    assert.equal(p.read("site/a"), "now\n");
    await p.bash("rm -r docs/b; touch docs/b site/b/mine");
    assert.match((await p.tryBuild()).messages, /a folder of that name is in the way/);
  },
);

scenario("a table of replacements stays private, and a page of its name does not", async (p) => {
  p.write({
    "lp.yml": "replacement_file: t.ts",
    "docs/t.ts": "export const table = {};",
    "docs/mdreplace.md": "a",
  });
  await p.build();
  assert.deepEqual([p.has("site/t.ts"), p.has("site/mdreplace/index.html")], [false, true]);
});

scenario("a misspelled assertion is not passed over", async (p) => {
  for (const key of ["asert", "assrts"]) {
    await p.refuse(block(`bash lp ${key}=x`, "true"), /Did you mean "assert/, { strict: true });
  }
});
