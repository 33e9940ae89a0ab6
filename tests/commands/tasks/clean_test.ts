import { assert, type Project, scenario, sh } from "../../support/scenario.ts";

async function task(p: Project, name = "clean") {
  const { code, stdout, stderr } = await p.lp(["task", name]);
  assert.equal(code, 0, stdout + stderr);
  return stdout;
}
const filesOf = (p: Project) => p.list().filter((file) => !/(^|\/)\.git\//.test(file));
const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, ""]));
const listing = (...names: string[]) => JSON.stringify({ files: empty(...names) });
const PAGES = { "docs/index.md": "# A", "docs/a/b.md": "# B", 'docs/-ü "q" \\ *.txt': "" };

for (const hasGit of [true, false]) {
  scenario(`clean removes and names the site, and keeps the user's files, git: ${hasGit}`, async (p) => {
    p.write({ ...PAGES, ...empty("public/logo.png", "build/make.sh", "a/__pycache__/b", ".coverage.1") });
    Deno.mkdirSync(p.at("dist/empty"), { recursive: true });
    if (hasGit) await p.bash("git init -q");
    const before = filesOf(p);
    await p.build();
    const written = p.list("site");
    const said = (await task(p)).split("\n");
    assert.deepEqual([filesOf(p), p.has("site"), p.has("dist/empty")], [before, false, true]);
    assert.deepEqual([...written, "site/"].filter((file) => !said.includes(`Removed ${file}`)), []);

    await p.build();
    p.write({ "site/a/CNAME": "" });
    await task(p);
    assert.equal(await p.bash("find site"), "site\nsite/a\nsite/a/CNAME\n");
  }, hasGit ? ["git"] : []);
}

scenario("clean removes the output that git ignores, and nothing else that it ignores", async (p) => {
  const kept = ["public/kept.html", "public/new.html", "dist/forced", ".venv/x/__pycache__/a.pyc", ".venv/y"];
  const gone = ["public/a/made.log", "dist/a/b", "site/x", "a/__pycache__/b.pyc", ".coverage.1"];
  p.write({
    ".gitignore": "dist\nsite\nbuild\n*.log\n*.pyc\n.venv\n.coverage*\n",
    ...empty(...kept, ...gone, "notes.log", ".coveragerc", "build/repo/work"),
  });
  await p.bash(
    "git init -q; git add -f public/kept.html dist/forced; git init -q build/repo; mkdir dist/e public/e",
  );
  const expected = filesOf(p).filter((file) => !gone.includes(file));
  const said = await task(p);
  assert.deepEqual(filesOf(p), expected);
  assert.deepEqual(gone.filter((file) => !said.includes(`Removed ${file}\n`)), []);
  const folders = [
    "site",
    "dist/a",
    "dist/e",
    "public/a",
    "a/__pycache__",
    "a",
    "public/e",
    "build/repo/.git/refs/tags",
  ];
  assert.deepEqual(folders.filter(p.has), ["a", "public/e", "build/repo/.git/refs/tags"]);
}, ["git"]);

scenario("clean keeps a site's tracked files, and the list that names them", async (p) => {
  p.write(PAGES);
  for (
    const script of ["git init -q site; git -C site add index.html", "git init -q; git add site/index.html"]
  ) {
    await p.build();
    await p.bash(script);
    await task(p);
    assert.deepEqual(filesOf(p).filter((file) => file.startsWith("site")), [
      "site/.lp-files.json",
      "site/index.html",
    ]);
    p.remove("site");
  }
}, ["git"]);

scenario("clean removes nothing where git does not answer", async (p) => {
  p.write({ ".git": "broken", "sub/lp.yml": "", "sub/site/a": "", "sub/site/.lp-files.json": listing("a") });
  assert.deepEqual([(await p.lp(["task", "clean"], { cwd: "sub" })).code, p.has("sub/site/a")], [1, true]);
});

scenario("clean finds site_dir as lp does", async (p) => {
  p.write({ "in/docs/index.md": "# A", "in/base/b.yml": "site_dir: inherited\r\n" });
  p.env.OUT = "from-env";
  const CONFIGS = {
    "in/out/my site": "site_dir: out/my site # here",
    "in/a #b": "site_dir: './a #b/'",
    "in/inherited": "INHERIT: base/b.yml",
    "in/from-env": "site_dir: !ENV OUT",
    "in/else": 'site_dir: !ENV [LP_TEST_UNSET, "else"]',
    beside: "site_dir: ../beside",
    absolute: `site_dir: ${p.at("absolute")}`,
  };
  for (const [folder, config] of Object.entries(CONFIGS)) {
    p.write({ "in/lp.yml": config });
    await p.build({ cwd: p.at("in") });
    assert.ok(p.has(`${folder}/index.html`), config);
    await p.lp(["task", "clean"], { cwd: "in" });
    assert.ok(!p.has(folder), config);
  }
});

scenario("clean trusts no name in the list", async (p) => {
  const names = [
    "../canary",
    p.at("canary"),
    "a/../../canary",
    "link/canary",
    "link",
    "folder",
    "*",
    "",
    ".",
  ];
  p.write({
    ...empty(
      "canary",
      "other/canary",
      "site/folder/mine",
      "site/mine",
      "site/a/made",
      "site/sub/.git/config",
    ),
    "site/.lp-files.json": JSON.stringify({
      before: { mine: "" },
      files: { ...empty(...names, "sub/.git/config", "x\nmine"), "a/made": "mine" },
      after: { files: { mine: "" } },
    }),
    "other/.lp-files.json": listing("canary"),
    ".lp-files.json": listing("canary"),
  });
  await p.bash("ln -s ../other site/link; ln -s other public; mkdir other/empty");
  const expected = p.list().filter((file) => !["site/a/made", "site/.lp-files.json"].includes(file));
  await task(p);
  assert.deepEqual([p.list(), p.has("other/empty")], [expected, true]);
  p.write({ "lp.yml": "site_dir: ." });
  await task(p);
  assert.ok(p.has("canary"));
});

scenario("clean empties a site that is a link, and keeps the link", async (p) => {
  p.write(PAGES);
  await p.bash("mkdir www; ln -s www site");
  await p.build();
  await task(p);
  assert.equal(await p.bash("ls -A site/"), "");
});

scenario("clean-lp-caches removes only caches", async (p) => {
  p.write({ "docs/a.md": sh("echo a"), "docs/gone.md": sh("echo b"), "docs/damaged.markdown": "" });
  await p.build();
  p.remove("docs/gone.md");
  const users = {
    "docs/data.lp.json": "[1]",
    "docs/data.md.lp.json": '[{ "version": 1, "blocks": {} }]',
    "docs/tool.md.lp.py": "print(1)",
    "docs/folder.md.lp.json/a": "",
  };
  p.write({
    ...users,
    "docs/damaged.markdown.lp.json": "{",
    "docs/x.t.lp.json": p.read("docs/gone.md.lp.json"),
    "docs/a.md.lp.py": `{'${"a".repeat(32)}': []}`,
  });
  assert.equal((await task(p, "clc")).trim().split("\n").length, 5);
  assert.deepEqual(p.list("docs"), ["docs/a.md", "docs/damaged.markdown", ...Object.keys(users)].sort());
});
