import { update, type UpdateOptions } from "../../../mod.ts";
import { Editor } from "../../support/editor.ts";
import { assert, block, isAlive, type Project, scenario, sh, until } from "../../support/scenario.ts";

const shown = (...lines: string[]) => block("console lp", ...lines);
const [ACCEPT, SKIP] = ["Accept the new output", "Skip this example"];

async function acceptable(editor: Editor, line: number) {
  return (await editor.actions("a.md", line)).some(({ title }) => title === ACCEPT);
}

scenario(
  "Run takes the unsaved text and only the blocks that it needs, and marks each wrong line",
  async (p) => {
    const editor = await Editor.start(p);
    const page = (...output: string[]) =>
      (shown("$ n=😀") + sh("touch other") + shown("$ printf '%s\\n' a$n b c", ...output)).replaceAll(
        "\n",
        "\r\n",
      );
    await editor.type("a.md", page("x😀", "b", "y", "$ echo 1", "2"));
    assert.deepEqual(await editor.click("a.md", "Run", 9), [
      { line: 11, text: "x😀", message: "The actual output is: a😀" },
      { line: 13, text: "y", message: "The actual output is: c" },
      { line: 15, text: "2", message: "The actual output is: 1" },
    ]);
    assert.deepEqual(p.list(), []);
    await editor.fix("a.md", 11, ACCEPT);
    assert.deepEqual(editor.marks("a.md").map(({ text }) => text), ["2"]);
    assert.equal(await editor.fix("a.md", 15, ACCEPT), page("a😀", "b", "c", "$ echo 1", "1"));
    assert.deepEqual(await editor.click("a.md", "Run page"), []);
    assert.equal(editor.shown, "a.md: Passed: 3 blocks ran");
    assert.deepEqual(p.list(), ["other"]);
  },
);

for (
  const [file, text] of Object.entries({
    "fence.md": "> " + shown("$ printf 'a\\n```\\n'", "a").trimEnd().replaceAll("\n", "\n> "),
    "next.md": block("bash lp shown=next", "seq 2") + block("text", "1", "3"),
    "region.md":
      "```bash lp\necho new\n```\n<!-- lp:output -->\n```console\n$ echo new\nold\n```\n<!-- lp:end -->\n",
    "signature.md": block("console lp title = 'a\\tb', timeout=9", "$ echo new", "old"),
    "comment.mdx": "{/* lp */}\n" + block("console", "$ echo new", "old"),
    "result.md": block("js lp", "'😀'.length; //=> 1"),
    "a.rst": "Text\n\n.. lp\n\n>>> 1 + 1\n3\n",
    "a.py": 'def f():\n    """\n    >>> 1 + 1\n    3"""\n',
    "a.js": "/**\n * ```js\n * 1 + 1; //=> 3\n * ```\n */\nexport function f() {}\n",
    "tag.js": "/**\n * @example\n * 1 + 1; //=> 3\n */\nexport function f() {}\n",
    "literal.rst": ".. lp:page examples\n\nTry\nthis::\n\n    $ echo new\n    old\n",
    "list.md": "<!-- lp:page transcripts -->\n\n- ```console\n  $ echo new\n  old\n  ```\n",
    "a.t": "  $ echo new\n  old\n",
  })
) {
  scenario(`${file}: the quick fixes make the edit of lp update, or skip the example`, async (p) => {
    const editor = await Editor.start(p);
    p.write({ [file]: text });
    await editor.type(file, text);
    const [{ line }] = await editor.click(file, "Run");
    const accepted = await editor.fix(file, line, ACCEPT);
    assert.ok((await update(p.optionsWith({ paths: [file] }) as UpdateOptions)).ok);
    assert.equal(accepted, p.read(file));
    // A cram file has no way to skip a command, and a region that differs is no failure.
    if (file === "a.t" || file === "region.md") return;
    await editor.type(file, text);
    await editor.click(file, "Run");
    p.write({ [file]: await editor.fix(file, line, SKIP) });
    assert.deepEqual(editor.marks(file), []);
    // Without a fence, a doc comment can only skip the statement.
    assert.deepEqual((await p.test({ paths: [file] })).statuses, [file === "tag.js" ? "ran" : "skipped"]);
  }, ["python3", "node"]);
}

scenario("a run of unsaved source code says that it imported the saved file", async (p) => {
  const source = (value: number) => `def f():\n    """\n    >>> f()\n    1\n    """\n    return ${value}\n`;
  p.write({ "a.py": source(1) });
  const editor = await Editor.start(p);
  await editor.type("a.py", source(2));
  await editor.click("a.py", "Run");
  assert.match(editor.shown!, /imported the saved file/);
}, ["python3"]);

scenario("a failure is marked, and what lp update would refuse has no fix", async (p) => {
  const editor = await Editor.start(p);
  await editor.type("a.md", shown("$ no-such-command | cat", "a") + sh("true", "echo oops; false"));
  const marks = await editor.click("a.md", "Run page");
  assert.match(marks[0].message, /not found/);
  assert.ok(!await acceptable(editor, marks[0].line));
  await editor.type("a.md", sh("true", "echo oops; false"));
  const [failure] = await editor.click("a.md", "Run");
  assert.equal(failure.text, "echo oops; false");
  assert.match(failure.message, /oops/);
  assert.deepEqual((await editor.actions("a.md", 3)).map(({ title }) => title), [SKIP, "Run", "Run page"]);
});

