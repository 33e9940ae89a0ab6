/** The steps and files of tutorials. */
import { denoFolder } from "../../core/base/files/fs.ts";
import { update } from "../../mod.ts";
import { assert, block, count, type Project, scenario, textOf, until } from "../support/scenario.ts";
import { serve } from "../support/serve.ts";

const TUTORIAL = "<!-- lp:page tutorial -->\n\n";
const marked = (parameters: string, fence: string) => `<!-- lp: ${parameters} -->\n${fence}`;

async function check(p: Project, page: string, name = "index.md") {
  p.write({ [`docs/${name}`]: page });
  return await p.test({ paths: [`docs/${name}`] });
}

async function passes(p: Project, page: string, name?: string) {
  const report = await check(p, page, name);
  assert.equal(report.messages, "");
  assert.ok(report.ok);
  return report;
}

const GUIDE = block("sh", "mkdir app", "cd app", "NAME=Ada") +
  block('ini title="conf/a.ini"', "port = 80", "auth = no") +
  block("diff [conf/a.ini]", " port = 80", "-auth = no", "+auth = yes") +
  marked("append", block("ini filename=conf/a.ini", "limit = {1}")) +
  block("sh", "# bin/show.sh", "#!/bin/sh", "tr -d ' ' < conf/a.ini") +
  block('sh title="Terminal"', "bin/show.sh; echo $NAME") +
  block("text", "port=80", "auth=yes", "limit={1}", "Ada");

scenario("files are written, patched and added to in the shell's folder", async (p) => {
  const { blocks } = await passes(p, TUTORIAL + GUIDE);
  assert.equal(blocks.at(-1).output, "port=80\nauth=yes\nlimit={1}\nAda");
  assert.deepEqual(p.list(), ["docs/index.md"]);
});

scenario("a tutorial passes as people save it", async (p) => {
  const page = "\ufeff" + (TUTORIAL + GUIDE).trimEnd().replaceAll("\n", "\r\n");
  assert.equal((await passes(p, page)).blocks.length, 6);
});

scenario("a tutorial in MDX has the same steps", async (p) => {
  const page = (TUTORIAL + GUIDE).replaceAll("<!--", "{/*").replaceAll("-->", "*/}");
  assert.equal((await passes(p, page, "a.mdx")).blocks.length, 6);
});

scenario("in reStructuredText and MyST, a caption names the file", async (p) => {
  const rst = (word: string) =>
    ".. lp:page tutorial\n\n.. code-block:: ini\n   :caption: ``a.ini``\n\n   a = 1\n\n" +
    `.. code-block:: sh\n\n   cat a.ini\n\nIt prints::\n\n   a = ${word}\n`;
  await passes(p, rst("1"), "a.rst");
  assert.deepEqual((await check(p, rst("2"), "a.rst")).statuses, ["ran", "failed"]);
  const myst = block("{code-block} ini", ":caption: a.ini", "", "a = 1") + block("sh", "cat a.ini");
  assert.equal((await passes(p, TUTORIAL + myst)).outputs[1], "a = 1");
});

scenario("a step that fails stops the page, and cleanup blocks still run", async (p) => {
  const rest = block("sh", "true") + marked("cleanup", block("sh", "true"));
  const failing = [
    block("sh", "ls /nowhere"),
    block("console", "$ ls /nowhere"),
    block("console", "$ ls /nowhere", "a.txt"),
    block("sh", "ls /nowhere") + block("text", "a.txt"),
    block("console", "$ echo 'open"),
  ];
  for (const step of failing) {
    const { statuses, warnings } = await check(p, TUTORIAL + block("sh", "true") + step + rest);
    assert.deepEqual(statuses, ["ran", "failed", "skipped", "ran"], step);
    assert.deepEqual(warnings, []);
  }
});

scenario("wrong output fails only its block, and an error that the page shows fails nothing", async (p) => {
  const page = TUTORIAL + block("sh", "echo 1") + block("text", "2") + block("console", "$ echo 1", "2") +
    block("sh", "sh -c 'echo no; exit 1'") + block("text", "no") +
    block("console", "$ echo FAILED; echo 2 tests; false", "FAILED", "1 test") +
    block("sh", "grep -q x /dev/null");
  const { statuses, notes } = await check(p, page);
  assert.deepEqual(statuses, ["failed", "failed", "ran", "failed", "ran"]);
  assert.match(notes[0].message, /fails in silence/);
});

