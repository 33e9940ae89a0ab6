// What is read from a page. Nothing runs here.
import { markdown } from "../../../core/read/formats/markdown/mod.ts";
import { mdx } from "../../../core/read/formats/mdx/mod.ts";
import { scanText } from "../../support/scan.ts";
import { assert, block } from "../../support/project.ts";
import { linesOf, pycon, shown } from "../../support/transcripts.ts";

async function read(page: string, defaults = {}, isMdx = false) {
  const found = await scanText(page, { defaults }, isMdx ? mdx : markdown);
  const examples = found.blocks.flatMap(({ transcript }) => transcript?.examples ?? []);
  return {
    ...found,
    examples,
    commands: examples.map(({ cmd }) => cmd),
    problems: [...found.errors, ...found.notes].map(({ line, message }) => `${line}: ${message}`).join("\n"),
  };
}

async function reads(page: string, commands: string[], defaults = {}, isMdx = false) {
  const found = await read(page, defaults, isMdx);
  assert.deepEqual([found.commands, found.problems], [commands, ""], page);
  return found;
}

const unmarked = block("console", "$ a", "out");
const ALL = { transcripts: true };

Deno.test("a block is a transcript by its first line, blank and # lines aside", async () => {
  await reads(block("bash lp", "", "# why", "$ a", "out"), ["a"]);
  await reads(block("bash lp", "a", "$ b"), []);
  await reads(block("bash lp transcript=false", "$ a"), []);
  await reads(block("text lp:python", "$ a"), []);
  for (const header of ["bash lp", "python lp:python"]) {
    assert.equal((await reads(block(header, ">>> 1", "1"), ["1"])).blocks[0].mode, "python");
  }
});

Deno.test("every prompt is known after any indent, and the first one fixes the sign", async () => {
  for (
    const prompt of [
      "$ ",
      "$\u00a0",
      "% ",
      "❯ ",
      "▶ ",
      "(venv) $ ",
      "ann@box:~/a-b$ ",
      "(v) ann@box:~$ ",
      "   $ ",
      "\t$ ",
    ]
  ) {
    await reads(shown(prompt + "a", "out", prompt + "b"), ["a", "b"]);
  }
  await reads(shown("$ a", "% of all", "❯ choice", "(venv) $ b", "$5", "costs 5$ each"), ["a", "b"]);
  await reads(shown("% a", "$ 5", "% b"), ["a", "b"]);
  await reads(shown("ann@box:~/My Files$ a", "ann@box:~$ b"), ["a", "b"]);
});

Deno.test("the examples in a program's help are output", async () => {
  await reads(shown("$ a --help", "", "  $ a wipe", "$ b", "out", "  $ c"), ["a --help", "b", "c"]);
  await reads(shown("$ a", "  Usage", "    $ a <file>", "", "  Examples", "    $ a wipe", "$ b"), ["a", "b"]);
  await reads(pycon(">>> help(f)", "f()", "    >>> wipe()", ">>> 1"), ["help(f)", "1"]);
});

Deno.test("> and # are prompts only where the header says so", async () => {
  await reads(block("console lp transcript prompt='>'", "> a", "out", "> b"), ["a", "b"]);
  await reads(block("console lp transcript prompt='#'", "# a", "out", "# b"), ["a", "b"]);
  await reads(block("bash lp prompt='#'", "# a", "b"), []);
  assert.match((await read(block("bash lp", "> ls -l"))).problems, /^1: .*transcript prompt='>'/);
  await reads(block("bash lp", "> emptied"), []);
  assert.match((await read(block("bash lp transcript", "a"))).problems, /^1: .*no prompt/);
});

