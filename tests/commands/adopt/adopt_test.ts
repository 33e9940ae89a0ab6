import type { Report } from "../../../mod.ts";
import { assert, block, type Project, scenario } from "../../support/scenario.ts";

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
  assert.equal(new TextDecoder("utf-8", { ignoreBOM: true }).decode(p.bytes("README.md")), textOf(1));
  const { ok, outputs } = await p.test();
  assert.deepEqual([ok, outputs.join("")], [true, "abcdefgh"]);
  assert.deepEqual((await adopt(p, "--write")).blocks, []);
}, ["bwrap", "python3"]);

scenario("--write leaves out, and names, what would do harm or cannot stand alone", async (p) => {
  const { port } = new URL(p.host(() => new Response("hi")));
  const left: [string, RegExp][] = [
    [shell("$ echo more >> precious"), /changes or removes "precious"/],
    [shell("$ mv other new"), /changes or removes "other"/],
    [shell(`$ rm -f ${p.at("beside")}`), /outside the project/],
    [shell("$ touch ~/.lp-test-settings"), /outside the project/],
    [shell(`$ (: </dev/tcp/127.0.0.1/${port}) 2>/dev/null || echo offline`, "offline"), /network/],
    [shell("$ echo $X", "set"), /needs an example that is not marked/],
  ];
  const safe = shell("$ echo a > made; rm made; t=$(mktemp); echo b > $t; cat $t; rm $t", "b");
  p.write({
    "beside": "mine",
    "work/precious": "mine",
    "work/other": "",
    "work/a.md": shell("$ X=set; echo a", "wrong") + left.map(([page]) => page).join("") + safe,
  });
  const { stdout, stderr } = await p.lp(["adopt", "--write", "--json"], { cwd: "work" });
  const { notes } = JSON.parse(stdout) as Report;
  assert.equal(notes.length, left.length, stderr);
  left.forEach(([, why], i) => assert.match(notes[i].message, why));
  assert.deepEqual((await p.test({ cwd: p.at("work") })).outputs, ["b"]);
  assert.deepEqual([p.read("beside"), p.read("work/precious")], ["mine", "mine"]);
}, ["bwrap"]);
