import { serveFolder, visit } from "../support/browser.ts";
import { articleOf, assert, block, scenario, textOf } from "../support/scenario.ts";

const TIDE = "digraph { moon -> sea }";

scenario("a graph is SVG in the page, with its text intact, and is cached", async (p) => {
  const graph = 'digraph { a [label="*b* {{c}} <d> & `e`", fontname=Courier] }';
  const html = await p.html(block("dot lp:graphviz eval=on_change", graph));
  assert.ok(textOf(html).includes("*b* {{c}} <d> & `e`"));
  assert.match(html, /<svg[^]*font-family="Courier/);
  assert.doesNotMatch(html, /<script|\{\{|fill="white"/);
  p.remove("site");
  await p.build({ noExec: true });
  assert.equal(articleOf(p.read("site/index.html")), html);
});

scenario("equal graphs on a page share no id", async (p) => {
  const graph = block("dot lp:graphviz", 'digraph { a [style=filled, fillcolor="red:blue"] }');
  const html = await p.html(graph + graph);
  const ids = [...html.matchAll(/ id="(graphviz[^"]*)"/g)].map(([, id]) => id);
  assert.equal(new Set(ids).size, ids.length);
  const used = [...html.matchAll(/url\(#([^)]*)\)/g)].map(([, id]) => id);
  assert.deepEqual(used.map((id) => ids.includes(id)), [true, true]);
});

scenario("graphviz reads src, saves the image as fn, and links it in gfm", async (p) => {
  p.write({
    "docs/a/tide.dot": TIDE,
    "docs/a/index.md": "`lp:graphviz src=tide.dot fn=img/tide alt=Tides`\n",
  });
  await p.build();
  await p.build({ format: "gfm", out: "gfm" });
  assert.match(p.read("gfm/a/index.md"), /^!\[Tides\]\(\S*tide\.svg\)\n$/);
  assert.match(p.read("site/a/img/tide.svg"), />moon</);
  assert.equal(p.read("docs/a/img/tide.svg"), p.read("site/a/img/tide.svg"));
});

scenario("the engine changes the layout", async (p) => {
  const headers = ["lp:graphviz", "lp:graphviz:circo", "lp:graphviz engine=circo"];
  const page = headers.map((header) => block(`dot ${header}`, TIDE)).join("");
  const { outputs: [dot, variant, named] } = await p.expect(page, [/<svg/, /<svg/, /<svg/]);
  assert.notEqual(dot, variant);
  assert.equal(variant, named);
});

scenario("mistakes fail the block, and Graphviz's warnings are passed on", async (p) => {
  await p.refuse(block("dot lp:graphviz", "digraph {", "a -> }"), /syntax error in line 2/);
  await p.refuse(block("dot lp:graphviz", "// nothing"), /Cannot draw the graph/);
  await p.refuse(block("dot lp:graphviz:dott", TIDE), /"dott": expected one of .*neato/);
  await p.refuse(block("dot lp:graphviz fn=../out", TIDE), /outside the docs folder/);
  const { messages } = await p.expect(block("dot lp:graphviz", "digraph { a [color=bleu] }"), [/<svg/]);
  assert.match(messages, /Graphviz: .*bleu/);
});

scenario("the dark theme inverts a graph, unless invert=false", async (p) => {
  await p.html(block("dot lp:graphviz", TIDE) + block("dot lp:graphviz invert=false", TIDE));
  const { page, problems } = await visit(p, serveFolder(p));
  const inverted = () =>
    page.locator(".lp-picture > svg").evaluateAll((all) =>
      all.map((svg) => getComputedStyle(svg).filter !== "none")
    );
  assert.deepEqual(await inverted(), [false, false]);
  await page.locator(".lp-theme").click();
  assert.deepEqual(await inverted(), [true, false]);
  assert.deepEqual(problems, []);
}, ["chromium"]);
