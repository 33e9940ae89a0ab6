import { assert, type Project, scenario, sh, until } from "../../support/scenario.ts";

const task = (p: Project, ...args: string[]) => p.lp(["task", ...args]);
async function pass(p: Project, ...args: string[]) {
  const { code, stdout, stderr } = await task(p, ...args);
  assert.equal(code, 0, stdout + stderr);
  return stdout;
}
/** Programs that only note how they were called. */
const standIns = (p: Project, ...names: string[]) =>
  names.forEach((name) => p.program(name, `echo "${name} $*" >> ${p.at("calls")}`));
const git = (p: Project, files: Record<string, string>) => {
  p.write({ ".gitignore": "bin\ncalls\nremote.git\nsite\n*.lp.json\n", ...files });
  Object.assign(p.env, { GIT_AUTHOR_NAME: "t", GIT_COMMITTER_NAME: "t", EMAIL: "t@example.org" });
  return p.bash(
    "git init -qb main; git add -A; git commit -qm first; git init -q --bare remote.git; git remote add origin remote.git; git push -qu origin main",
  );
};

scenario("later files add and replace tasks, for lp task and in the user's shell alike", async (p) => {
  await pass(p, "--init");
  p.write({
    environ: p.read("environ") + 'function clean { # mine\n  echo "clean $1"\n}\nwho() { echo environ; }\n',
    "environ.personal": "who() { echo $me; } # private\nme=personal",
    "sub/x": "",
  });
  const listing = await pass(p);
  assert.match(
    listing,
    /^ {2}clean +mine\n {2}clean-lp-caches [^]*^ {2}who +private\n\nAliases:\n {2}d = docs\n/m,
  );
  assert.deepEqual([await pass(p, "clean", "--json"), await pass(p, "who")], [
    "clean --json\n",
    "personal\n",
  ]);
  assert.equal(
    await p.bash(
      "source environ; cd sub; make; make clean 'a b'; make who; sm; make who; make nope 2>/dev/null || echo $?",
    ),
    `${listing}clean a b\npersonal\npersonal\n2\n`,
  );
  assert.deepEqual([(await task(p, "ls")).code, /Kept environ/.test((await task(p, "--init")).stderr)], [
    2,
    true,
  ]);
});

scenario("a variable of environ.personal wins, wherever environ sets it", async (p) => {
  await pass(p, "--init");
  p.write({
    environ: p.read("environ") + 'source ./more\nplace=shared\nwhere() { echo "$place"; }\n',
    more: "",
    "environ.personal": "place=personal; echo >> reads",
  });
  assert.equal(await pass(p, "where"), "personal\n");
  const WAYS = [
    "source environ; make where",
    "set -u; source ./environ; echo $place; trap -p RETURN",
    "enter() { source environ; }; enter; make where; trap -p RETURN",
    "source ./make -e; make where",
    "./make where",
  ];
  for (const way of WAYS) assert.equal(await p.bash(way), "personal\n", way);
  assert.equal(p.runs("reads"), WAYS.length + 1);
  assert.equal(
    await p.bash("trap : RETURN; source environ; trap -p RETURN; place=once make where"),
    "trap -- ':' RETURN\nonce\n",
  );
  assert.equal((await p.run(["bash", "make", "nope"])).code, 2);
});

scenario("--init keeps an environ, and says what it lacks", async (p) => {
  const environ = "# Source this. Then make your tasks.\nhello() { echo hi; }\n";
  p.write({ environ });
  const advice = /put "source \.\/make -a" above/;
  const { code, stderr } = await task(p, "--init");
  assert.deepEqual([code, p.read("environ"), p.has("make")], [0, environ, true]);
  assert.match(stderr, advice);
  p.write({ environ: `source ./make -a\n${environ}` });
  assert.equal(await p.bash("source environ && make hello"), "hi\n");
  assert.doesNotMatch((await task(p, "--init")).stderr, advice);
});

scenario("a project's own make file takes the place of the shipped one", async (p) => {
  p.write({ make: "function only { # one\n  sh echo own\n}" });
  assert.deepEqual([await pass(p, "only"), (await task(p, "docs")).code], ["own\n", 2]);
});

scenario("a hook picks by the command's arguments, replaces it, and shares its variables", async (p) => {
  standIns(p, "pack");
  p.write({
    environ: "ship() { sh pack build; sh pack upload; sh pack list; }",
    "scripts/pack_pre.sh":
      'mirror() { pack upload --to mirror; place=mirror; return $skip_func_after_hook; }\n[ "$1" = upload ] && hookfunc=mirror',
    "scripts/ship_post.sh": 'tell() { echo "sent to $place"; }\nhookfunc=tell',
  });
  assert.deepEqual([await pass(p, "ship"), p.read("calls")], [
    "sent to mirror\n",
    "pack build\npack upload --to mirror\npack list\n",
  ]);
});

