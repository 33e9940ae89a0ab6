import { assert, block, scenario } from "../../support/scenario.ts";
import { denoFolder } from "../../../core/base/files/fs.ts";
import { adopt, shell } from "../../support/adopt.ts";

scenario("--write marks each kind of code block, and changes no other byte", async (p) => {
  const forms = [
    ["```\n$ echo a\na\n```", "<!-- lp -->\n```\n$ echo a\na\n```"],
    ["```sh\n$ echo b\nb\n```", "```sh lp\n$ echo b\nb\n```"],
    ['```sh title="x"\n$ echo c\nc\n```', '<!-- lp -->\n```sh title="x"\n$ echo c\nc\n```'],
    ["Text:\n\n    $ echo d\n    d", "Text:\n\n<!-- lp -->\n    $ echo d\n    d"],
    ["> ~~~\n> $ echo e\n> e\n> ~~~", "> <!-- lp -->\n> ~~~\n> $ echo e\n> e\n> ~~~"],
    ["- ```\n  $ echo f\n  f\n  ```", "- ```console lp\n  $ echo f\n  f\n  ```"],
    ["```console\n$ test -t 1 && echo g\ng\n```", "```console lp tty\n$ test -t 1 && echo g\ng\n```"],
    ["```pycon\n>>> print('h')\nh\n```", "```pycon lp\n>>> print('h')\nh\n```"],
  ];
  const textOf = (i: number) => "\ufeff" + forms.map((form) => form[i]).join("\n\n").replaceAll("\n", "\r\n");
  p.write({ "README.md": textOf(0) });
  assert.equal((await adopt(p, "--write", "README.md")).code, 0);
  assert.equal(
    new TextDecoder("utf-8", { ignoreBOM: true }).decode(p.bytes("README.md")),
    textOf(1).replace("\ufeff", "\ufeff<!-- lp:page sandbox -->\r\n\r\n"),
  );
  const { ok, outputs } = await p.test();
  assert.deepEqual([ok, outputs.join("")], [true, "abcdefgh"]);
  assert.deepEqual((await adopt(p, "--write")).blocks, []);
}, ["bwrap", "python3"]);

scenario("harmful examples are marked, and lp test then leaves them harmless", async (p) => {
  const env = { HOME: p.at("home"), DENO_DIR: denoFolder() };
  p.write({
    "home/.profile": "",
    "work/reset.sh": "rm -rf ~/.app; echo Reset.",
    "work/tracked": "old",
    "work/README.md": shell("$ git clean -fdq; echo Clean.", "Clean.") + shell("$ sh reset.sh", "Reset.") +
      shell("$ git checkout -q . && echo Restored.", "Restored."),
  });
  await p.bash("git init -q; git add .", { cwd: "work" });
  const { code, stderr } = await p.lp(["adopt", "--write"], { cwd: "work", env });
  assert.equal(code, 0, stderr);
  assert.match(stderr, /you may remove the line <!-- lp:page sandbox -->/);
  p.write({ "home/.app/db": "mine", "work/draft": "mine", "work/tracked": "edited" });
  for (const noSandbox of [false, true]) {
    const { outputs, messages } = await p.test({ cwd: p.at("work"), env, noSandbox });
    assert.deepEqual(outputs, ["Clean.", "Reset.", "Restored."], messages);
    assert.equal(p.read("home/.app/db"), "mine");
    assert.equal(p.read("work/draft"), "mine");
    assert.equal(p.read("work/tracked"), "edited");
  }
}, ["bwrap", "git"]);

scenario(
  "--write sandboxes a page below its front matter, or each mark beside the page's own blocks",
  async (p) => {
    const [example, marked] = [shell("$ echo a", "a"), block("console lp", "$ echo a", "a")];
    const own = block("bash lp", "touch made");
    const pages: Record<string, [string, string]> = {
      "front.md": [
        `---\ntitle: A\n---\n${example}`,
        `---\ntitle: A\n---\n\n<!-- lp:page sandbox -->\n\n${marked}`,
      ],
      "page.mdx": [`# A\n\n${example}`, `{/* lp:page sandbox */}\n\n# A\n\n${marked}`],
      "own.md": [
        own + example + block("", "$ echo b", "b"),
        own + block("console lp sandbox", "$ echo a", "a") + "<!-- lp: sandbox -->\n" +
        block("", "$ echo b", "b"),
      ],
      "again.md": [
        "<!-- lp:page sandbox -->\n\n" + marked + example,
        "<!-- lp:page sandbox -->\n\n" + marked + marked,
      ],
      "off.md": [
        "<!-- lp:page sandbox=false -->\n\n" + example,
        "<!-- lp:page sandbox=false -->\n\n" + block("console lp sandbox", "$ echo a", "a"),
      ],
    };
    for (const [name, [before]] of Object.entries(pages)) p.write({ [name]: before });
    await adopt(p, "--write");
    for (const [name, [, after]] of Object.entries(pages)) assert.equal(p.read(name), after);
    const { ok, messages } = await p.test();
    assert.ok(ok, messages);
    assert.ok(p.has("made"));
  },
  ["bwrap"],
);

scenario("--write marks an example without output only if a marked one needs it", async (p) => {
  p.write({
    "a.md": shell("$ mkdir notes") + shell("$ touch unused") + shell("$ echo hi > notes/a") +
      shell("$ cat notes/a", "hi") + shell("$ rm -r notes"),
    "b.md": shell("$ true"),
  });
  await adopt(p, "--write");
  assert.deepEqual(p.read("a.md").match(/(?<=console lp\n\$ ).*/g), [
    "mkdir notes",
    "echo hi > notes/a",
    "cat notes/a",
  ]);
  assert.equal(p.read("b.md"), shell("$ true"));
  assert.ok((await p.test()).ok);
}, ["bwrap"]);

