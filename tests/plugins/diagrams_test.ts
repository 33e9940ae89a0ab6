import { evaluate } from "../../mod.ts";
import { serveFolder, visit } from "../support/browser.ts";
import { articleOf, assert, block, count, scenario, textOf, until } from "../support/scenario.ts";

const AWKWARD = "it's </script> {{x}} *a*";

/** Per mode: a diagram, what shows that it is drawn, and mistakes with their messages. */
const MODES = {
  mermaid: {
    body: ["graph LR", "", '  egg-->hen["it\'s {{x}}"]'],
    drawn: "svg .node",
    label: "it's {{x}}",
    wrong: [["graph LR; a-->", /Parse error/], ["grph", /No diagram type/]],
  },
  chart: {
    body: [
      `const labels = ["${AWKWARD}"];`,
      "",
      "const config = { type: 'bar', data: { labels, datasets: [{ data: [2] }] } }",
    ],
    drawn: "canvas",
    wrong: [["config = {", /Unexpected/], ["let a = 1", /does not define "config"/], [
      "{'type': 'baar'}",
      /baar/,
    ]],
  },
  chartist: {
    body: [`new Chartist.Bar('_id_', { labels: ["user_id_ ${AWKWARD}"],`, "", "series: [[3]] })"],
    drawn: "svg .ct-label",
    label: "user_id_",
    wrong: [["new Chartist.Cake('_id_')", /Cake/], ["1", /makes no chart/], [
      "new Chartist.Pie('_id_', {series: 3})",
      /./,
    ]],
  },
  flowchart: {
    body: [`a=>start: ${AWKWARD}`, "b=>end: Sleep", "", "a->b"],
    drawn: "svg rect",
    label: AWKWARD,
    wrong: [["a=>start: A\na->z", /"z" is not defined/], ["a=>strat: A", /"strat" is no kind/], [
      "words",
      /no step/,
    ]],
  },
  markmap: {
    body: ["# Fruit", "", "- it's </script> {{x}}"],
    drawn: "svg foreignObject",
    label: "it's </script> {{x}}",
    wrong: [],
  },
};

const indented = (text) => text.replace(/^(?=.)/gm, "    ");

async function open(p, markdown) {
  await p.html(markdown);
  return visit(p, serveFolder(p));
}

/** The colour of a diagram's text. */
const inkOf = (diagram) =>
  diagram.evaluate((element) => {
    const canvas = element.querySelector("canvas");
    if (canvas) return Chart.getChart(canvas).options.color;
    const label = element.querySelector("svg :is(.nodeLabel, .ct-label, text, .markmap-foreign div)");
    return label && getComputedStyle(label)[label instanceof SVGElement ? "fill" : "color"];
  });

for (const [mode, { body, drawn, label, wrong }] of Object.entries(MODES)) {
  scenario(`${mode} draws twice, in closed containers and in both themes, and shows mistakes`, async (p) => {
    const one = block(`text lp:${mode}`, ...body);
    const { page, problems } = await open(
      p,
      `${one}${one}=== "First"\n\n    Text\n\n=== "Second"\n\n${indented(one)}??? note "More"\n\n${
        indented(one)
      }` +
        wrong.map(([text]) => block(`text lp:${mode.replace("mermaid", "$&:unchecked")}`, text)).join(""),
    );
    const diagrams = await page.locator(".lp-diagram[data-diagram]").all();
    for (const [i, [text, message]] of wrong.entries()) {
      assert.match(await diagrams[4 + i].locator(".lp-diagram-error").innerText(), message);
      assert.ok(await diagrams[4 + i].locator(".lp-diagram-source").isVisible(), text);
    }
    await page.getByText("Second").click();
    await page.getByText("More").click();
    for (const diagram of diagrams.slice(0, 4)) {
      await diagram.locator(drawn).first().waitFor();
      await diagram.locator(".lp-diagram-source").waitFor({ state: "hidden" });
      if (label) assert.ok((await diagram.locator(".lp-diagram-view").textContent()).includes(label));
      else {await page.waitForFunction((e) =>
          e.querySelector("canvas").width > 400, await diagram.elementHandle());}
    }
    const light = await inkOf(diagrams[0]);
    await page.locator(".lp-theme").click();
    for (const diagram of diagrams.slice(0, 4)) {
      await until("the dark colours", async () => ![light, null].includes(await inkOf(diagram)));
    }
    assert.deepEqual(problems, []);
  }, ["chromium"]);
}

