import { evaluate } from "../../mod.ts";
import { serveFolder, visit } from "../support/browser.ts";
import { assert, block, count, type Project, scenario } from "../support/scenario.ts";

const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" width="60" height="40"><rect width="60" height="40"/></svg>';

async function open(p: Project, markdown: string) {
  p.write({ "docs/a.svg": SVG, "docs/b.svg": SVG, "docs/c.svg": SVG });
  await p.html(markdown);
  return visit(p, serveFolder(p));
}

scenario("the lightbox opens, steps and closes, by mouse and by keyboard", async (p) => {
  const { page, problems } = await open(
    p,
    "`lp:lightbox`\n\n![A](a.svg) ![B](b.svg) [![C](c.svg)](#end)\n\n## End",
  );
  const caption = () => page.locator(".lp-lightbox-caption").textContent();
  const closed = () => page.locator(".lp-lightbox").waitFor({ state: "detached" });
  // As instant navigation does.
  await page.addScriptTag({ url: "assets/lp/lightbox.js" });
  await page.getByAltText("A", { exact: true }).click();
  assert.equal(await caption(), "A · 1 / 2");
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.locator(".lp-lightbox img").getAttribute("src"), "b.svg");
  await page.locator(".lp-lightbox-next").click();
  assert.equal(await caption(), "A · 1 / 2");
  await page.keyboard.press("Escape");
  await closed();

  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.equal(await caption(), "B · 2 / 2");
  await page.mouse.click(5, 5);
  await closed();
  await page.getByAltText("C", { exact: true }).click();
  assert.match(page.url(), /#end$/);
  assert.deepEqual(problems, []);
}, ["chromium"]);

scenario("each object of the body is a gallery", async (p) => {
  const { page, problems } = await open(
    p,
    block(
      "json lp:lightbox",
      `[{"match": "img[alt=\\"A\\"]"}, {"match": "a.big", "target": "href"}, {"match": "?"}]`,
    ) +
      '![A](a.svg) ![B](b.svg) <a class="big" href="c.svg">link</a>',
  );
  await page.getByAltText("B", { exact: true }).click();
  assert.equal(await page.locator(".lp-lightbox").count(), 0);
  for (const [selector, src] of [["a.big", "c.svg"], ["img[alt=A]", "a.svg"]]) {
    await page.locator(selector).click();
    assert.equal(await page.locator(".lp-lightbox img").getAttribute("src"), src);
    await page.locator(".lp-lightbox-close").click();
    await page.locator(".lp-lightbox").waitFor({ state: "detached" });
  }
  assert.deepEqual(problems, []);
}, ["chromium"]);

scenario("lp:lightbox: moves the next element into the overlay and back", async (p) => {
  const { page, problems } = await open(p, "`lp:lightbox:`\n\n| a |\n| - |\n| cell |\n\nafter");
  const before = await page.locator("article").innerHTML();
  await page.getByLabel("Enlarge").click();
  assert.match(await page.locator(".lp-lightbox[open] table").innerText(), /cell/);
  await page.keyboard.press("Escape");
  await page.locator(".lp-lightbox").waitFor({ state: "detached" });
  assert.equal(await page.locator("article").innerHTML(), before);
  assert.deepEqual(problems, []);
}, ["chromium"]);

scenario("the lightbox loads once a page, and renders without permission to run programs", async (p) => {
  assert.equal(count(await p.html("`lp:lightbox`\n\n`lp:lightbox:`\n\ntext"), "lightbox.js"), 1);
  const first = p.read("site/index.html");
  p.remove("site");
  const { code, stderr } = await p.lp(["build", "--no-exec", "--strict"], { allow: ["-RWE"] });
  assert.equal(code, 0, stderr);
  assert.equal(p.read("site/index.html"), first);
  assert.ok(p.has("site/assets/lp/lightbox.js"));
});

scenario("the lightbox refuses a body that lists no galleries", async (p) => {
  await p.refuse(block("json lp:lightbox", '["img"]'), /Cannot read the galleries/);
  await p.refuse("`lp:lightbox match`", /Cannot use match=true/);
});

scenario("the lightbox adds nothing to gfm output", async (p) => {
  const { markdown } = await evaluate("`lp:lightbox`\n\n`lp:lightbox:`\n\ntext", p.optionsWith());
  assert.equal(markdown.trim(), "text");
});
