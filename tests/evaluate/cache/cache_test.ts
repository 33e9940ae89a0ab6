import { createHash } from "node:crypto";
import * as fc from "npm:fast-check@5.0.1";
import { parse } from "../../../core/evaluate/cache/file_format.ts";
import { articleOf, assert, block, CHECKOUT, scenario, sh, textOf, until } from "../../support/scenario.ts";

const CACHE = "docs/index.md.lp.json";

scenario("a cache is readable, has no dates, and is not rewritten without need", async (p) => {
  const html = await p.html(sh("seq 2") + sh("seq 2"));
  const { version, blocks } = JSON.parse(p.read(CACHE));
  const entry = { mode: "bash", result: { statements: [{ cmd: "seq 2", output: ["1", "2"], exit: 0 }] } };
  assert.deepEqual([version, Object.values(blocks)], [1, [entry, entry]]);
  const { ino } = Deno.statSync(p.at(CACHE));
  await p.build();
  await p.build({ noExec: true });
  assert.deepEqual([Deno.statSync(p.at(CACHE)).ino, articleOf(p.read("site/index.html"))], [ino, html]);
  assert.ok(!p.has("site/index.md.lp.json"));
});

scenario("a version 1 cache opens, whole", async (p) => {
  await p.bash(`cp -r ${CHECKOUT}/tests/fixtures/cache-v1/. .`);
  const before = p.read(CACHE);
  const { statuses, outputs } = await p.build({ eval: "auto" });
  assert.deepEqual([statuses, outputs], [Array(5).fill("cached"), [
    "red\nb",
    "",
    "1 input",
    "input",
    "**made** ![](lp-file/dot.bin)",
  ]]);
  assert.match(p.read("site/index.html"), /<i>once<\/i>[^]*ansi-1\)">red[^]*<strong>made[^]*<u>each/);
  assert.deepEqual([[...p.bytes("site/dot.bin")], p.read(CACHE)], [[0, 255], before]);
});

scenario(
  "nothing is lost to a failure or a skip, and old entries go only when the whole page has passed",
  async (p) => {
    const outputs = () =>
      [...parse(p.read(CACHE)).entries.values()].map(({ result }) => result!.statements![0].output).join("");
    await p.html(sh("echo a") + sh("echo b"));
    p.write({ "docs/index.md": sh("echo c") + sh("false") + sh("echo b") });
    await p.tryBuild();
    assert.equal(outputs(), "cba");
    await p.html(sh("echo d"), { eval: "never" });
    await p.html(sh("echo c") + block("bash lp skip_this", "echo e"));
    assert.equal(outputs(), "cba");
    await p.html(block("bash lp skip_this", "echo b") + sh("echo f"));
    assert.equal(outputs(), "bf");
    await p.html("No blocks");
    assert.ok(!p.has(CACHE));
  },
);

scenario("a damaged or newer cache stops its page and stays as it is", async (p) => {
  const files: [string, RegExp][] = [
    ["{", /not valid JSON.*version control/],
    ["", /not valid JSON/],
    ["<<<<<<< HEAD\n{}", /merge-conflict/],
    ['{"version": 2}', /version 2.*Upgrade lp/],
    ['{"version": 1, "blocks": {"k": {"result": {"statements": [3]}}}}', /damaged/],
  ];
  for (const [text, message] of files) {
    p.write({ [CACHE]: text, "docs/index.md": sh("touch ran") });
    const { messages } = await p.tryBuild({ force: true });
    assert.match(messages, /"docs\/index\.md\.lp\.json"/);
    assert.match(messages, message);
    assert.deepEqual([p.read(CACHE), p.has("ran")], [text, false]);
  }
});

scenario("SIGKILL keeps the results that came before", async (p) => {
  p.write({ "docs/index.md": sh("echo slow") + sh("until [ -f go ]; do sleep 0.02; done") });
  const { child, done } = p.start(["build"]);
  await until("the first result", () => p.has(CACHE));
  child.kill("SIGKILL");
  await done;
  p.write({ go: "" });
  assert.deepEqual((await p.build({ eval: "on_change" })).statuses, ["cached", "ran"]);
});

