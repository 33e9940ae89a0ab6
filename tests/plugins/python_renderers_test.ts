import { serveFolder, visit } from "../support/browser.ts";
import { assert, block, CHECKOUT, count, scenario, textOf } from "../support/scenario.ts";

const py = (...body: string[]) => block("python lp:python", ...body);
const imagesOf = (html: string) => [...html.matchAll(/<img src="([^"]+)"/g)].map(([, url]) => `site/${url}`);
const ECHO = `export const structured = true, formatted = true;
  export const run = (cmd, { columns, pdf, width }) => JSON.stringify({ cmd, columns, pdf, width });`;

scenario("show hands tables and names to their modes", async (p) => {
  p.write({ "lp_plugins/data_table.ts": ECHO, "lp_plugins/convert.ts": ECHO });
  await p.expect(
    py("show([{'a': 1, 'b': 2.0, 'c': None}])") + py("show([(1, 'x')], columns=['n', 's'])") +
      "`lp:python:convert pdf=img/menu.pdf width=200 addsrc`\n\n" + py("show('do not convert')"),
    [
      '{"cmd":[{"a":1,"b":"2.0","c":null}]}',
      '{"cmd":[[1,"x"]],"columns":["n","s"]}',
      '{"cmd":"","pdf":"img/menu.pdf","width":200}',
      "do not convert",
    ],
  );
  await p.refuse(py("", "show(object())"), /index\.md:3: Cannot show a value of type "object"/);
}, ["python3"]);

scenario("an object's own HTML, SVG and PNG are shown as they are", async (p) => {
  const html = await p.html(py(
    "def offering(form, data): return type('Thing', (), {f'_repr_{form}_': lambda self: data})()",
    String.raw`show(offering('html', '<pre>a\n\n    *b*</pre>'))`,
    String.raw`show(offering('svg', '<?xml version="1.0"?>\n<svg>\n\n<circle r="1"/></svg>'))`,
    String.raw`show(offering('png', b'\x89PNG'))`,
  ));
  assert.ok(textOf(html).includes("a\n\n    *b*"));
  assert.match(html, /<svg>[^<]*<circle/);
  assert.deepEqual([...p.bytes(imagesOf(html)[0])], [0x89, 80, 78, 71]);
}, ["python3"]);

scenario("call_flow draws calls, results and exceptions", async (p) => {
  const diagram = [
    "sequenceDiagram",
    "participant p0 as caller",
    "participant p1 as bake",
    "participant p2 as Oven",
    "p0->>+p1: bake()",
    "p1->>+p2: heat(to='a#59;b')",
    "p2-->>-p1: #60;Oven#62;",
    "p1->>+p2: heat(to='')",
    "p2--x-p1: raised",
    "p1-->>-p0: None",
  ];
  await p.expect(
    py(
      "class Oven:",
      "    def heat(self, to): return to[0] and self",
      "def bake():",
      "    try: Oven().heat('a;b').heat('')",
      "    except IndexError: pass",
      "show('call_flow', call=bake, trace=[Oven])",
    ),
    [diagram.join("\n    ")],
  );
  await p.expect(py("import shlex", "show('callflow', call=lambda: shlex.quote('a'), trace=shlex)"), [
    /quote\(s='a'\)/,
  ]);
  await p.expect(py("async def wait(): return 7", "show('callflow', call=wait, trace=wait)"), [/p0: 7$/]);
  await p.refuse(py("show('callflow')"), /needs call=/);
}, ["python3"]);

const flowOf = (calls: number) => [
  "def step(n): return 'x' * 200",
  `show('call_flow', call=lambda: [step(n) for n in range(${calls - 1})] and None, trace=step)`,
];

scenario("a hook embeds a whole call flow, and a note in the diagram counts the omitted calls", async (p) => {
  const inTab = ['=== "Tab"', "", ...py(...flowOf(1200)).split("\n").map((line) => `    ${line}`)].join("\n");
  const text = textOf(await p.html(py(...flowOf(200), ...flowOf(3)) + inTab));
  const [long, short, cut] = text.split("sequenceDiagram").slice(1);
  assert.deepEqual([long, short, cut].map((diagram) => count(diagram, "->>+")), [200, 3, 1000]);
  assert.doesNotMatch(long + short, /Only the first/);
  assert.match(cut, /Only the first 1000 of 1200 calls are shown/);
  assert.deepEqual((await p.build({ eval: "on_change" })).statuses, ["ran", "ran"]);

  assert.match((await p.build({ cached: true })).messages, /post-page hook cannot be cached/);
  assert.match(textOf(p.read("site/index.html")), /Only the first 150 of 200 calls are shown/);
  await p.build({ format: "gfm", out: "gfm" });
  const [, fenced] = /```mermaid\n([^`]*)/.exec(p.read("gfm/index.md"))!;
  assert.deepEqual([count(fenced, "->>+"), count(fenced, "-->>-")], [150, 150]);
}, ["python3"]);