scenario("a diff that does not fit shows the file and changes nothing", async (p) => {
  const page = TUTORIAL + block("text [a.txt]", "one", "two") +
    block("diff [a.txt]", "-one", "+1", "@@", "-three") + marked("cleanup", block("sh", "cat a.txt"));
  const { messages, outputs } = await check(p, page);
  assert.match(messages, /:12: Cannot apply the diff to "a.txt".*\none\ntwo$/);
  assert.equal(outputs[2], "one\ntwo");
  assert.match((await check(p, TUTORIAL + block("diff [b.txt]", "-a"))).messages, /"b.txt": no such file/);
});

scenario("nothing is written outside the scratch folder", async (p) => {
  p.write({ "mine/a.txt": "mine\n" });
  const link = block("sh", `ln -s ${p.at("mine")} link`);
  const attempts = [
    block(`text title="${p.at("mine/a.txt")}"`, "x"),
    block("text [../a.txt]", "x"),
    link + block("text [link/b.txt]", "x"),
    link + block("diff [link/a.txt]", "-mine"),
    link + marked("append", block("text [link/a.txt]", "x")),
    link + marked("creates=link/a.txt", block("console", "$ cat link/a.txt", "x")),
    block("sh", `cd ${p.at("mine")}`) + block("text [a.txt]", "x"),
  ];
  for (const attempt of attempts) {
    assert.match((await check(p, TUTORIAL + attempt)).messages, /it is outside the scratch folder/, attempt);
  }
  assert.deepEqual(p.list("mine"), ["mine/a.txt"]);
  assert.equal(p.read("mine/a.txt"), "mine\n");
});

scenario(
  "~ is the scratch folder's home",
  (p) =>
    passes(p, TUTORIAL + block("ini [~/.tool/rc.ini]", "a") + block("console", "$ cat ~/.tool/rc.ini", "a")),
);

scenario("without a scratch folder, lp removes its files and changes no other", async (p) => {
  p.write({ "mine.txt": "mine\n" });
  const file = (name: string, more = "") => marked(`file=${name} ${more}`, block("text", "x"));
  await passes(
    p,
    file("new/deep/a") + file("new/deep/a", "append") + block("console lp", "$ cat new/*/a", "x", "x"),
  );
  assert.ok(!p.has("new"));
  for (
    const page of [
      file("mine.txt"),
      file("mine.txt", "append"),
      marked("file=mine.txt", block("diff", "-mine")),
    ]
  ) {
    assert.match((await check(p, file("a") + page)).messages, /"mine.txt": the file exists/);
    assert.ok(!p.has("a"));
  }
  assert.match((await check(p, file("../a"))).messages, /outside the project/);
  await passes(p, file("a") + block("sh lp step", "mv mine.txt a"));
  assert.equal(p.read("a"), "mine\n");
});

scenario(
  "without a scratch folder, a fence may change a file that a command has made, but not one that it edited",
  async (p) => {
    p.write({ "mine.txt": "mine\n" });
    const append = (name: string) => marked(`file=${name} append`, block("text", "2"));
    await passes(
      p,
      block("sh lp step", "echo 1 > a", "sleep 0.05; mkdir app; echo 1 > app/b") + append("a") +
        block("sh lp step", "cd app") + append("b") + block("console lp", "$ cat ../a b", "1", "2", "1", "2"),
    );
    assert.deepEqual(p.list(), ["docs/index.md", "mine.txt"]);
    const edited = block("sh lp step", "sed -i s/m/M/ mine.txt") + append("mine.txt");
    assert.match((await check(p, edited)).messages, /the file exists/);
    assert.equal(p.read("mine.txt"), "Mine\n");
  },
);