scenario("no failure is hidden", async (p) => {
  const FAILURES: [Record<string, string>, number][] = [
    [{ environ: "job() { sh bash -c 'exit 3'; touch later; }" }, 3],
    [{ environ: "job() { set -e; false; touch later; }" }, 1],
    [{ environ: "job() { return 42; }" }, 42],
    [{ environ: "job() { touch later; }\nif then" }, 2],
    [{ environ: "job() { touch later; }", "scripts/job_pre.sh": "no() { return 5; }; hookfunc=no" }, 5],
    [{ "scripts/job_pre.sh": "false" }, 1],
    [{ "scripts/job_pre.sh": "hookfunc=missing" }, 127],
    [{
      environ: "job() { :; }",
      "scripts/job_pre.sh": "",
      "scripts/job_post.sh": "no() { return 6; }; hookfunc=no",
    }, 6],
  ];
  for (const [files, code] of FAILURES) {
    p.write(files);
    assert.deepEqual([(await task(p, "job")).code, p.has("later")], [code, false], JSON.stringify(files));
  }
});

scenario("docs, docs-checklinks and clean-lp-caches", async (p) => {
  p.write({ "docs/index.md": sh("echo $((6*7))") });
  await pass(p, "d");
  await pass(p, "docs-checklinks");
  assert.match(p.read("site/index.html"), /42/);
  p.edit("docs/index.md", "```bash", "[a](nope.md)\n```bash");
  assert.equal((await task(p, "docs-checklinks")).code, 1);
  assert.deepEqual([await pass(p, "clc"), p.list("docs")], ["./docs/index.md.lp.json\n", ["docs/index.md"]]);
});

scenario("environ can be sourced under set -u with no HOME", async (p) => {
  await pass(p, "--init");
  assert.equal(await p.bash("unset HOME MAMBA_ROOT_PREFIX; set -u; source environ; echo on"), "on\n");
});

scenario("tasks call this lp, not a printer's of the same name", async (p) => {
  p.write({ "docs/index.md": "Text" });
  p.program("other", "");
  Deno.mkdirSync(p.at("cups"));
  Deno.renameSync(p.at("bin/other"), p.at("cups/lp"));
  p.env.PATH = `${p.at("cups")}:${p.env.PATH}`;
  await pass(p, "docs");
  assert.ok(p.has("site/index.html"));
});

scenario("docs-serve takes over from its last server, and ends with lp", async (p) => {
  const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = probe.addr;
  probe.close();
  p.write({ "docs/index.md": "Served", environ: `mkdocs_port=${port}; TMPDIR=$PWD` });
  const get = async () => (await fetch(`http://127.0.0.1:${port}/`)).text();
  const first = p.start(["task", "docs-serve"]);
  await until("the first server", () => first.seen.stderr.includes("Passed"));
  const second = p.start(["task", "ds"]);
  await first.done;
  await until("the second server", async () => (await get()).includes("Served"));
  second.child.kill("SIGTERM");
  assert.equal((await second.done).code, 130);
  await assert.rejects(get());
}, ["ps"]);

scenario("tests and combine_coverage in a Deno project", async (p) => {
  p.write({
    "deno.json": "{}",
    "a.ts": "export const a = () => 1;",
    "a_test.ts": 'import { a } from "./a.ts"; Deno.test("mine", () => void a());',
  });
  assert.match(await pass(p, "tests", "--coverage"), /mine \.\.\. ok/);
  await pass(p, "combine_coverage");
  assert.ok(/a\.ts.*100/.test(p.read(".code_coverage")) && p.has("build/coverage/overall/index.html"));
});

scenario("tests in an npm project", async (p) => {
  p.write({ "package.json": '{"scripts": {"test": "echo npm saw"}}' });
  assert.match(await pass(p, "t", "x"), /^npm saw x$/m);
}, ["npm"]);

scenario("a Python project's tasks use its .venv", async (p) => {
  p.write({
    "pyproject.toml": "",
    "test_a.py": "import sys\nprint('prefix', sys.prefix)\ndef test_a(): pass",
    ".coverage.1": "",
  });
  await p.bash(
    "python3 -m venv --without-pip .venv; printf '#!/bin/sh\\nexec python test_a.py' > .venv/bin/pytest; chmod +x .venv/bin/pytest",
  );
  assert.equal(await pass(p, "tests"), `prefix ${p.at(".venv")}\n`);
  standIns(p, "coverage");
  await pass(p, "combine_coverage");
  assert.equal(
    p.read("calls"),
    "coverage combine --append\ncoverage report\ncoverage html --directory build/coverage/overall\n",
  );
}, ["python3"]);

scenario("release shows its plan, asks, and only then tags, publishes and pushes", async (p) => {
  standIns(p, "npm");
  await git(p, { "package.json": '{ "name": "a", "version": "1.0.0" }\n', "docs/index.md": "" });
  assert.match(
    await pass(p, "release", "1.1.0", "--dry-run"),
    /npm publish\n.*git push --atomic origin main 1\.1\.0/,
  );
  assert.deepEqual([
    (await task(p, "release", "1.1.0")).code,
    (await task(p, "release", "--yes")).code,
    p.has("calls"),
  ], [1, 2, false]);
  await p.bash(`echo y | ${p.command().join(" ")} task rel 1.1.0`);
  assert.deepEqual([p.read("calls"), p.has("site")], ["npm test --\nnpm publish\n", true]);
  assert.match(
    await p.bash("git -C remote.git show 1.1.0:package.json"),
    /"name": "a", "version": "1\.1\.0"/,
  );
  assert.match((await task(p, "release", "1.1.0", "--yes")).stderr, /tag 1\.1\.0 exists/);
  p.program("npm", "exit 4");
  assert.deepEqual([(await task(p, "release", "1.2.0", "--yes")).code, await p.bash("git tag")], [
    4,
    "1.1.0\n",
  ]);
}, ["git"]);

