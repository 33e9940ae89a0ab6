// What is read from a page. Nothing runs here.
import { scanWithTranscripts } from "../../../core/read/blocks/find_blocks.ts";
import { scan } from "../../../core/read/blocks/resolve_header.ts";
import { mayHaveTranscripts } from "../../../core/read/scan/signs.ts";
import { assert, block } from "../../support/project.ts";
import { linesOf, pycon, shown } from "../../support/transcripts.ts";

/** Reads as a run does, with the quick look first. */
function read(page: string, defaults = {}, isMdx = false) {
  const source = { lines: page.split("\n"), lineOf: (i: number) => i + 1 };
  const options = { defaults, presets: {}, isMdx, hasMode: (name: string) => /^(bash|python)$/.test(name) };
  const plain = scan(source, options);
  const found = mayHaveTranscripts(source.lines, plain, defaults)
    ? scanWithTranscripts(source, options)
    : plain;
  const examples = found.blocks.flatMap(({ transcript }) => transcript?.examples ?? []);
  return {
    ...found,
    examples,
    commands: examples.map(({ cmd }) => cmd),
    problems: [...found.errors, ...found.notes].map(({ line, message }) => `${line}: ${message}`).join("\n"),
  };
}

function reads(page: string, commands: string[], defaults = {}, isMdx = false) {
  const found = read(page, defaults, isMdx);
  assert.deepEqual([found.commands, found.problems], [commands, ""], page);
  return found;
}

const unmarked = block("console", "$ a", "out");
const ALL = { transcripts: true };

Deno.test("a block is a transcript by its first line, blank and # lines aside", () => {
  reads(block("bash lp", "", "# why", "$ a", "out"), ["a"]);
  reads(block("bash lp", "a", "$ b"), []);
  reads(block("bash lp transcript=false", "$ a"), []);
  reads(block("text lp:python", "$ a"), []);
  for (const header of ["bash lp", "python lp:python"]) {
    assert.equal(reads(block(header, ">>> 1", "1"), ["1"]).blocks[0].mode, "python");
  }
});

Deno.test("every prompt is known after any indent, and the first one fixes the sign", () => {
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
    reads(shown(prompt + "a", "out", prompt + "b"), ["a", "b"]);
  }
  reads(shown("$ a", "% of all", "❯ choice", "(venv) $ b", "$5", "costs 5$ each"), ["a", "b"]);
  reads(shown("% a", "$ 5", "% b"), ["a", "b"]);
  reads(shown("ann@box:~/My Files$ a", "ann@box:~$ b"), ["a", "b"]);
});

Deno.test("the examples in a program's help are output", () => {
  reads(shown("$ a --help", "", "  $ a wipe", "$ b", "out", "  $ c"), ["a --help", "b", "c"]);
  reads(shown("$ a", "  Usage", "    $ a <file>", "", "  Examples", "    $ a wipe", "$ b"), ["a", "b"]);
  reads(pycon(">>> help(f)", "f()", "    >>> wipe()", ">>> 1"), ["help(f)", "1"]);
});

Deno.test("> and # are prompts only where the header says so", () => {
  reads(block("console lp transcript prompt='>'", "> a", "out", "> b"), ["a", "b"]);
  reads(block("console lp transcript prompt='#'", "# a", "out", "# b"), ["a", "b"]);
  reads(block("bash lp prompt='#'", "# a", "b"), []);
  assert.match(read(block("bash lp", "> ls -l")).problems, /^1: .*transcript prompt='>'/);
  reads(block("bash lp", "> emptied"), []);
  assert.match(read(block("bash lp transcript", "a")).problems, /^1: .*no prompt/);
});

Deno.test("a command ends where bash's grammar says", () => {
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
      const { examples } = reads(shown("$ " + first, ...rest, ...output, "$ z"), [command, "z"]);
      assert.deepEqual(examples[0].lines, output);
    }
  }
});

Deno.test("a here-document that is never closed does not take the output for its text", () => {
  assert.match(read(shown("$ bash <<E", "> a", "rm x")).problems, /^2: .*does not parse/);
});

Deno.test("# lp: behind a command gives its parameters, but not inside quotes", () => {
  const { examples } = reads(shown("$ a # lp: exit=2", "$ b '# lp: exit=2'"), ["a", "b '# lp: exit=2'"]);
  assert.deepEqual(examples.map(({ params }) => params), [{ exit: [2] }, {}]);
  const python = reads(pycon(">>> 1  # lp: match=any", ">>> '# lp: x=1'"), ["1", "'# lp: x=1'"]);
  assert.deepEqual(python.examples.map(({ params }) => params), [{ match: "any" }, {}]);
});

Deno.test("a comment marks the code block below it", () => {
  for (
    const comment of [
      "<!-- lp -->",
      "<!--lp-->",
      "<!-- lp: tty -->",
      "<!-- lp:\n  timeout=3 -->",
      "<!--\nlp\n-->",
    ]
  ) {
    reads(`${comment}\n\n${unmarked}`, ["a"]);
    reads(`Text\n${comment}\n\n    $ a\n    out\n\n    $ b\n`, ["a", "b"]);
  }
  reads(linesOf("- item", "", "  <!-- lp -->", "", "      $ a", "      out"), ["a"]);
  reads(linesOf("> <!-- lp -->", "> ```", "> $ a", "> ```"), ["a"]);
  assert.equal(reads(`<!-- lp: timeout=3 -->\n${block("sh", "a")}`, []).blocks[0].params.timeout, 3);
  assert.equal(reads(`<!-- lp:page timeout=3 -->\n\n${shown("$ a")}`, ["a"]).blocks[0].params.timeout, 3);
});