Deno.test("a command ends where bash's grammar says", async () => {
  const cases: [written: string[], command?: string][] = [
    [["a \\", "  b"]],
    [["a \\", "> b"], "a \\\nb"],
    [["a |", "b &&", "c"]],
    [["a 'x", "", "$ y'"]],
    [["for x in 1; do", ">   a", "> done"], "for x in 1; do\n  a\ndone"],
    [["f() {", "  a", "}"]],
    [["a $(", "b", ")"]],
    [["cat <<E", "$ x", "# y", "E"]],
    [["cat <<E", "> x", ">", "> E"], "cat <<E\nx\n\nE"],
    [["cat <<E", "> quoted", "E"]],
    [["cat <<-'E' | a", "\tx", "\tE"]],
    [["a \\", "  > file"]],
    [["a # it's \\"]],
    [["a \\\\"]],
    [["a &"]],
  ];
  for (const [[first, ...rest], command = [first, ...rest].join("\n")] of cases) {
    for (const output of [[], ["rm x"], ["> rm x", "it's (", "E"], ["| rm x"], ["&& rm x"], ["done", "}"]]) {
      const { examples } = await reads(shown("$ " + first, ...rest, ...output, "$ z"), [command, "z"]);
      assert.deepEqual(examples[0].lines, output);
    }
  }
});

Deno.test("a here-document that is never closed does not take the output for its text", async () => {
  assert.match((await read(shown("$ bash <<E", "> a", "rm x"))).problems, /^2: .*does not parse/);
});

Deno.test("# lp: behind a command gives its parameters, but not inside quotes", async () => {
  const { examples } = await reads(shown("$ a # lp: exit=2", "$ b '# lp: exit=2'"), [
    "a",
    "b '# lp: exit=2'",
  ]);
  assert.deepEqual(examples.map(({ params }) => params), [{ exit: [2] }, {}]);
  const python = await reads(pycon(">>> 1  # lp: match=any", ">>> '# lp: x=1'"), ["1", "'# lp: x=1'"]);
  assert.deepEqual(python.examples.map(({ params }) => params), [{ match: "any" }, {}]);
});

Deno.test("a comment marks the code block below it", async () => {
  for (
    const comment of [
      "<!-- lp -->",
      "<!--lp-->",
      "<!-- lp: tty -->",
      "<!-- lp:\n  timeout=3 -->",
      "<!--\nlp\n-->",
    ]
  ) {
    await reads(`${comment}\n\n${unmarked}`, ["a"]);
    await reads(`Text\n${comment}\n\n    $ a\n    out\n\n    $ b\n`, ["a", "b"]);
  }
  await reads(linesOf("- item", "", "  <!-- lp -->", "", "      $ a", "      out"), ["a"]);
  await reads(linesOf("> <!-- lp -->", "> ```", "> $ a", "> ```"), ["a"]);
  assert.equal((await reads(`<!-- lp: timeout=3 -->\n${block("sh", "a")}`, [])).blocks[0].params.timeout, 3);
  assert.equal(
    (await reads(`<!-- lp:page timeout=3 -->\n\n${shown("$ a")}`, ["a"])).blocks[0].params.timeout,
    3,
  );
});

Deno.test("in MDX, its own comments mark too", async () => {
  await reads(`{/* lp: tty */}\n\n${unmarked}`, ["a"], {}, true);
  await reads(`{/* lp: tty */}\n\n${unmarked}`, []);
  assert.equal((await read("{/*\nlp:bash\nx=1\n*/}\n", {}, true)).blocks[0]?.body, "x=1");
});

Deno.test("a marker with no block is an error at its line", async () => {
  for (const below of ["", "Text\n\n" + unmarked, "# Heading\n" + unmarked, "<!-- lp -->\n" + unmarked]) {
    assert.match((await read(`\n<!-- lp -->\n${below}`)).problems, /^2: This comment marks nothing/);
  }
  assert.match((await read(`<!-- lp -->\n${shown("$ a")}`)).problems, /^1: .*header of its own/);
});

Deno.test("a comment that opens with a mode is a hidden block", async () => {
  const { blocks } = await reads("<!-- lp:python timeout=3\nx = 1\n\ny = 2\n-->\n", []);
  assert.deepEqual(blocks.map((b) => [b.mode, b.params.timeout, b.body]), [["python", 3, "x = 1\n\ny = 2"]]);
  await reads("<!-- lp:bash\n$ a\nout\n-->\n", ["a"]);
});

