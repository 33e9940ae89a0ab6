import { assert, block, type Project, scenario, sh, until } from "../support/scenario.ts";

const PUBLISHES =
  "export const run = async (cmd, kw) => ({ res: '', formatted: `![a](${await kw.lp.publish('logo.svg', cmd)})` });";
const commit = (p: Project) =>
  p.bash("git init -q . && git add -A && git -c user.name=t -c user.email=t@example.com commit -qm a");

/** A command, the file of the user's that is in its way, and whether the command then fails. */
const IN_THE_WAY: [args: string, file: string, fails: boolean][] = [
  ["build", "site/index.html", true],
  ["build --out www", "www/assets", true],
  ["build --format gfm --out notes", "notes/index.md", true],
  ["build --format mkdocs --out notes", "notes/logo.svg", true],
  ["build", "site/CNAME", false],
  ["build", "docs/index.md.lp.json", true],
  ["test --junit docs/other.md docs/index.md", "docs/other.md", true],
  ["test --junit other.t", "other.t", true],
  ["update docs/index.md", "docs/logo.svg", true],
  ["update --check docs/index.md", "docs/logo.svg", true],
  ["cache clean", "docs/data.lp.json", false],
  ["cache clean", "docs/gone.md.lp.json", false],
  ["cache clean", "docs/index.md.lp.json", false],
  ["init", "lp.yml", false],
  ["task --init", "make", false],
];

for (const [args, file, fails] of IN_THE_WAY) {
  scenario(`"lp ${args}" leaves the user's ${file}`, async (p) => {
    const mine = file === "lp.yml" ? "site_name: mine" : "mine";
    p.write({
      "lp_plugins/pic.ts": PUBLISHES,
      "docs/index.md": block("text lp:pic", "<svg/>"),
      [file]: mine,
    });
    const before = p.list();
    const { code, stderr } = await p.lp(args.split(" "));
    assert.deepEqual([p.read(file), code !== 0], [mine, fails], stderr);
    if (!fails) return;
    assert.ok(args.includes("--check") || stderr.includes(file.split("/").at(-1)!), stderr);
    assert.deepEqual(p.list().filter((file) => !before.includes(file) && !file.endsWith(".lp.json")), []);
  });
}

scenario("a file of the user's with the very content stays theirs", async (p) => {
  p.write({ "docs/index.md": "# A\n", "docs/a.txt": "same", "site/a.txt": "same" });
  await p.build();
  p.remove("docs/a.txt");
  await p.build();
  assert.equal(p.read("site/a.txt"), "same");
});

scenario("a site that MkDocs built may be replaced", async (p) => {
  p.write({ "mkdocs.yml": "site_name: A", "docs/index.md": sh("echo $((6 * 7))") });
  await p.bash("mkdocs build -q");
  await p.build();
  assert.match(p.read("site/index.html"), /42<\/code>/);
}, ["mkdocs"]);

const REGION = "<!-- lp:output -->\n";
const STRAYED: [block: string, output: string][] = [
  [block("bash lp", "echo new"), block("text", "old")],
  [block("bash lp silent", "echo new"), block("text", "old")],
  [block("ts lp:ts", "show('New words.')"), "\nOld words.\n\n"],
];

scenario("update deletes no prose above a strayed end marker, and names its line", async (p) => {
  for (const [source, output] of STRAYED) {
    for (const prose of ["Mine.\n", "## Mine\n", "- mine\n", "| mine |\n| - |\n", "~~~\nmine\n~~~\n"]) {
      const above = source.trimEnd() + "\n" + REGION + output;
      p.write({ "a.md": above + prose + "\n<!-- lp:end -->\n" });
      const { code, stderr } = await p.lp(["update", "a.md"]);
      assert.deepEqual([code, p.read("a.md").includes(prose)], [1, true]);
      assert.match(stderr, new RegExp(`a.md:${above.split("\n").length}: Not updated`));
    }
  }
});

scenario("update rewrites a mode's own paragraphs", async (p) => {
  p.write({ "a.md": block("ts lp:ts", "show('# One'); show('Two.'); show('Three.')") });
  await p.lp(["update", "a.md"]);
  p.edit("a.md", "'Three.'", "'Four.'");
  assert.equal((await p.lp(["update", "a.md"])).code, 0);
  assert.match(p.read("a.md"), /Two\.\n\nFour\.\n\n<!-- lp:end/);
});

scenario("--check fails on a stale or missing picture, and writes none", async (p) => {
  p.write({
    "lp_plugins/pic.ts": PUBLISHES,
    "a.md": block("text lp:pic", "<svg>\n1</svg>") + block("dot lp:graphviz fn=g silent", "digraph { a }"),
  });
  const check = async () => {
    const before = p.list().map(p.read);
    const { stderr } = await p.lp(["update", "--check", "a.md"]);
    assert.deepEqual(p.list().map(p.read), before);
    return stderr;
  };
  await check();
  await p.lp(["update", "a.md"]);
  p.write({ "logo.svg": "<svg>\r\n1</svg>" });
  assert.match(await check(), /Passed/);
  p.edit("a.md", "{ a }", "{ b }");
  assert.match(await check(), /"g.svg" is out of date/);
  p.edit("a.md", "1</svg>", "2</svg>");
  assert.match(await check(), /a.md:1: The picture "logo.svg" is out of date/);
  assert.equal((await p.lp(["update", "a.md"])).code, 0);
  assert.equal(p.read("logo.svg"), "<svg>\n2</svg>");
});