Deno.test("in MDX, its own comments mark too", () => {
  reads(`{/* lp: tty */}\n\n${unmarked}`, ["a"], {}, true);
  reads(`{/* lp: tty */}\n\n${unmarked}`, []);
  assert.equal(read("{/*\nlp:bash\nx=1\n*/}\n", {}, true).blocks[0]?.body, "x=1");
});

Deno.test("a marker with no block is an error at its line", () => {
  for (const below of ["", "Text\n\n" + unmarked, "# Heading\n" + unmarked, "<!-- lp -->\n" + unmarked]) {
    assert.match(read(`\n<!-- lp -->\n${below}`).problems, /^2: This comment marks nothing/);
  }
  assert.match(read(`<!-- lp -->\n${shown("$ a")}`).problems, /^1: .*header of its own/);
});

Deno.test("a comment that opens with a mode is a hidden block", () => {
  const { blocks } = reads("<!-- lp:python timeout=3\nx = 1\n\ny = 2\n-->\n", []);
  assert.deepEqual(blocks.map((b) => [b.mode, b.params.timeout, b.body]), [["python", 3, "x = 1\n\ny = 2"]]);
  reads("<!-- lp:bash\n$ a\nout\n-->\n", ["a"]);
});

Deno.test("other comments stay text, and a near miss gets a note", () => {
  const texts = ["lp is neat", "lp: do not run this", "lp:todo", "lpr", `\n${shown("$ b")}`, "lp: it's old"];
  for (const text of texts) assert.deepEqual(reads(`<!-- ${text} -->\n${unmarked}`, []).blocks, []);
  for (const text of ["lp: skip_ths", "lp timeout=3", "lp:timeout=3", "lp:bsh", "LP", "lp:bash now please"]) {
    const { blocks, errors, notes } = read(`<!-- ${text} -->\n${unmarked}`);
    assert.deepEqual([blocks, errors, notes.map(({ line }) => line)], [[], [], [1]], text);
  }
});

Deno.test("a marker that is only shown marks nothing", () => {
  for (const page of ["Use `<!-- lp -->`.\n", block("md", "<!-- lp -->"), "    <!-- lp -->\n\nText\n\n"]) {
    reads(page + unmarked, []);
  }
  reads("    <!-- lp:bash\n    $ a\n    -->\n", []);
});

Deno.test("transcripts takes unmarked ones, by their language", () => {
  for (const lang of ["", "console", "text", "sh", "bash", "zsh", "shell", "shell-session", 'sh title="x"']) {
    reads(block(lang, "$ a"), ["a"], ALL);
  }
  for (const lang of ["python", "py", "pycon", ""]) reads(block(lang, ">>> a"), ["a"], ALL);
  reads("Text\n\n    $ a\n\n\t$ b\n", ["a", "b"], ALL);
  reads("`lp:page transcripts`\n\n" + unmarked, ["a"]);
  reads("<!-- lp:page transcripts -->\n\n" + unmarked, ["a"]);
  const others = [
    block("js", "$ a"),
    block("sh", "rm x"),
    "Text\n    $ a\n",
    "- item\n\n    $ a\n",
    `<!--\n${unmarked}-->\n`,
    "````md\n" + unmarked + "````\n",
  ];
  for (const page of others) assert.deepEqual(reads(page, [], ALL).blocks, [], page);
});

Deno.test("transcripts takes no region, and no output of shown=next", () => {
  reads(`${block("bash lp", "x")}<!-- lp:output -->\n${unmarked}<!-- lp:end -->\n`, [], ALL);
  reads(`<!-- lp:output -->\n${unmarked}<!-- lp:end -->\n${block("", "$ b")}`, ["b"], ALL);
  reads(block("bash lp shown=next", "x") + unmarked + block("", "$ b"), ["b"], ALL);
});

Deno.test("shown=next looks past prose, but not past a heading or a block", () => {
  const source = block("bash lp shown=next", "a");
  for (const output of [block("json", "1"), "It prints:\n\n    1\n", "> ```\n> 1\n> ```\n"]) {
    assert.deepEqual(reads(source + output, []).blocks[0].shown?.lines, ["1"]);
  }
  for (const below of ["", "## Next\n" + unmarked, "Next\n----\n" + unmarked, shown("$ a") + unmarked]) {
    assert.match(read(source + below).problems, /^1: shown=next finds no code block/);
  }
});

Deno.test("a bad pattern, flag or command is an error at its line", () => {
  const cases: [string, RegExp][] = [
    [shown("$ a", "x", "( (re)"), /^4: .*pattern "\("/],
    [shown("$ a", "( (re)  # why"), /^3: .*pattern "\("/],
    [block("bash lp shown=next", "a") + block("", "[ (re)"), /^6: .*pattern "\["/],
    [shown("$ a", "$ echo 'open", "out"), /^3: .*does not parse/],
    [shown("$ a \\"), /^2: .*backslash/],
    [shown("$ a # lp: match=roughly"), /^2: .*match="roughly"/],
    [block("console lp match=roughly", "$ a"), /^1: .*match="roughly"/],
    [pycon(">>> 1  # doctest: +ELIPSIS"), /^2: .*ELIPSIS/],
  ];
  for (const [page, message] of cases) assert.match(read(page).problems, message);
});

Deno.test("a command that is left open does not reach into the next one", () => {
  const page = shown("$ echo it's", "rm x", "$ echo it's", "out");
  assert.ok(!read(page).commands.some((cmd) => /^rm x$/.test(cmd)));
  for (const open of ["a |", "a &&", "a \\"]) {
    assert.match(read(shown("$ " + open, "$ b")).problems, /^2: .*does not parse/, open);
  }
});