scenario("a step with result comments runs in the shell's folder, and is shown as written", async (p) => {
  const page = TUTORIAL + block("sh", "mkdir app; cd app") + block("python [shapes.py]", "SIDES = 4") +
    block("js [sum.mjs]", "export const sum = 3;") +
    block('python title="Try it"', "import shapes", "shapes.SIDES  # => 4") +
    block("js", 'import { sum } from "./sum.mjs";', "sum; // => 3");
  assert.equal((await passes(p, page)).blocks.length, 5);
  assert.match(textOf(await p.html(page)), /Try it\s*import shapes\nshapes.SIDES {2}# => 4/);
  assert.equal((await check(p, page.replace("=> 3", "=> 4"))).statuses.at(-1), "failed");
}, ["python3", "node"]);

scenario("in the sandbox, a fence may replace a file of the project", async (p) => {
  p.write({
    "mine.txt": "mine\n",
    "a.md": marked("file=mine.txt", block("text", "x")) + block("console lp", "$ cat mine.txt", "x"),
    "b.md": TUTORIAL + GUIDE,
  });
  const { code, stderr } = await p.lp(["test", "--sandbox", "a.md", "b.md"]);
  assert.equal(code, 0, stderr);
  assert.equal(p.read("mine.txt"), "mine\n");
}, ["bwrap"]);

scenario("tutorials run side by side in one sandbox", async (p) => {
  const page = TUTORIAL + block("js [a.js]", "1") + block("js [b.js]", "2");
  p.write({ "a.md": page, "b.md": page, "c.md": page });
  const { code, stderr } = await p.lp(["test", "--sandbox", "--jobs", "3", "a.md", "b.md", "c.md"]);
  assert.equal(code, 0, stderr);
}, ["bwrap"]);

scenario("creates writes the shown text, which is no check, and is part of the cache key", async (p) => {
  const page = (word: string) =>
    "<!-- lp:page scratch eval=auto -->\n\n" +
    block(
      "console lp creates=a.txt",
      "$ cat a.txt",
      "# top",
      word,
      "",
      "# Count it.",
      "$ grep -c . a.txt",
      "2",
    );
  const { blocks: [{ statements }] } = await passes(p, page("one"));
  assert.deepEqual(statements.map(({ matches }) => matches), [undefined, true]);
  await p.build();
  p.write({ "docs/index.md": page("two") });
  assert.match((await p.build()).outputs[0], /two/);
  assert.match((await check(p, block("console lp creates=b", "$ cat a"))).messages, /no command "cat b"/);
});

scenario("update corrects an output fence that shares a line, and adds no region", async (p) => {
  const page = (first: string, second: string) =>
    TUTORIAL + block("ini [a.ini]", "a") + block("sh", "echo unshown") + block("sh", "seq 2") +
    block("text", "1", first) + block("sh", "echo new") + block("text", second);
  p.write({ "README.md": page("9", "new") });
  await update(p.optionsWith({ paths: ["README.md"] }));
  assert.equal(p.read("README.md"), page("2", "new"));
  p.write({ "README.md": page("2", "old") });
  await update(p.optionsWith({ paths: ["README.md"] }));
  assert.equal(p.read("README.md"), page("2", "old"));
  await update(p.optionsWith({ paths: ["README.md"], fill: true }));
  assert.equal(p.read("README.md"), page("2", "new"));
});

scenario("the site and gfm show each step as written, with its title", async (p) => {
  const page = TUTORIAL + GUIDE + block("python", "# content of a.py", "x = 1") +
    marked("skip_this", block("sh", "sudo reboot"));
  const text = textOf(await p.html(page));
  assert.equal(count(text, "conf/a.ini"), 4);
  for (const part of ["Terminal", "limit={1}", "-auth = no", "# content of a.py", "sudo reboot"]) {
    assert.equal(count(text, part), 1, part);
  }
  assert.doesNotMatch(text, /Not evaluated|Output/);
  await p.build({ format: "gfm", out: "out" });
  assert.ok(p.read("out/index.md").includes(GUIDE));
});

scenario("a changed file fence reruns the steps after it, with the cache and with --changed", async (p) => {
  Object.assign(p.env, { XDG_CACHE_HOME: p.at(".cache"), DENO_DIR: denoFolder() });
  for (const run of [() => p.build({ params: { eval: "auto" } }), () => p.test({ changed: true })]) {
    p.write({ "docs/index.md": TUTORIAL + block("text [a.txt]", "one") + block("sh", "cat a.txt") });
    await run();
    assert.deepEqual((await run()).statuses, ["cached", "cached"]);
    p.edit("docs/index.md", "one", "two");
    assert.equal((await run()).outputs[1], "two");
    p.edit("docs/index.md", "[a.txt]", "[b.txt]");
    assert.match(await run().then(({ messages }) => messages, String), /:8: exit code 1/);
  }
});

scenario("serve follows the tutorial again when a file fence changes", async (p) => {
  const page = block("text [a.txt]", "one") + block("bash lp step=false", "true") +
    block("sh", `cp a.txt ${p.at(".seen")}`);
  p.write({ "docs/index.md": TUTORIAL + page });
  const server = await serve(p);
  p.edit("docs/index.md", "one", "two");
  await server.shows("two");
  await until("the step to run again", () => p.read(".seen") === "two\n");
});
