import { evaluate } from "../../mod.ts";
import { serveFolder, visit } from "../support/browser.ts";
import { assert, block, count, scenario, textOf } from "../support/scenario.ts";

const cut = (params = "") => `\n\n\`lp:column${params && " " + params}\`\n\n`;
const columnsOf = (html: string) =>
  html.split('<div class="lp-column">').slice(1).map((column) => textOf(column).trim().replace(/\s+/g, " "));

scenario("column splits the page, and the last value of a parameter wins", async (p) => {
  const html = await p.html(
    `# one${cut("max_width=1px padding=1em")}two\n\n\`lp:columns max_width=300\`\n\nthree`,
  );
  assert.deepEqual(columnsOf(html), ["one", "two", "three"]);
  assert.equal(count(html, 'class="lp-row"'), 1);
  assert.match(html, /min-width: 900px.*max-width: 300px.*padding: 1em.*margin: 2%/s);
  assert.doesNotMatch(html, /data-lp-break/);
  assert.doesNotMatch(await p.html(`a${cut("custom_style")}b`), /style/);
});

scenario("a break in a container takes effect below it, and assets stay outside", async (p) => {
  const html = await p.html(
    "# Top\n\n`lp:lightbox`\n\n!!! note\n\n    one\n\n    `lp:column`\n\n    two\n\n- three\n\n  `lp:column`\n- four\n\n" +
      block("html", '<div data-lp-break="{}" hidden></div></article>'),
  );
  assert.deepEqual(columnsOf(html), [
    "Top Note one two",
    "three four",
    '<div data-lp-break="{}" hidden></div></article>',
  ]);
  assert.equal(count(html, "<div"), count(html, "</div>"));
  assert.match(html, /<link [^]*class="lp-row"[^]*<\/div>\s*<script [^>]*><\/script>\s*$/);
});

scenario("columns render the same without permission to run programs", async (p) => {
  await p.html(`a${cut()}b`);
  const first = p.read("site/index.html");
  for (const flag of ["--cached", "--no-exec"]) {
    p.remove("site");
    const { code, stderr } = await p.lp(["build", flag, "--strict"], { allow: ["-RWE"] });
    assert.equal(code, 0, stderr);
    assert.equal(p.read("site/index.html"), first);
  }
});

scenario("column refuses a value that is not a CSS length", async (p) => {
  await p.refuse(cut("max_width=wide"), /Cannot use max_width="wide"/);
  await p.refuse(cut("margin='0}</style>'"), /expected a CSS length/);
});

scenario("columns stand side by side, and stack on a narrow screen", async (p) => {
  await p.html(`# One\n\n${block("text", "long ".repeat(99))}${cut("max_width=500px")}## Two`);
  const { page, problems } = await visit(p, serveFolder(p));
  const boxes = async () =>
    await Promise.all((await page.locator(".lp-column").all()).map((c) => c.boundingBox()));
  const [left, right] = await boxes();
  assert.ok(left.y === right.y && left.x + left.width <= right.x && left.width === right.width);
  await page.setViewportSize({ width: 375, height: 700 });
  const [top, bottom] = await boxes();
  assert.ok(top.x === bottom.x && top.y + top.height <= bottom.y);
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 375);
  assert.deepEqual(problems, []);
}, ["chromium"]);

scenario("a column break adds nothing to gfm output", async (p) => {
  const { markdown } = await evaluate(`a${cut()}b`, p.optionsWith());
  assert.match(markdown, /^a\n\n+b\s*$/);
});
