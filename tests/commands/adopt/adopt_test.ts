import type { Report } from "../../../mod.ts";
import { assert, block, type Project, scenario } from "../../support/scenario.ts";
import { denoFolder } from "../../../core/base/files/fs.ts";

const shell = (...lines: string[]) => block("console", ...lines);

async function adopt(p: Project, ...args: string[]) {
  const { code, stdout, stderr } = await p.lp(["adopt", "--json", ...args], {
    env: { LP_TIMEOUT: args.includes("--write") ? "20" : "3" },
  });
  return { code, stderr, ...JSON.parse(stdout) as Report };
}

scenario("it sorts examples, says why one cannot run, and goes on after each", async (p) => {
  const { port } = new URL(p.host(() => new Response("hi")));
  const examples: [string, string, RegExp][] = [
    [shell("$ echo a", "a"), "ran", /true/],
    [shell("$ echo b", "c"), "failed", /wrong/],
    [shell("$ no-such-tool --help", "usage"), "skipped", /program "no-such-tool"/],
    [shell("$ no-such-tool | cat"), "skipped", /program "no-such-tool"/],
    [shell("$ cat settings.ini", "a=1"), "skipped", /"settings.ini" is missing/],
    [shell("$ cat gone", "cat: gone: No such file or directory"), "ran", /true/],
    [shell("$ cd elsewhere", "$ ls"), "skipped", /"elsewhere" is missing/],
    [shell(`$ cat </dev/tcp/127.0.0.1/${port}`, "hi"), "skipped", /network/],
    [shell("$ sleep 600"), "skipped", /not ended after 3 s/],
    [shell("$ read -p 'Name: ' x; echo hi $x", "Name: Ada", "hi Ada"), "ran", /on a terminal/],
    [shell("$ tool <your name>", "ok"), "skipped", /does not parse/],
    [shell("$ git log"), "skipped", /not in this folder/],
    [
      block("python", "import json") + block("python", ">>> json.dumps(1)", "'1'"),
      "skipped",
      /needs the code at line/,
    ],
    [block("python", ">>> import no_such_module as m"), "skipped", /module "no_such_module"/],
    [block("python", ">>> m.version", "1"), "skipped", /needs the example at line/],
    [block("python", ">>> 1 + 1", "3"), "failed", /wrong/],
  ];
  const text = examples.map(([page]) => page).join("") + block("bash", "touch never");
  p.write({ "README.md": text, "docs/a.md": block("bash lp", "echo marked") });
  const { code, blocks, stderr } = await adopt(p);
  assert.deepEqual([code, blocks.map(({ status }) => status)], [1, examples.map(([, status]) => status)]);
  examples.forEach(([, , reason], i) => assert.match(blocks[i].reason, reason));
  assert.match(
    stderr,
    /README.md:7: the output differs[^]*-c\n +\+b[^]*16 examples: 3 true, 2 wrong, 11 cannot run here[^]*lp adopt --write/,
  );
  assert.deepEqual([p.list(), p.read("README.md")], [["README.md", "docs/a.md"], text]);
}, ["bwrap", "git", "python3"]);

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
  const { notes } = await adopt(p, "--write");
  assert.deepEqual(p.read("a.md").match(/(?<=console lp\n\$ ).*/g), [
    "mkdir notes",
    "echo hi > notes/a",
    "cat notes/a",
  ]);
  assert.equal(p.read("b.md"), shell("$ true"));
  assert.equal(notes.filter(({ message }) => message.includes("shows no output")).length, 3);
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
