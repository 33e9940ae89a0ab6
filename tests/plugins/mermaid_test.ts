import bundle from "npm:@mermaid-js/tiny@12.4.0/dist/mermaid.tiny.js" with { type: "text" };
import { serveFolder, visit } from "../support/browser.ts";
import { SAMPLES } from "../support/mermaid_samples.ts";
import { assert, block, CHECKOUT, count, type Project, scenario } from "../support/scenario.ts";

const diagram = (...lines: string[]) => block("mermaid lp:mermaid", ...lines);
const WRONG = ["graph LR", "a --> --> ["];
const EVERY_TYPE = SAMPLES.map((text) => diagram(text)).join("");

/** The notes of a page that must pass under `--strict`. */
async function notesOf(p: Project, page: string) {
  p.write({ "docs/index.md": page });
  return (await p.build({ strict: true })).notes.map(({ line, message }) => `${line}: ${message}`);
}

Deno.test("the parser is the same Mermaid bundle that the browser uses, and each diagram type has a sample", () => {
  const [parses, draws] = ["parser", "mod"].map((name) =>
    /"npm:.*?"/.exec(Deno.readTextFileSync(`${CHECKOUT}/plugins/mermaid/${name}.ts`))![0]
  );
  assert.equal(parses, draws);
  const types = Array.from(bundle.matchAll(/=>\/(\^\\s\*[^/]+)\/(i?)\.test/g), (m) => new RegExp(m[1], m[2]));
  assert.ok(types.length > 30);
  assert.deepEqual(types.filter((type) => !SAMPLES.some((text) => type.test(text))), []);
});

scenario("a valid diagram of every type is checked, and passes", async (p) => {
  const long = diagram("graph LR", ...Array.from({ length: 600 }, (_, i) => `a${i} --> a${i + 1}`));
  assert.deepEqual(await notesOf(p, EVERY_TYPE + long), []);
});

scenario("the browser draws every sample", async (p) => {
  await p.html(EVERY_TYPE);
  const { page } = await visit(p, serveFolder(p));
  await page.locator(".lp-diagram:is([data-state=drawn], [data-state=failed])").nth(SAMPLES.length - 1)
    .waitFor();
  assert.deepEqual(await page.locator(".lp-diagram[data-state=failed]").allInnerTexts(), []);
}, ["chromium"]);

scenario("a diagram that does not parse fails at the page's line", async (p) => {
  // "!" marks the line at fault.
  const texts = [
    "graph LR\n!a --> --> [\nb --> c",
    "\n\n---\ntitle: T\n---\n%%{init: {}}%%\ngraph LR\n%% why\n\na --> b\n!a --> --> [\nb --> c",
    "graph LR\nsubgraph s\na --> b\nend\n!end\nb --> c",
    "sequenceDiagram\nloop L\na->>b: hi\n!a->>b\nend",
    "classDiagram\nclass A {\n+f()\n}\n!A <|-- <|-- B\nclass C",
    'pie\n"a" : 1\n!"b" : x\n"c" : 2',
    "gitGraph\ncommit\n!checkout nowhere\ncommit",
    "!grph LR\na --> b",
    "%% why\n!grph LR\na --> b",
    "---\ntitle: T\n---\n!grph LR\na --> b",
  ];
  const nested = "- Item\n\n" + diagram(texts[0]).replace(/^(?=.)/gm, "  ");
  const pages = [...texts.map((text) => "# A\n\n" + diagram(text)), nested];
  const nameOf = (i: number) => `docs/${String(i).padStart(2, "0")}.md`;
  p.write(Object.fromEntries(pages.map((page, i) => [nameOf(i), page.replace("!", "")])));
  const { blocks } = await p.test();
  assert.deepEqual(
    blocks.map(({ page, errorLine, error }) => [page, errorLine, /^Cannot parse the diagram: /.test(error!)]),
    pages.map((page, i) => [nameOf(i), count(page.split("!")[0], "\n") + 1, true]),
  );
});

scenario("a text from a file or another mode fails with its own line", async (p) => {
  p.write({ "docs/a.mmd": "\n\n" + WRONG.join("\n") });
  await p.refuse("`lp:mermaid src=a.mmd`\n", /index.md:1: Cannot parse the diagram at line 4 of "a.mmd"/);
  await p.refuse(
    block("bash lp mode=bash|mermaid", "cat docs/a.mmd | grep ."),
    /index.md:1: Cannot parse the diagram at line 2 of its text/,
  );
});

scenario("the syntax check also runs under --cached, and under --no-exec with few permissions", async (p) => {
  p.write({ "docs/index.md": diagram(...WRONG) });
  for (const flag of ["--cached", "--no-exec"]) {
    const allow = ["--allow-read", "--allow-write", "--allow-env"];
    const { code, stdout, stderr } = await p.lp(["build", flag], { allow });
    assert.deepEqual([code, /Cannot parse the diagram/.test(stdout + stderr)], [1, true], stderr);
  }
});

scenario("a plain fence and lp:mermaid:unchecked go to the browser as they are", async (p) => {
  const page = block("mermaid", ...WRONG) + block("mermaid lp:mermaid:unchecked", ...WRONG);
  assert.deepEqual(await notesOf(p, page), []);
  assert.equal(count(p.read("site/index.html"), 'data-diagram="mermaid"'), 2);
});

scenario("a diagram that is valid only after rpl passes", async (p) => {
  const page = block(`mermaid lp:mermaid rpl='[["ARROW", "-->"]]'`, "graph LR", "a ARROW b");
  assert.deepEqual(await notesOf(p, page), []);
});

scenario("a type that the library lacks gets a note", async (p) => {
  const notes = await notesOf(p, diagram("mindmap", "  a") + diagram("%% why", "architecture-beta"));
  assert.deepEqual(
    notes.map((note) => /^(\d+): The diagram was not checked: .*"(\w+)"$/.exec(note)?.slice(1)),
    [
      ["1", "mindmap"],
      ["6", "architecture"],
    ],
  );
});

scenario("a diagram that only a browser can parse gets a note", async (p) => {
  assert.deepEqual(await notesOf(p, diagram("sequenceDiagram", "participant a", "details a: anId")), [
    "1: The diagram was not checked: Mermaid's parser broke off: document is not defined",
  ]);
});

scenario("where the parser cannot be loaded, a note says so", async (p) => {
  const bundleUrl = "npm:@mermaid-js/tiny@12.4.0/dist/mermaid.tiny.js";
  const { imports } = JSON.parse(Deno.readTextFileSync(`${CHECKOUT}/deno.json`));
  p.write({
    "docs/index.md": diagram(...WRONG),
    "map.json": JSON.stringify({ imports: { ...imports, [bundleUrl]: "./missing.ts" } }),
  });
  const { code, stdout } = await p.run([
    ...p.command(["-A", "--no-lock", "--import-map", "map.json"]),
    ...["test", "--strict", "--json"],
  ]);
  assert.equal(code, 0, stdout);
  assert.match(JSON.parse(stdout).notes[0].message, /^The diagram was not checked: /);
});
