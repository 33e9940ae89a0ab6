import { libraryText } from "../../../core/base/install/load_npm_package_file.ts";
import { serveFolder, visit } from "../../support/browser.ts";
import { assert, block, type Project, scenario, until } from "../../support/scenario.ts";
import { serve } from "../../support/serve.ts";

const COLORS = String
  .raw`for c in 3{0..7} 9{0..7} 4{0..7} '37;4'{0..7} '38;5;'{17,52,236} 2 '2;30' 7; do printf '\e[%smtext\e[0m ' $c; done`;
const PAGE = "# Start\n\nSee [the guide](guide/deep.md) and `code`.\n\n" +
  block("bash lp", "# why", "echo one", "echo two") +
  block("bash lp fetch=big", "seq 4240 4300") + block("bash lp hide_cmd", COLORS) +
  block("bash lp hide_cmd id=boxes", String.raw`printf '│日本語😀│\n│abcdefgh│\n'`) +
  block("python", "def f(x): return 'a' + 1  # c") +
  "!!! warning\n    a\n\n??? tip\n    b\n\n## Table\n\na | b\n- | -\n1 | 2\n\n- [x] done\n\nNote[^1]\n\n[^1]: foot\n";

async function site(p: Project) {
  p.write({
    "docs/index.md": PAGE,
    "docs/guide/deep.md": "# Deep\n\n## Aardvarks\n\nThey eat <termites>, mostly nocturnal.\n",
    "docs/guide/z.md": "Z",
  });
  await p.build({ strict: true });
  return serveFolder(p);
}