scenario("release changes the project's own version, and no other", async (p) => {
  standIns(p, "npm");
  const manifest = (version: string) =>
    `{ "a": "}\\" //", "scripts": {\n"version": "echo" },\n  "b": "version", "version": "${version}" }\n`;
  await git(p, { "package.json": manifest("1.0.0") });
  await pass(p, "release", "notests", "1.1.0", "--yes");
  assert.equal(p.read("package.json"), manifest("1.1.0"));
}, ["git"]);

scenario("a calver release of a Python project", async (p) => {
  standIns(p, "poetry");
  await git(p, {
    "pyproject.toml": '[tool.other]\nversion = "9"\n[tool.poetry]\nversion = "0"\n',
    environ: "versioning=calver",
  });
  await pass(p, "release", "notests", "--yes");
  assert.equal(p.read("calls"), "poetry build\npoetry publish\n");
  assert.match(
    await p.bash("git -C remote.git show main:pyproject.toml"),
    /"9"\n.*\nversion = "\d{4}\.\d\d\.\d\d"/,
  );
}, ["git"]);

scenario("ci pushes an empty commit, or with -a the changes", async (p) => {
  await git(p, { a: "old" });
  p.write({ a: "new" });
  await p.bash("git add a");
  const remote = () => p.bash("git -C remote.git rev-list --count main; git -C remote.git show main:a");
  await pass(p, "ci", "--dry-run");
  assert.deepEqual([(await task(p, "ci")).code, await remote()], [1, "1\nold"]);
  await pass(p, "ci", "--yes");
  assert.equal(await remote(), "2\nold");
  await pass(p, "ci", "-a", "--yes");
  assert.equal(await remote(), "3\nnew");
}, ["git"]);

scenario("the conda tasks, and an environment that exists", async (p) => {
  standIns(p, "micromamba", "pip");
  p.write({
    environ: `PROJECT=a pyver=3.12 conda_root=${
      p.at("c")
    } conda_root_tools="x y" conda_project_tools=z\nwhere() { echo $CONDA_PREFIX; }`,
  });
  await pass(p, "ci-conda-root-env");
  await pass(p, "ci-conda-py-env");
  const prefix = p.at("c/envs/a_py3.12");
  assert.deepEqual(p.read("calls").trim().split("\n"), [
    "micromamba install --yes --name base --channel conda-forge x y",
    `micromamba create --yes --prefix ${prefix} --channel conda-forge python=3.12 z`,
    "pip install --editable .",
  ]);
  p.write({ [`${prefix}/bin/python`]: "" });
  assert.equal(await pass(p, "where"), prefix + "\n");
});

scenario("the environment that the conda task makes by default is the one that is activated", async (p) => {
  standIns(p, "micromamba", "pip");
  p.write({ environ: `unset MAMBA_ROOT_PREFIX; HOME=${p.dir} PROJECT=a\nwhere() { echo $CONDA_PREFIX; }` });
  await pass(p, "ci-conda-py-env");
  const prefix = /--prefix (\S+)/.exec(p.read("calls"))![1];
  p.write({ [`${prefix}/bin/python`]: "" });
  assert.equal(await pass(p, "where"), p.at("micromamba/envs/a_py3\n"));
});

scenario("self-update keeps a changed make file", async (p) => {
  await pass(p, "--init");
  const shipped = p.read("make");
  await pass(p, "self-update");
  assert.ok(!p.has("make.orig"));
  p.write({ make: shipped + "# changed\n" });
  await pass(p, "self-update");
  assert.deepEqual([p.read("make"), p.read("make.orig")], [shipped, shipped + "# changed\n"]);
});

scenario("self-update overwrites no earlier copy", async (p) => {
  p.program("date", "echo 1");
  for (const make of ["one", "two", "three"]) {
    p.write({ make: `${(await p.lp(["task", "--show-make"])).stdout}# ${make}\n` });
    await pass(p, "self-update");
  }
  const endOf = (file: string) => p.read(file).trim().split(" ").at(-1);
  assert.deepEqual(["make.orig.1", "make.orig.2", "make.orig"].map(endOf), ["one", "two", "three"]);
});

scenario("docs-serve writes its process id through no link", async (p) => {
  p.write({ canary: "mine", environ: "mkdocs_port=0; TMPDIR=$PWD" });
  Deno.symlinkSync("canary", p.at(`lp-serve-${Deno.uid()}-0.pid`));
  assert.deepEqual([(await task(p, "docs-serve")).code, p.read("canary")], [1, "mine"]);
});
