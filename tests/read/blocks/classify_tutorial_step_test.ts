import { fileNamedBy, omissionIn } from "../../../core/read/blocks/file_name_of_fence.ts";
import { assert, block } from "../../support/project.ts";
import { scanText } from "../../support/scan.ts";

const TUTORIAL = "<!-- lp:page tutorial -->\n\n";

/** Each block as its mode, with its file or the lines of its output fence. */
async function stepsOf(page: string) {
  const { blocks, errors } = await scanText(page);
  assert.deepEqual(errors, []);
  return blocks.map(({ mode, params, shown }) => [mode, params.file ?? shown?.lines.join()].join(" ").trim());
}

const NAMES: [info: string, firstLine: string, name?: string][] = [
  ['yaml title="config.yml"', "", "config.yml"],
  ["yaml filename=conf/a.yaml", "", "conf/a.yaml"],
  ["js{1,3} [src/app.mjs]", "", "src/app.mjs"],
  ["{ .python title='a.py' }", "", "a.py"],
  ['tsx title="app/[slug]/page.tsx"', "", "app/[slug]/page.tsx"],
  ["js", "// src/app.js", "src/app.js"],
  ["css", "/* style.css */", "style.css"],
  ["html", "<!-- index.html -->", "index.html"],
  ["sql", "-- schema.sql", "schema.sql"],
  ["python", "# content of test_a.py", "test_a.py"],
  ['text title="a.whatever"', "", "a.whatever"],
  ['diff title="a.py"', "", "a.py"],
  ['sh title=".env"', "", ".env"],
  ['make title="Makefile"', "", "Makefile"],
  ["ruby file=notes", "x", "notes"],
  ['sh title="Terminal"', ""],
  ["sh [npm]", ""],
  ["sh", "# Node.js"],
  ["js [Node.js]", ""],
  ["sh", "#!/bin/run.sh"],
  ["sh", "# run setup.sh"],
  ['sh title="package.json"', ""],
  ['text title="v1.2"', ""],
  ['text title="https://example.com"', ""],
  ['js data-title="a.js"', ""],
];
for (const [info, firstLine, name] of NAMES) {
  Deno.test(`"${info}" above "${firstLine}" names ${name ?? "no file"}`, () =>
    assert.equal(fileNamedBy(info, [firstLine])?.name, name));
}

Deno.test("a comment that names the file stays in it only where it does no harm", () => {
  assert.deepEqual(fileNamedBy("js", ["// a.js", "x"])?.lines, ["// a.js", "x"]);
  assert.deepEqual(fileNamedBy("python", ["# content of a.py", "x"])?.lines, ["x"]);
  assert.deepEqual(fileNamedBy("json", ["// a.json", "{}"])?.lines, ["{}"]);
  assert.deepEqual(fileNamedBy("sh", ["# a.sh", "#!/bin/sh"])?.lines, ["#!/bin/sh"]);
});

Deno.test("a line that leaves something out makes a fragment", () => {
  for (const line of ["  // ...", "# …", "/* ... */", "<!-- ... -->", "// ...existing code...", "..."]) {
    assert.equal(omissionIn(["a", line], "js"), 1, line);
  }
  for (const line of ["f(...args)", "  ...rest,", "// Loading...", "x = '...'"]) {
    assert.equal(omissionIn([line], "js"), -1, line);
  }
  assert.equal(omissionIn(["def f():", "    ..."], "python"), -1);
});

Deno.test("a tutorial's fences become steps by their language and name", async () =>
  assert.deepEqual(
    await stepsOf(
      TUTORIAL + block("shell", "ls") + block("ruby", "1") + block("text", "no output") +
        block("sh [run.sh]", "$ x") + block("json", "{}") + block("diff [a.rb]", "+1") + block("diff", "+1") +
        block("diff [fix.patch]", "+1") + block("pycon", ">>> 1") + block("text", "no output"),
    ),
    ["bash", "write_file run.sh", "apply_diff a.rb", "write_file fix.patch", "python"],
  ));