scenario("MkDocs gets a whole call flow, in an admonition too", async (p) => {
  p.env.MKDOCS_LP_COMMAND = p.command().join(" ");
  p.write({
    "mkdocs.yml":
      `site_name: T\nhooks: [${CHECKOUT}/npm/mkdocs/hook.py]\nmarkdown_extensions: [admonition]\n`,
    "docs/index.md": `!!! note\n${py(...flowOf(200)).replace(/^(?=.)/gm, "    ")}`,
  });
  await p.bash("mkdocs build --strict");
  assert.equal(count(textOf(p.read("site/index.html")), "->>+"), 200);
}, ["mkdocs"]);

scenario("a call flow of more text than Mermaid takes by default is drawn", async (p) => {
  assert.ok(textOf(await p.html(py(...flowOf(400)))).length > 50_000);
  const { page, problems } = await visit(p, serveFolder(p));
  await page.waitForSelector(".lp-diagram[data-state]", { timeout: 120_000 });
  assert.equal(await page.locator("svg .messageText").count(), 800);
  assert.deepEqual(problems, []);
}, ["python3", "chromium"]);

scenario("secrets are masked before a renderer cuts or encodes them, and rpl applies", async (p) => {
  p.env.MY_TOKEN = "sk-hidden_" + "0123456789".repeat(20);
  await p.html(block(
    "python lp:python rpl=['today', 'DATE']",
    "import os",
    "token = os.environ['MY_TOKEN']",
    "def login(key, when): return {'key': key}",
    "show('call_flow', call=lambda: login(token, 'today'), trace=login)",
    "show([{'token': token}])",
  ));
  assert.ok(textOf(p.read("site/index.html")).includes("login(key='***', when='DATE')"));
  for (const file of p.list()) assert.ok(!p.read(file).includes("sk-hidden"), file);
}, ["python3"]);

scenario(
  "asserts sees what a mode shows as a reader does",
  (p) =>
    p.expect(block("python lp:python asserts=left-pad", "show([{'a_b': 'left-pad <1>'}])"), [
      "| a_b |\n| --- |\n| left-pad <1> |",
    ]),
  ["python3"],
);

scenario("matplotlib gives one SVG for each show, the same at every build", async (p) => {
  const page = py(
    "import matplotlib.pyplot as plt",
    "plt.plot([1, 2]); show(plt); print(len(plt.gcf().axes))",
    "figure, axes = plt.subplots(); show(figure, clf=False); print(len(figure.axes))",
    "show(figure, fn='img/rain')",
  );
  const html = await p.html(page);
  const drawn = imagesOf(html).map(p.read);
  assert.match(textOf(html), /0\s+1/);
  assert.equal(new Set(imagesOf(html)).size, 3);
  assert.equal(p.read("docs/img/rain.svg"), drawn[2]);
  assert.match(drawn[0], /<svg/);
  assert.deepEqual(imagesOf(await p.html(page)).map(p.read), drawn);
  await p.refuse(py("import matplotlib.pyplot as plt", `show(plt, fn='${p.at("a")}')`), /must be relative/);
}, ["python:matplotlib"]);

scenario("a diagram holds its icons, and no path or random name", async (p) => {
  const page = py(
    "from diagrams import Diagram",
    "from diagrams.generic.storage import Storage",
    "with Diagram('Shed', show=False) as shed: Storage('a') >> Storage('b')",
    "show(shed)",
  );
  const html = await p.html(page);
  assert.equal(count(html, 'href="data:image/png;base64,'), 2);
  assert.equal(await p.html(page), html);
}, ["python:diagrams", "dot"]);

scenario("a pandas frame is a table", async (p) => {
  const html = await p.html(py("import pandas", "show(pandas.DataFrame({'bird': ['<b>wren']}))"));
  assert.match(html, /<td>&lt;b&gt;wren<\/td>/);
  assert.doesNotMatch(html, /<pre/);
}, ["python:pandas"]);