scenario("diagrams follow other generators' themes, and their scripts can run again", async (p) => {
  const { page, problems } = await open(p, block("text lp:flowchart", "a=>start: Wake"));
  const diagram = page.locator(".lp-diagram[data-state=drawn]");
  const light = await inkOf(diagram);
  const becomes = (isLight) => until("the theme", async () => (await inkOf(diagram) === light) === isLight);
  await page.evaluate(() => document.body.dataset.mdColorScheme = "slate");
  await becomes(false);
  await page.evaluate(() => document.body.dataset.mdColorScheme = "default");
  await becomes(true);
  await page.evaluate(() => document.documentElement.classList.add("dark"));
  await becomes(false);

  await page.evaluate(async (html) => {
    const article = document.querySelector("article");
    article.innerHTML = html;
    for (const { src } of [...article.querySelectorAll("script")]) {
      await new Promise((onload) =>
        document.head.append(Object.assign(document.createElement("script"), { src, onload }))
      );
    }
  }, articleOf(p.read("site/index.html")));
  await diagram.locator("svg").waitFor();
  assert.equal(await page.locator("article svg").count(), 1);
  assert.deepEqual(problems, []);
}, ["chromium"]);

scenario("another mode can draw several diagrams in one block, and mermaidConfig applies", async (p) => {
  p.write({
    "lp_plugins/pair.ts": `export async function run(text, kw) {
      const [a, b] = [await kw.lp.runMode("mermaid", text), await kw.lp.runMode("mermaid", text)];
      return { res: text, formatted: a.formatted + "\\n\\n" + b.formatted };
    }`,
  });
  const config =
    "<script>mermaidConfig = { themeCSS: '.nodeLabel { color: rgb(1, 2, 3) !important }' }</script>\n\n";
  const { page, problems } = await open(p, config + block("text lp:pair", "graph LR; a-->b"));
  const second = page.locator(".lp-diagram[data-state=drawn]").nth(1);
  assert.equal(await inkOf(second), "rgb(1, 2, 3)");
  assert.equal(
    new Set(await page.locator("article svg").evaluateAll((all) => all.map(({ id }) => id))).size,
    2,
  );
  assert.equal(count(p.read("site/index.html"), "mermaid.tiny.js"), 1);
  assert.deepEqual(problems, []);
}, ["chromium"]);

scenario("objects are piped into chart, chartist and flowchart", async (p) => {
  p.write({ "lp_plugins/data.ts": "export const run = (text) => ({ res: JSON.parse(text) });" });
  const pipe = (mode, value) => block(`python lp mode=data|${mode}`, JSON.stringify(value));
  const { page, problems } = await open(
    p,
    pipe("chart", { type: "line", data: { datasets: [{ data: [1, null], fill: true }] } }) +
      pipe("chartist", { type: "pie", data: { series: [1, 3] } }) +
      pipe("flowchart", { code: "a=>start: Wake", opts: { fill: "#ff0000" } }),
  );
  await page.locator(".ct-slice-pie").nth(1).waitFor();
  await page.locator('rect[fill="#ff0000"]').waitFor();
  const fill = await page.locator("canvas").evaluate((canvas) =>
    Chart.getChart(canvas).data.datasets[0].fill
  );
  assert.equal(fill, true);
  assert.deepEqual(problems, []);
}, ["chromium"]);