Deno.test("the next fence is a step's output only if it looks like output", async () => {
  const after = async (text: string) => (await stepsOf(TUTORIAL + block("sh", "ls") + text))[0];
  for (const lang of ["", "text", "output", "json", "console"]) {
    assert.equal(await after("Prose.\n\n" + block(lang, "1")), "bash 1", lang);
  }
  assert.equal(await after(block("http", "HTTP/1.1 200 OK")), "bash HTTP/1.1 200 OK");
  assert.equal(await after("<!-- lp:bash\ntrue\n-->\n\n" + block("text", "1")), "bash 1");
  assert.equal(await after("## Next\n\n" + block("text", "1")), "bash");
  assert.equal(await after(block("yaml", "a: 1")), "bash");
  assert.equal(await after(block("text [a.txt]", "1")), "bash");
  assert.equal(await after(block("console", "$ pwd")), "bash");
  assert.equal(await after("<!-- lp: skip_this -->\n" + block("text", "1")), "bash");
  const marked = TUTORIAL + "<!-- lp: shown=next -->\n" + block("sh", "ls") + block("yaml", "a: 1");
  assert.deepEqual(await stepsOf(marked), ["bash a: 1"]);
});

Deno.test("a transcript has an output fence only if it shows no output itself", async () => {
  const { blocks } = await scanText(
    TUTORIAL + block("console", "$ a \\", "> b # lp: exit=1", "", "$ c") + block("text", "1") +
      block("console", "$ d", "2") + block("text", "3"),
  );
  assert.equal(blocks[0].body, "a \\\nb # lp: exit=1\n\nc");
  assert.deepEqual(blocks.map(({ shown }) => shown?.lines), [["1"], undefined]);
});

Deno.test("a comment above an output fence sets the parameters of the comparison", async () => {
  const page = TUTORIAL + block("sh", "ls") + "<!-- lp: match=unordered -->\n" + block("json", "1");
  assert.equal((await scanText(page)).blocks[0].params.match, "unordered");
});

Deno.test("a fragment gets a warning at its line, and is no step", async () => {
  const { blocks, warnings } = await scanText(TUTORIAL + block("js [a.js]", "a()", "// ..."));
  assert.deepEqual(blocks, []);
  assert.deepEqual(warnings.map(({ line }) => line), [5]);
});

Deno.test("a transcript in another language gets a note, until it is marked", async () => {
  const fence = block("pytest", "$ pytest", "1 passed");
  assert.match((await scanText(TUTORIAL + fence)).notes[0].message, /not checked.*lp: step/);
  assert.deepEqual(await stepsOf(TUTORIAL + "<!-- lp: step -->\n" + fence), ["bash"]);
});

Deno.test("a marked fence that is no step is an error, and so is a step that is never closed", async () => {
  const errorOf = async (page: string) => (await scanText(TUTORIAL + page)).errors[0]?.message;
  assert.match(await errorOf("<!-- lp: append -->\n" + block("yaml", "a: 1")), /no step.*file=/);
  assert.match(await errorOf("```sh\nls\n\nProse"), /never closed/);
  assert.match(await errorOf("```ini [a.ini]\nx\n\nProse"), /never closed/);
});

Deno.test("outside a tutorial, only step and file= make a step", async () => {
  const page = block("sh", "ls") + block("yaml [a.yml]", "a: 1") + block("sh lp", "# a.sh", "ls") +
    block("sh lp step", "ls") + block("text", "1") + "<!-- lp: file=b -->\n" + block("yaml", "a: 1") +
    "<!-- lp: step -->\n" + block("diff [c.txt]", "+1") + block("yaml lp file=d", "a: 1");
  const { blocks } = await scanText(page);
  assert.deepEqual(blocks.map(({ mode }) => mode), ["bash", "bash", "write_file", "apply_diff", "bash"]);
  assert.deepEqual(blocks.map(({ sharesPage }) => !!sharesPage), [false, true, true, true, false]);
  assert.equal(blocks[1].shown, undefined);
});

Deno.test("a marked request or diff that runs in bash gets a note", async () => {
  const { notes } = await scanText(block("http lp", "GET / HTTP/1.1") + block("diff lp", "+1"));
  assert.deepEqual(notes.map(({ message }) => /"step"/.test(message)), [true, true]);
});