scenario("kills at random moments, with two builds at once, lose nothing", async (p) => {
  const page = Array.from(
    { length: 12 },
    (_, i) => sh(`echo >> ticks; echo ${i} $RANDOM; seq 3000; sleep 0.01`),
  ).join("");
  const files = [..."abc"].map((name) => `docs/${name}.md`);
  for (const file of files) p.write({ [file]: page });
  const keys = () =>
    files.map((file) => p.has(`${file}.lp.json`) ? [...parse(p.read(`${file}.lp.json`)).entries.keys()] : []);
  for (const moments of await fc.sample(fc.tuple(fc.nat(60), fc.nat(60)), { seed: 5, numRuns: 6 })) {
    const [before, ticks] = [keys(), p.runs("ticks")];
    await Promise.all(moments.map(async (moment) => {
      const { child, done, seen } = p.start(["build"]);
      await until(
        "the moment",
        () => keys() && (p.runs("ticks") > ticks + moment || /Passed/.test(seen.stderr)),
      );
      await Promise.try(() => child.kill("SIGKILL")).catch(() => {});
      await done;
    }));
    keys().forEach((after, i) => assert.deepEqual(before[i].filter((key) => !after.includes(key)), []));
  }
  assert.deepEqual((await Promise.all([p.lp(["build"]), p.lp(["build"])])).map(({ code }) => code), [0, 0]);
  assert.deepEqual([keys().map(({ length }) => length), p.list("docs").length], [[12, 12, 12], 6]);
});

scenario("docutools' results are used, for every kind of value, and never executed", async (p) => {
  const md5 = (text: string) => createHash("md5").update(text).digest("hex");
  const inherited = `{'${md5("echo a")}': [{'cmd': 'echo a', 'res': '$ echo a\\na'}],
    '${md5("echo a")}_': [{'cmd': 'echo a', 'res': '$ echo a\\n' 'again'}],
    '${md5("asserts:['r', \"it's\"],session:s,timeout:2.0" + "x # lp: expect=r")}':
      [{'cmd': {'cmd': 'x', 'expect': 'r'}, 'res': 'me@host:~$ x\\n\\x1b[31mr\\n\\x1b[39m'}],
    '${md5("mode:show_file")}': {'cmd': '$ cat f', 'res': 'cat f'},
    '${md5("mode:gone" + "b")}': {'formatted': '**b**', 'res': 'b', 'footer': '<u>foot</u>'},
    '${md5("mode:gone" + "c")}': 'nocache'}`;
  const page = sh("echo a") + sh("echo a") +
    block(`bash lp timeout=2.0 session=s asserts=['r', "it's"]`, "x # lp: expect=r") +
    "`lp:show_file fn=f`\n" + block("text lp:gone", "b") + block("text lp:gone eval=never", "c");
  p.write({ "docs/index.md.lp.py": inherited, "docs/index.md": page });
  const report = await p.build({ eval: "on_change" });
  assert.deepEqual([report.outputs, report.statuses.join()], [
    ["a", "again", "r", "cat f", "b", ""],
    "cached,".repeat(5) + "skipped",
  ]);
  assert.match(p.read("site/index.html"), /ansi-1\)">r<[^]*<strong>b<[^]*<u>foot/);
  assert.equal(p.read("docs/index.md.lp.py"), inherited);
  // They have moved into lp's own file.
  assert.deepEqual((await p.build({ eval: "auto" })).outputs, report.outputs);
  p.remove(CACHE);
  p.write({ "docs/index.md.lp.py": "{'a': __import__('os').system('touch ran')}" });
  assert.match((await p.tryBuild()).messages, /index\.md\.lp\.py" is damaged/);
});

scenario("--no-exec reads nothing outside the project and writes nothing outside the site", async (p) => {
  p.write({
    "secret.md": "the secret",
    "outside/x": "",
    "project/lp.yml": "site_name: !ENV [HOME, Plain]\n",
    "project/docs/index.md": sh("touch ran"),
  });
  await p.bash("cd project; ln -s ../../secret.md docs/link.md; ln -s ../../secret.md docs/link.txt");
  const { stderr, code } = await p.lp(["build", "--no-exec"], { cwd: "project", allow: ["-R", "-W", "-E"] });
  assert.equal(code, 0, stderr);
  assert.match(stderr, /!ENV[^]*docs\/link\.(md|txt): Left out under --no-exec/);
  assert.ok(p.list("project/site").every((file) => !p.read(file).includes("the secret")));
  assert.match(textOf(p.read("project/site/index.html")), /Plain/);
  p.write({ "project/docs/a.md": "" });
  await p.bash("ln -s ../../outside project/site/a");
  assert.match(
    (await p.tryBuild({ cwd: p.at("project"), noExec: true })).messages,
    /link leads out of the site/,
  );
  p.write({ "project/lp.yml": "site_dir: ../outside" });
  await assert.rejects(p.tryBuild({ cwd: p.at("project"), noExec: true }), /outside the project/);
  assert.deepEqual([p.list("outside"), p.has("project/ran")], [["outside/x"], false]);
});

scenario("deps know every variable that names the page's place", async (p) => {
  p.write({
    "docs/x.txt": "one",
    "docs/index.md": block("bash lp eval=on_change deps=$LP_DOCU_ROOT/x.txt", "cat docs/x.txt"),
  });
  await p.build({ strict: true });
  p.write({ "docs/x.txt": "two" });
  assert.deepEqual((await p.build()).outputs, ["two"]);
});
