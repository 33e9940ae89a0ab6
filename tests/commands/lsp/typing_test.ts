import {
  MODE_DESCRIPTIONS,
  PARAMETER_DESCRIPTIONS,
} from "../../../core/commands/lsp/parameter_and_mode_docs.ts";
import { BUILT_IN_MODES } from "../../../core/model/built_in_modes.ts";
import { LENIENT_PARAMETERS, PARAMETERS } from "../../../core/model/parameters.ts";
import { Editor } from "../../support/editor.ts";
import { assert, block, scenario, sh } from "../../support/scenario.ts";

Deno.test("the manual's tables describe every parameter and every mode", () => {
  const parameters = Object.keys({ ...PARAMETERS, ...LENIENT_PARAMETERS });
  assert.deepEqual(parameters.filter((name) => !PARAMETER_DESCRIPTIONS.get(name)), []);
  assert.deepEqual(Object.keys(BUILT_IN_MODES).filter((name) => !MODE_DESCRIPTIONS.get(name)), []);
});

scenario("a diagnostic marks the word that is wrong, behind emoji, with CRLF and with a BOM", async (p) => {
  const editor = await Editor.start(p);
  for (
    const [header, marked] of [
      ['bash lp title="😀 sesions" sesion=s', "sesion"],
      ["bash lp title=😀 timeout=soon silent", "timeout=soon"],
      ["bash lp fmt='s v g' silent", "fmt='s v g'"],
      ["bash lp:pyton", "pyton"],
      ["bash lp retry=often", "retry=often"],
      ["bash lp a=1 (b)", "(b)"],
    ]
  ) {
    const marks = await editor.type("a.md", "\ufeff" + block(header, "true").replaceAll("\n", "\r\n"));
    assert.deepEqual(marks.map(({ text }) => text), [marked]);
  }
  const [unclosed] = await editor.type("a.md", "Text\r\n\r\n```bash lp\r\ntrue\r\n");
  assert.equal(unclosed.text, "```bash lp");
  assert.match(unclosed.message, /never closed/);
  assert.equal((await editor.type("a.rst", ".. lp: rows=x\n\n>>> 1\n1\n"))[0].text, "rows=x");
  assert.deepEqual(await editor.type("a.md", sh("true")), []);
});

scenario("completion and hover know modes, parameters and values, in headers only", async (p) => {
  p.write({ "lp_plugins/greet.ts": "" });
  const editor = await Editor.start(p);
  /** The sign ‸ stands for the cursor. */
  const at = async (method: string, line: string, file = "a.md") => {
    await editor.type(file, `${line.replace("‸", "")}\n\`\`\`\n${block("bash lp session=db", "true")}`);
    return editor.askAbout(file, method, { position: { line: 0, character: line.indexOf("‸") } });
  };
  const labels = async (line: string, file?: string): Promise<string[]> =>
    (await at("completion", line, file)).map(({ label }: { label: string }) => label);
  for (
    const [line, label, file] of [
      ["```bash lp:‸", "greet"],
      ["```bash lp:bash|me‸", "mermaid"],
      ["```bash lp title='😀 x' ti‸", "timeout"],
      ["```bash lp session=‸", "db"],
      ["```bash lp eval=‸", "on_change"],
      ["<!-- lp: ses‸ -->", "session"],
      ["<!-- lp:page tutorial=‸ -->", "true"],
      ["`lp:show_‸`", "show_file"],
      ["$ ls # lp: ‸", "exit"],
      ["{/* lp: ‸ */}", "session", "a.mdx"],
      [".. lp: ‸", "session", "a.rst"],
    ]
  ) assert.ok((await labels(line, file)).includes(label), line);
  assert.deepEqual(await labels("```bash lp stderr=‸"), ["show", "hide", "fail"]);
  for (const line of ["Use lp ‸", "```bash help ‸", "```bash lp title='a ‸", "<!-- lp: silent --> ‸"]) {
    assert.deepEqual(await labels(line), [], line);
  }
  const hover = await at("hover", "```bash lp cmt=😀 time‸out=3");
  assert.match(hover.contents.value, /^Seconds per statement[^]*a number of seconds/);
  assert.equal(hover.range.start.character, 18);
  assert.match((await at("hover", "```dot lp:graph‸viz")).contents.value, /Graphviz graph/);
});

scenario("opening a file runs nothing of the project", async (p) => {
  const touch = `Deno.writeTextFileSync("${p.at("ran")}", "");`;
  const touchInPython = `open("${p.at("ran")}", "w")`;
  p.write({
    "lp.yml": "site_name: x\n",
    "lp_plugins/own.ts": `${touch} export function run() {}`,
    "docs/mdreplace.py": `${touchInPython}\ntable = {}`,
    "sitecustomize.py": touchInPython,
    "ast.py": touchInPython,
  });
  p.program("python3", `touch ${p.at("ran")}`);
  p.env.PYTHONPATH = p.dir;
  delete p.env.LP_PYTHON;
  const editor = await Editor.start(p);
  await editor.type(
    "docs/a.md",
    "`lp:own`\n\n" + block("bash lp if='touch ran'", "touch ran") + block("python lp", "1 #=> 1"),
  );
  await editor.type("a.py", `${touchInPython}\ndef f():\n    """\n    >>> 1\n    1\n    """\n`);
  for (const file of ["docs/a.md", "a.py"]) {
    assert.ok((await editor.lenses(file)).length, file);
    await editor.actions(file, 4);
  }
  assert.ok(!p.has("ran"));
}, ["python3"]);

scenario("no half-typed page, broken config or malformed message ends the server", async (p) => {
  const editor = await Editor.start(p);
  const page =
    "<!-- lp:page env={'A': [1]} -->\n> ```console lp rpl=['a', \"😀\"]\n> $ a # lp: exit=1\n> ```\n`lp:x`";
  for (let end = 0; end <= page.length; end++) {
    for (const { message } of await editor.type("a.md", page.slice(0, end))) {
      assert.doesNotMatch(message, /Cannot check/);
    }
  }

  p.write({ "lp.yml": "defaults: [\n" });
  const marks = await editor.type("a.md", block("bash lp sesion=s", "true"));
  assert.match(marks[0].message, /lp\.yml/);
  assert.equal(marks[1].text, "sesion");
  await editor.click("a.md", "Run");
  assert.match(editor.shown!, /lp\.yml/);
  p.remove("lp.yml");

  for (const body of ["{", "null", "[]", "7", '{"id": 1}', '{"method": 3}']) editor.sendText(body);
  const textDocument = { uri: editor.uriOf("a.md"), version: 0 };
  for (
    const params of [undefined, {}, [], { textDocument }, { textDocument, contentChanges: [{ text: 1 }] }]
  ) {
    for (const name of ["didOpen", "didChange"]) editor.send({ method: `textDocument/${name}`, params });
    for (
      const method of ["textDocument/hover", "textDocument/codeAction", "workspace/executeCommand", "none"]
    ) {
      assert.ok((await editor.request(method, params)).error, method);
    }
  }
  const stale = await editor.request("workspace/executeCommand", {
    command: "lp.run",
    arguments: [textDocument.uri, 9],
  });
  assert.match(stale.error.message, /no such example/);
  assert.deepEqual(await editor.type("a.md", sh("true")), []);
  await editor.ask("shutdown");
  editor.send({ method: "exit" });
  assert.equal((await editor.child.status).code, 0);
});