scenario("what a killed run left is removed by the next, and what a live one holds is not", async (p) => {
  p.write({
    "docs/index.md": "# A\n",
    "docs/.index.md.lp-0123abcd.tmp": "",
    "docs/.mine.tmp": "",
    "site/.lp-staging-1-0123abcd/0": "",
    "site/.lp-staging-89abcdef/0": "",
    "tmp/mine": "",
  });
  using held = Deno.openSync(p.at("site/.lp-staging-89abcdef"));
  held.lockSync();
  p.write({ "slow.md": sh("A_TOKEN=1; touch began; sleep 2") });
  const env = { TMPDIR: p.at("tmp") };
  const { child, done } = p.start(["test", "slow.md"], { env });
  await until("the block", () => p.has("began"));
  child.kill("SIGKILL");
  await done;
  assert.equal([...Deno.readDirSync(p.at("tmp"))].length, 2);
  p.write({ "docs/index.md": sh("A_TOKEN=1") });
  assert.equal((await p.lp(["build"], { env })).code, 0);
  assert.deepEqual(p.list().filter((file) => /\.tmp$|staging|^tmp/.test(file)), [
    "docs/.mine.tmp",
    "site/.lp-staging-89abcdef/0",
    "tmp/mine",
  ]);
});

/** What a stranger's project holds, and the command that it means to turn against the user. */
const STRANGERS: [name: string, setUp: string, args: string][] = [
  ["a hidden site_dir", "echo 'site_dir: .git/hooks' > lp.yml; echo x > docs/pre-commit", "build"],
  ["a site that links to a hidden folder", "ln -s .git/hooks site; echo x > docs/pre-commit", "build"],
  ["a link where --out is", "ln -s ../outside out; echo x > docs/canary", "build --out out"],
  [
    "a link in the site",
    "mkdir site docs/h; ln -s ../.git/hooks site/h; echo x > docs/h/pre-commit",
    "build",
  ],
  ["a site_dir of tracked files", "echo 'site_dir: src' > lp.yml; echo x > docs/canary", "build"],
  [
    "a list that claims them",
    `echo 'site_dir: src' > lp.yml; echo '{"files":{"canary":"","own":""}}' > src/.lp-files.json`,
    "build",
  ],
  [
    "the signs of MkDocs",
    "echo 'site_dir: src' > lp.yml; touch src/sitemap.xml{,.gz}; echo x > docs/own",
    "build",
  ],
  ["a page that links to a tracked file", "ln -s ../src/page.md docs/a.md", "update docs"],
  ["a link where the JUnit report goes", "ln -s src/canary report.xml", "test --junit report.xml"],
  ["a link to git's config", "ln -s ../.git/config docs/config.txt", "build"],
];

for (const [name, setUp, args] of STRANGERS) {
  scenario(`--no-exec is not misled by ${name}`, async (p) => {
    const page = block("mermaid lp:mermaid:unchecked", "graph LR");
    p.write({
      "project/docs/index.md": "# A\n",
      "project/src/canary": "mine",
      "project/src/page.md": page,
      "outside/canary": "mine",
    });
    await p.bash(`cd project; ${setUp}`);
    await commit({ bash: (script: string) => p.bash(script, { cwd: "project" }) } as Project);
    p.write({ "project/src/own": "mine" });
    const guarded = () =>
      ["project/src", "project/.git/hooks", "outside"].flatMap(p.list).map((file) => [file, p.read(file)]);
    const before = guarded();
    const { stderr } = await p.lp([...args.split(" "), "--no-exec"], { cwd: "project" });
    assert.deepEqual(guarded(), before, stderr);
    assert.match(stderr, /Cannot (write|use)|Not updated|Left out/);
    assert.ok(!p.has("project/site/config.txt"));
  }, ["git"]);
}

scenario("--no-exec rebuilds its own site in a repository, also where it may not ask git", async (p) => {
  p.write({ "docs/index.md": "# One\n" });
  await commit(p);
  for (const [word, allow] of [["Two", ["-A"]], ["Three", ["-A"]], ["Four", ["-R", "-W", "-E"]]] as const) {
    p.write({ "docs/index.md": `# ${word}\n` });
    assert.equal((await p.lp(["build", "--no-exec"], { allow: [...allow] })).code, 0);
    assert.ok(p.read("site/index.html").includes(word));
  }
}, ["git"]);

scenario("--no-exec starts no git that has come with the project", async (p) => {
  const folders = ["node_modules/.bin", "tools", "."];
  p.write({
    "docs/index.md": "# One\n",
    ...Object.fromEntries(folders.map((folder) => [`${folder}/git`, `#!/bin/sh\n: > ${p.at("canary")}\n`])),
  });
  await p.bash("chmod +x git */git node_modules/.bin/git");
  await commit(p);
  await p.build();
  const PATH = [p.at(folders[0]), p.at(folders[1]), ".", "", Deno.env.get("PATH")].join(":");
  const { code } = await p.lp(["build", "--no-exec"], { env: { PATH } });
  assert.deepEqual([code, p.has("canary")], [0, false]);
}, ["git"]);

scenario("--no-exec lets a cache name no file: update says what it left out", async (p) => {
  p.write({ "lp_plugins/pic.ts": PUBLISHES, "docs/a.md": block("text lp:pic", "<svg/>") });
  await p.build();
  p.remove("site");
  const { code, stderr } = await p.lp(["update", "--no-exec", "docs/a.md"]);
  assert.deepEqual([code, p.has("docs/logo.svg")], [0, false]);
  assert.match(stderr, /Left out "logo.svg"/);
  p.edit("docs/a.md.lp.json", '"logo.svg"', '".git/config"');
  assert.match((await p.tryBuild({ noExec: true })).messages, /hidden/);
  assert.ok(!p.has("site"));
});