Deno.test("other comments stay text, and a near miss gets a note", async () => {
  const texts = ["lp is neat", "lp: do not run this", "lp:todo", "lpr", `\n${shown("$ b")}`, "lp: it's old"];
  for (const text of texts) assert.deepEqual((await reads(`<!-- ${text} -->\n${unmarked}`, [])).blocks, []);
  for (const text of ["lp: skip_ths", "lp timeout=3", "lp:timeout=3", "lp:bsh", "LP", "lp:bash now please"]) {
    const { blocks, errors, notes } = await read(`<!-- ${text} -->\n${unmarked}`);
    assert.deepEqual([blocks, errors, notes.map(({ line }) => line)], [[], [], [1]], text);
  }
});

Deno.test("a marker that is only shown marks nothing", async () => {
  for (const page of ["Use `<!-- lp -->`.\n", block("md", "<!-- lp -->"), "    <!-- lp -->\n\nText\n\n"]) {
    await reads(page + unmarked, []);
  }
  await reads("    <!-- lp:bash\n    $ a\n    -->\n", []);
});

Deno.test("transcripts takes unmarked ones, by their language", async () => {
  for (const lang of ["", "console", "text", "sh", "bash", "zsh", "shell", "shell-session", 'sh title="x"']) {
    await reads(block(lang, "$ a"), ["a"], ALL);
  }
  for (const lang of ["python", "py", "pycon", ""]) await reads(block(lang, ">>> a"), ["a"], ALL);
  await reads("Text\n\n    $ a\n\n\t$ b\n", ["a", "b"], ALL);
  await reads("`lp:page transcripts`\n\n" + unmarked, ["a"]);
  await reads("<!-- lp:page transcripts -->\n\n" + unmarked, ["a"]);
  const others = [
    block("js", "$ a"),
    block("sh", "rm x"),
    "Text\n    $ a\n",
    "- item\n\n    $ a\n",
    `<!--\n${unmarked}-->\n`,
    "````md\n" + unmarked + "````\n",
  ];
  for (const page of others) assert.deepEqual((await reads(page, [], ALL)).blocks, [], page);
});

Deno.test("transcripts takes no region, and no output of shown=next", async () => {
  await reads(`${block("bash lp", "x")}<!-- lp:output -->\n${unmarked}<!-- lp:end -->\n`, [], ALL);
  await reads(`<!-- lp:output -->\n${unmarked}<!-- lp:end -->\n${block("", "$ b")}`, ["b"], ALL);
  await reads(block("bash lp shown=next", "x") + unmarked + block("", "$ b"), ["b"], ALL);
});

Deno.test("shown=next looks past prose, but not past a heading or a block", async () => {
  const source = block("bash lp shown=next", "a");
  for (const output of [block("json", "1"), "It prints:\n\n    1\n", "> ```\n> 1\n> ```\n"]) {
    assert.deepEqual((await reads(source + output, [])).blocks[0].shown?.lines, ["1"]);
  }
  for (const below of ["", "## Next\n" + unmarked, "Next\n----\n" + unmarked, shown("$ a") + unmarked]) {
    assert.match((await read(source + below)).problems, /^1: shown=next finds no code block/);
  }
});

Deno.test("a bad pattern, flag or command is an error at its line", async () => {
  const cases: [string, RegExp][] = [
    [shown("$ a", "x", "( (re)"), /^4: .*pattern "\("/],
    [shown("$ a", "( (re)  # why"), /^3: .*pattern "\("/],
    [block("bash lp shown=next", "a") + block("", "[ (re)"), /^6: .*pattern "\["/],
    [shown("$ a", "$ echo 'open", "out"), /^3: .*does not parse/],
    [shown("$ a \\"), /^2: .*backslash/],
    [shown("$ a # lp: match=roughly"), /^2: .*match="roughly"/],
    [block("console lp match=roughly", "$ a"), /^1: .*match="roughly"/],
  ];
  for (const [page, message] of cases) assert.match((await read(page)).problems, message);
});

Deno.test("a command that is left open does not reach into the next one", async () => {
  const page = shown("$ echo it's", "rm x", "$ echo it's", "out");
  assert.ok(!(await read(page)).commands.some((cmd) => /^rm x$/.test(cmd)));
  for (const open of ["a |", "a &&", "a \\"]) {
    assert.match((await read(shown("$ " + open, "$ b"))).problems, /^2: .*does not parse/, open);
  }
});
