/** `page.md:LINE` */
import { update } from "../../mod.ts";
import { assert, block, type Project, scenario, sh } from "../support/scenario.ts";

const shown = (...lines: string[]) => block("console lp", ...lines);

/** Runs the block at the page's line that has `HERE`, and gives the words that blocks have added to the file `log`. */
async function ranFor(p: Project, page: string, file = "a.md") {
  p.write({ [file]: page, log: "" });
  const line = page.split("\n").findIndex((text) => text.includes("HERE")) + 1;
  const report = await p.test({ paths: [`${file}:${line}`], env: { LOG: p.at("log") } });
  assert.ok(report.ok, report.messages);
  return p.read("log").trim().replaceAll("\n", " ");
}
const logs = (header: string, word: string) => block(`bash lp ${header}`, `echo ${word} >> "$LOG"`);

scenario("a line runs the earlier blocks of its session, since that began", async (p) => {
  const page = logs("session=s", "old") + logs("new_session=s", "start") + logs("session=t", "other") +
    logs("", "alone") + logs("session=s skip_this", "skipped") + logs("session=s", "HERE") +
    logs("session=s", "later");
  assert.equal(await ranFor(p, page), "start HERE");
  assert.equal(await ranFor(p, logs("session=s kill_session", "old") + logs("session=s", "HERE")), "HERE");
});

scenario("a line runs the earlier blocks of its scratch folder, and the cleanup below", async (p) => {
  const page = logs("cleanup", "early") + logs("session=s", "setup") + logs("session=s scratch", "first") +
    logs("", "alone") +
    logs("scratch", "HERE") + logs("scratch", "later") + logs("cleanup", "cleanup");
  assert.equal(await ranFor(p, page), "setup first HERE cleanup");
});

scenario("a line in the output below a block names that block", async (p) => {
  const page = '<!-- lp:bash\necho hidden >> "$LOG"\n-->\n\n' +
    block("bash lp shown=next", "echo H''ERE | tee -a $LOG") +
    block("text", "HERE");
  assert.equal(await ranFor(p, page), "hidden HERE");
});

scenario("a line of a cram file runs no command below it", async (p) => {
  const page = ["first", "HERE", "later"].map((word) => `  $ echo ${word} >> $LOG\n`).join("\n");
  assert.equal(await ranFor(p, page, "a.t"), "first HERE");
});

scenario("a line of a source file runs only its own docstring", async (p) => {
  const example = (word: string) => `    >>> log("${word}")\n\n`;
  const page = 'def log(word):\n    """\n' + example("other") +
    '    """\n    print(word, file=open("log", "a"))\n' +
    'def f():\n    """\n' + example("first") + example("HERE") + example("later") + '    """\n';
  assert.equal(await ranFor(p, page, "m.py"), "first HERE");
}, ["python3"]);

scenario("a line runs its blocks although they are cached, and leaves the others cached", async (p) => {
  const page = "`lp:page eval=on_change`\n\n" + logs("session=s", "first") + logs("session=s", "HERE") +
    logs("", "other");
  p.write({ "a.md": page });
  await p.build({ env: { LOG: p.at("log") } });
  assert.equal(await ranFor(p, page), "first HERE");
  assert.ok((await update(p.optionsWith({ paths: ["a.md:8"], env: { LOG: p.at("log") } }))).ok);
  assert.deepEqual((await p.test()).statuses, ["cached", "cached", "cached"]);
});

scenario("update changes only the block at the line", async (p) => {
  const page = (second: string) =>
    shown("$ n=2; echo $n", "wrong") + shown("$ echo $n", second) + sh("echo region") +
    shown("$ echo 3", "wrong");
  p.write({ "a.md": page("wrong") });
  assert.equal((await p.lp(["update", "a.md:7:1:"])).code, 0);
  assert.equal(p.read("a.md"), page("2"));
});

scenario("a line without a block is a usage error that names the nearest ones", async (p) => {
  p.write({ "a.md": sh("touch ran") + block("sh", "make") + sh("touch ran"), "docs/b.md": "Text\n" });
  const refuses = (path: string, message: RegExp) =>
    assert.rejects(p.test({ paths: [path] }), { name: "UsageError", message });
  await refuses("a.md:4", /no block at that line\. The nearest blocks are at a\.md:1 and a\.md:9$/);
  await refuses("a.md:6", /not marked to run/);
  await refuses("a.md:99", /The nearest block is at a\.md:9$/);
  await refuses("docs/b.md:1", /The page has no block/);
  await refuses("docs:1", /a folder has no lines/);
  await refuses("none.md:1", /Cannot find "none\.md"/);
  await assert.rejects(p.build({ paths: ["a.md:2"] }), /Cannot find "a\.md:2"/);
  assert.ok(!p.has("ran"));
});

scenario("several lines add up, and a page that is also named as a whole runs as a whole", async (p) => {
  p.write({ "a.md": sh("echo 1") + sh("echo 2") + sh("echo 3") });
  assert.deepEqual((await p.test({ paths: ["a.md:10", "a.md:1"] })).outputs, ["1", "3"]);
  assert.deepEqual((await p.test({ paths: ["a.md:1", "."] })).outputs, ["1", "2", "3"]);
  assert.deepEqual((await p.test({ paths: ["a.md:5"], changed: true })).outputs, ["2"]);
});

scenario("a line runs in the sandbox", async (p) => {
  p.write({ "a.md": shown("$ n=2; touch ran") + sh("false") + shown("$ echo $n", "2") });
  assert.deepEqual((await p.test({ paths: ["a.md:10"], sandbox: true })).outputs, ["", "2"]);
  assert.ok(!p.has("ran"));
}, ["bwrap"]);