scenario("an unmarked example is tried in the sandbox", async (p) => {
  const editor = await Editor.start(p);
  const page = block("console", "$ touch made; echo new", "old") + block("sh", "touch made; false") +
    block("json", "1");
  await editor.type("a.md", page);
  assert.deepEqual((await editor.lenses("a.md")).map(({ range }) => range.start.line), [0, 5]);
  await editor.click("a.md", "Try in the sandbox", 1);
  assert.deepEqual((await editor.click("a.md", "Try in the sandbox", 6)).map(({ line }) => line), [3, 7]);
  assert.ok(!p.has("made"));
  const { error } = await editor.request("workspace/executeCommand", {
    command: "lp.run",
    arguments: [editor.uriOf("a.md"), 1],
  });
  assert.ok(error);
  assert.equal(await editor.fix("a.md", 3, SKIP), "<!-- lp: skip_this -->\n" + page);
}, ["bwrap"]);

scenario("an edit during or after a run moves its findings, or drops them", async (p) => {
  const editor = await Editor.start(p);
  const second = shown("$ echo >> started; until [ -e go ]; do sleep 0.05; done; echo b", "old");
  await editor.type("a.md", shown("$ echo a", "old") + second);
  await editor.startRun("a.md", "started");
  const first = "Title\n\n" + shown("$ echo other", "old");
  await editor.type("a.md", first + second);
  p.write({ go: "" });
  await editor.runEnded();
  assert.deepEqual(editor.marks("a.md").map(({ line }) => line), [10]);
  assert.ok(!await acceptable(editor, 5));
  assert.equal(await editor.fix("a.md", 10, ACCEPT), first + second.replace("old", "b"));

  await editor.click("a.md", "Run", 3);
  assert.ok(await acceptable(editor, 5));
  await editor.type("a.md", first.replace("old", "old\nmore") + second.replace("old", "b"));
  assert.ok(!await acceptable(editor, 5));
});

scenario("what a plugin prints, and its end, do not reach the editor's stream", async (p) => {
  const noise =
    'Deno.stdout.writeSync(new TextEncoder().encode("Content-Length: 9\\r\\n\\r\\n")); console.log("x");';
  p.write({
    "lp_plugins/noisy.ts": `export function run() { ${noise} return "ok"; }`,
    "lp_plugins/fatal.ts": 'export function run() { Deno.kill(Deno.pid, "SIGKILL"); }',
  });
  const editor = await Editor.start(p);
  await editor.type("a.md", "`lp:noisy`\n\n" + sh("cat; echo 'Content-Length: 1'") + "`lp:fatal`\n");
  for (const line of [1, 3]) {
    assert.deepEqual(await editor.click("a.md", "Run", line), []);
    assert.match(editor.shown!, /Passed/);
  }
  await editor.click("a.md", "Run", 7);
  assert.match(editor.shown!, /The run ended early/);
});

const SERVER = block("bash lp session=s", "setsid sleep 600 & echo $! > server");
const ENDS: Record<string, (editor: Editor, owner: Deno.ChildProcess) => unknown> = {
  "the request is cancelled": (editor) => editor.send({ method: "$/cancelRequest", params: { id: "run" } }),
  "the author stops it": (editor) => editor.click("a.md", "Stop"),
  "the page is closed": (editor) =>
    editor.send({ method: "textDocument/didClose", params: { textDocument: { uri: editor.uriOf("a.md") } } }),
  "the server's input closes": (editor) => editor.hangUp(),
  "the server is killed": (editor) => editor.child.kill("SIGKILL"),
  "the editor's process ends": (_, owner) => owner.kill(),
};

async function untilGone(p: Project, ...files: string[]) {
  for (const file of files) await until(`the end of ${file}`, () => !isAlive(p.read(file)));
}

for (const [when, end] of Object.entries(ENDS)) {
  scenario(`every process of a run ends when ${when}`, async (p) => {
    const { child: owner } = p.spawn(["sleep", "600"]);
    const editor = await Editor.start(p, { processId: owner.pid });
    const waiting = sh("echo $PPID > runner", "sleep 600 & echo $! > waiting; wait");
    await editor.type("a.md", SERVER + waiting + block("bash lp cleanup", "touch cleaned"));
    await editor.startRun("a.md", "waiting");
    await end(editor, owner);
    await untilGone(p, "server", "waiting", "runner");
    assert.ok(p.has("cleaned"));
  });
}

scenario("a run ends with the server even while a plugin loops", async (p) => {
  const plugin =
    `export function run() { Deno.writeTextFileSync("runner", Deno.pid + "\\n"); while (true); }`;
  p.write({ "lp_plugins/loop.ts": plugin });
  const editor = await Editor.start(p);
  await editor.type("a.md", SERVER + "`lp:loop`\n");
  await editor.startRun("a.md", "runner");
  editor.child.kill("SIGKILL");
  await untilGone(p, "server", "runner");
});