scenario("text comes from src, also under --no-exec with few permissions", async (p) => {
  const modes = Object.keys(MODES);
  for (const mode of modes) p.write({ [`docs/${mode}.txt`]: MODES[mode].body.join("\r\n") });
  const html = await p.html(modes.map((mode) => `\`lp:${mode} src=${mode}.txt\`\n\n`).join(""));
  for (const mode of modes) assert.ok(textOf(html).includes(MODES[mode].body.join("\n")), mode);
  assert.ok(!html.includes("{{"));
  p.remove("site");
  const allow = ["--allow-read", "--allow-write", "--allow-env"];
  const { code, stderr } = await p.lp(["build", "--no-exec"], { allow });
  assert.equal(code, 0, stderr);
  assert.equal(articleOf(p.read("site/index.html")), html);
});

scenario("input that cannot be a diagram fails the block", async (p) => {
  await p.refuse(block("text lp:mermaid"), /no body and no src=/);
  await p.refuse("`lp:mermaid src=gone.mmd`\n", /Cannot read "gone.mmd": no such file/);
  await p.refuse(block("json lp:chart", "[1]"), /expected JavaScript, or a dict/);
  await p.refuse(block("json lp:flowchart", '{"opts": {}}'), /"code"/);
  await p.refuse(block("js lp:chartist aspect=7:9", "1"), /aspect="7:9".*3:4/);
  await p.refuse(block("json lp:chartist", '{"type": "Cake", "data": {}}'), /"Cake", expected one of Bar/);
  await p.refuse(block("md lp:markmap height=tall", "# A"), /height="tall"/);
  await p.refuse(block("md lp:markmap", "---", "a: [", "---", "# A"), /front matter/);
});

scenario("gfm has a mermaid fence, and a mind map as a list", async (p) => {
  const outline = ["# A <b>", "## B `<i>` <!-- markmap: fold -->", "1. one", "   - deep", "## C", "Text"];
  const page = block("text lp:mermaid", "graph LR; a-->b") + block("md lp:markmap", ...outline);
  const { markdown } = await evaluate(page, p.optionsWith());
  assert.equal(
    markdown.trim(),
    "```mermaid\ngraph LR; a-->b\n```\n\n- A &lt;b>\n  - B `<i>`\n    - 1\\. one\n      - deep\n  - C\n    - Text",
  );
});

scenario("a mind map takes its size, its options and its folds", async (p) => {
  const outline = [
    "---",
    "title: Food",
    "markmap: { color: '#ff0000' }",
    "---",
    "- Fruit <!-- markmap: fold -->",
    "  - plum",
    "- Nuts",
  ];
  const { page } = await open(p, block("md lp:markmap width=300 height=10em", ...outline));
  const svg = page.locator("[data-state=drawn] svg");
  assert.deepEqual(await svg.evaluate(({ style }) => [style.width, style.height]), ["300px", "10em"]);
  assert.deepEqual((await svg.locator("foreignObject").allTextContents()).sort(), ["Food", "Fruit", "Nuts"]);
  await svg.locator('.markmap-fold circle[stroke="#ff0000"]').click();
  await svg.getByText("plum").waitFor();
}, ["chromium"]);

scenario("chartist runs a Python body", async (p) => {
  const code = ["print('noise', end='')", "type = 'Line'", "data = {'series': [range(2), [float('nan')]]}"];
  const { outputs } = await p.expect(block("python lp:chartist", ...code, "options = {'showArea': True}"), [
    /./,
  ]);
  assert.deepEqual(outputs, ['new Chartist.Line("_id_", {"series":[[0,1],[null]]}, {"showArea":true});']);
  assert.match(await p.html(block("python lp:chartist aspect=3:4", ...code)), /perfect.*fourth/);
  await p.refuse(block("python lp:chartist", "data = {}"), /"type" is not set/);
  await p.refuse(block("python lp:chartist", "1 / 0"), /ZeroDivisionError/);
}, ["python3"]);