scenario("search opens with /, loads on first use, and leads to the section", async (p) => {
  const { page, problems, requests } = await visit(p, await site(p) + "guide/z/");
  assert.ok(!requests.some((url) => url.includes("search")));
  await page.keyboard.type("/noctur");
  assert.match(await page.locator(".lp-search a").innerText(), /Deep › Aardvarks\s+They eat/);
  await page.keyboard.press("Enter");
  await page.waitForURL(/\/sub\/path\/guide\/deep\/#aardvarks$/);
  await page.goto(`file://${p.at("site/index.html")}`);
  await page.getByRole("button", { name: "Search" }).click();
  await page.keyboard.type("ardvarks");
  await page.locator(".lp-search a").waitFor();
  assert.deepEqual(problems, []);
}, ["chromium"]);

scenario("tabs, copying, lazy output, the theme switch and the phone menu", async (p) => {
  const { page, problems, requests } = await visit(p, await site(p), {
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const tabs = page.locator(".lp-tabs");
  await tabs.first().locator("input").first().focus();
  await page.keyboard.press("ArrowRight");
  assert.match(await tabs.first().innerText(), /\$ echo one\none\n/);
  await tabs.first().locator(".lp-copy:visible").click();
  assert.equal(await page.evaluate("navigator.clipboard.readText()"), "echo one\necho two");

  assert.ok(!requests.some((url) => url.includes("big")));
  await tabs.nth(1).getByText("Output", { exact: true }).click();
  const long = tabs.nth(1).locator("pre", { hasText: "4299" });
  assert.ok(await long.evaluate((pre) => pre.scrollHeight > pre.clientHeight));

  const rightEdges = await page.locator("#boxes + * code").evaluate((code) => {
    const ends = [code.childNodes[2], code.lastChild].map((node, i) => [node, i ? node.length : 1]);
    return ends.map(([node, end]) => {
      const range = new Range();
      range.setStart(node, end - 1), range.setEnd(node, end);
      return Math.round(range.getBoundingClientRect().right);
    });
  });
  assert.equal(rightEdges[0], rightEdges[1]);

  const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
  const light = await background();
  await page.locator(".lp-theme").click();
  await page.getByRole("link", { name: "the guide" }).click();
  await page.waitForURL(/deep/);
  assert.notEqual(await background(), light);

  await page.setViewportSize({ width: 375, height: 700 });
  await page.getByLabel("Menu").check();
  await page.locator(".lp-nav").getByRole("link", { name: "Start" }).click();
  await page.waitForURL(/path\/$/);
  assert.deepEqual([await page.evaluate("document.documentElement.scrollWidth"), problems], [375, []]);
}, ["chromium"]);

scenario(
  "a plain mermaid fence is drawn, a formula is typeset, and annotations are not copied",
  async (p) => {
    const annotated = block("yaml", "a: 1 # (1)!", "b: 2") + "1. Why\n\n";
    await p.html(block("mermaid", "graph LR; egg-->hen") + annotated + "$$\\frac{a}{b}$$", { strict: true });
    const { page, problems } = await visit(p, serveFolder(p), {
      permissions: ["clipboard-read", "clipboard-write"],
    });
    await page.locator(".lp-diagram svg", { hasText: "hen" }).waitFor();
    const [above, below] = await Promise.all(
      (await page.locator("mfrac > mi").all()).map((mi) => mi.boundingBox()),
    );
    assert.ok(above!.y + above!.height <= below!.y);
    await page.locator(".lp-copy").click();
    assert.equal(await page.evaluate("navigator.clipboard.readText()"), "a: 1\nb: 2");
    await page.getByRole("link", { name: "Note 1" }).click();
    assert.deepEqual([await page.locator(":target").innerText(), problems], ["Why", []]);
  },
  ["chromium"],
);

scenario("a page reads without JavaScript, and extra_css sets its colours", async (p) => {
  p.write({ "lp.yml": "extra_css: [my.css]", "docs/my.css": ":root { --lp-ansi-1: rgb(1, 2, 3); }" });
  const { page } = await visit(p, await site(p), { javaScriptEnabled: false });
  await page.locator(".lp-tabs").nth(1).getByText("Output", { exact: true }).click();
  assert.equal(
    await page.locator('[style*="ansi-1)"]').evaluate((span) => getComputedStyle(span).color),
    "rgb(1, 2, 3)",
  );
  await page.getByRole("link", { name: "Show the output" }).click();
  assert.match(await page.locator("pre").innerText(), /4242/);
}, ["chromium"]);

for (const colorScheme of ["light", "dark"] as const) {
  scenario(`axe finds nothing serious in the ${colorScheme} theme, and the page is small`, async (p) => {
    const url = await site(p);
    const { page, requests } = await visit(p, url, { colorScheme });
    const assets = requests.filter((each) => /\.(css|js)$/.test(each)).map((each) =>
      p.bytes(`site/${each.slice(url.length)}`).length
    );
    assert.ok(assets.length === 3 && assets.reduce((sum, size) => sum + size) < 40_000, String(assets));
    await page.evaluate(await libraryText("npm:axe-core@4.14.1/axe.min.js"));
    const serious = () =>
      page.evaluate(
        `axe.run().then(({ violations }) => violations.filter((v) => /serious|critical/.test(v.impact))
        .flatMap((v) => v.nodes.map((node) => v.id + " " + node.html)))`,
      );
    assert.deepEqual(await serious(), []);
    await page.keyboard.type("/deep");
    await page.locator(".lp-search a").first().waitFor();
    assert.deepEqual(await serious(), []);
  }, ["chromium"]);
}

scenario("a shortened navigation leads to every page, from file: and under serve", async (p) => {
  p.write(Object.fromEntries(Array.from({ length: 160 }, (_, i) => [`docs/many/${i}.md`, `# Page ${i}\n`])));
  p.write({ "docs/index.md": "# Home\n" });
  await p.build();
  const { page, problems } = await visit(p, `file://${p.at("site/index.html")}`, {
    viewport: { width: 390, height: 600 },
  });
  const follow = async (name: string, title: string) => {
    await page.locator("#lp-menu").click();
    await page.locator(".lp-nav").getByRole("link", { name, exact: true }).click();
    await page.getByRole("heading", { name: title }).waitFor();
  };
  const isInView = async (selector: string) => {
    const { y } = (await page.locator(selector).boundingBox())!;
    return y >= 56 && y < 600;
  };
  for (const start of [page.url(), (await serve(p)).url]) {
    await page.goto(start);
    await follow("Many", "Page 0");
    await follow("120 more", "All pages");
    await until("the first entry that was left out", () => isInView(":target"));
    await page.locator(":target a").click();
    await page.getByRole("heading", { name: "Page 40" }).waitFor();
    await page.locator("#lp-menu").click();
    assert.ok(await isInView("[aria-current]"));
  }
  assert.deepEqual(problems, []);
}, ["chromium"]);