scenario("--write leaves out, and names, what cannot stand alone", async (p) => {
  p.write({
    "a.md": shell("$ X=set; echo a", "wrong") + shell("$ echo $X", "set") + shell("$ echo b", "b"),
    "b.md": block("console lp", "$ Y=outside") + shell("$ echo $Y", "outside"),
  });
  const { notes } = await adopt(p, "--write");
  assert.deepEqual(notes.map(({ page, line }) => `${page}:${line}`), ["a.md:6", "b.md:5"]);
  for (const { message } of notes) assert.match(message, /needs an example that is not marked/);
  assert.deepEqual((await p.test()).outputs, ["b", ""]);
}, ["bwrap"]);

scenario("--write records each scene, and puts on the page what most examples need", async (p) => {
  p.write({
    "package.json": '{"name": "@a/greet", "bin": "cli.js"}',
    "cli.js": "#!/bin/sh\necho hello\n",
    "samples/a.txt": "b\na\n",
    "top.txt": "top\n",
    "README.md": shell("$ sort a.txt", "a", "b") + shell("$ wc -l < a.txt", "2") +
      shell("$ head -1 a.txt", "b") +
      shell("$ greet | cat - top.txt", "hello", "top"),
    "shown.md": "Save this as `birds.txt`:\n\n" + block("text", "wren", "owl") +
      block("sh", "sort birds.txt") +
      block("text", "owl", "wren") + shell("$ cat fish.txt", "pike", "eel") +
      shell("$ sort fish.txt", "eel", "pike") +
      block("sh", "twice() { echo $1$1; }") + block("sh", "unused=1") + block("sh", "> twice a", "aa") +
      shell("$ echo job $(date +%FT%T.%NZ)", "job 2020-02-02T10:00:00.123Z"),
  });
  assert.equal((await adopt(p, "--write")).code, 0);
  const marksOf = (page: string) => p.read(page).match(/(?<=^<!-- |^```\w+ )lp.*?(?= -->|$)/gm);
  assert.deepEqual(marksOf("README.md"), [
    "lp:page sandbox project cwd=samples",
    "lp",
    "lp",
    "lp",
    "lp cwd=.",
  ]);
  assert.deepEqual(marksOf("shown.md"), [
    "lp:page sandbox",
    "lp: file=birds.txt",
    "lp step shown=next",
    "lp creates=fish.txt",
    "lp",
    "lp step",
    'lp transcript prompt=">"',
    "lp vary=time",
  ]);
  assert.equal((await p.test()).messages, "");
}, ["bwrap"]);

scenario("--write gives a scratch folder to pages that write the same file", async (p) => {
  const page = (word: string) => shell(`$ echo ${word} > note.txt`, "$ cat note.txt", word);
  p.write({ "data.txt": "x\n", "a.md": page("a"), "b.md": page("b") + shell("$ cat data.txt", "x") });
  await adopt(p, "--write");
  assert.match(p.read("a.md"), /^<!-- lp:page sandbox scratch -->/);
  assert.match(p.read("b.md"), /^<!-- lp:page sandbox scratch=\. -->/);
  assert.equal((await p.test()).messages, "");
}, ["bwrap"]);

const documented = (result: number) =>
  `/**\n * @example\n * one(); //=> ${result}\n */\nexport const one = () => 1;\n`;

scenario("--write includes the source files whose examples all hold, and edits none", async (p) => {
  const rst = "Count::\n\n   $ seq 1\n   1\n\n>>> 1 + 1\n2\n";
  const config = "# Mine\ninclude:\n    - old.mjs\njobs: 2";
  p.write({
    "lp.yml": config,
    "old.mjs": documented(1),
    "a.mjs": documented(1),
    "b.mjs": documented(2),
    "c.rst": rst,
  });
  await adopt(p, "--write");
  const entry = ["- files:", "    - a.mjs", "    - c.rst", "  sandbox: true"].map((line) => `    ${line}\n`)
    .join("");
  assert.equal(p.read("lp.yml"), config.replace("include:\n", `$&${entry}`));
  assert.equal(p.read("a.mjs"), documented(1));
  assert.equal(p.read("c.rst"), ".. lp:page sandbox\n\n.. lp\n\n" + rst.replace(">>>", ".. lp\n\n>>>"));
  assert.deepEqual((await p.test()).statuses, ["ran", "ran", "ran", "ran"]);
}, ["bwrap", "python3"]);

scenario("--write prints the lines for mkdocs.yml", async (p) => {
  p.write({ "mkdocs.yml": "site_name: A\n", "a.mjs": documented(1) });
  const { stderr } = await adopt(p, "--write");
  assert.match(stderr, /^include:\n {2}- files:\n {6}- a.mjs\n {4}sandbox: true$/m);
  assert.deepEqual(p.list(), ["a.mjs", "mkdocs.yml"]);
  assert.equal(p.read("mkdocs.yml"), "site_name: A\n");
}, ["bwrap"]);

scenario("what --write marks passes beside a mkdocs.yml that cannot be read", async (p) => {
  p.write({ "mkdocs.yml": "docs_dir: gone\n", "README.md": shell("$ echo a", "a") });
  await adopt(p, "--write");
  assert.deepEqual((await p.test()).statuses, ["ran"]);
}, ["bwrap"]);
