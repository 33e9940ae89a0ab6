import { serveFolder, visit } from "../support/browser.ts";
import { npmInstall, withoutDeno } from "../support/npm.ts";
import { assert, block, type Project, scenario, sh, textOf, until } from "../support/scenario.ts";
import { assertPlays, REPLAY } from "../support/replay_player.ts";
import { assertTranscriptsShown, TRANSCRIPTS } from "../support/shown_transcripts.ts";

const VITEPRESS = "node_modules/.bin/vitepress";
const TEXT = "<b>x</b> {{ 1 + 1 }} *z* </script> <!-- @include: ./index.md -->";
const DIAGRAM = '.lp-diagram[data-state="drawn"] svg';

function writeSite(p: Project) {
  const cat = `cat ${p.at("text.txt")}`;
  p.write({
    "text.txt": TEXT,
    "data.txt": "first data",
    "docs/.vitepress/config.js": `import lp from "@lp/cli/vite";
      export default {
        base: "/sub/path/",
        outDir: "../site",
        head: [["link", { rel: "icon", href: "data:," }]],
        vite: { plugins: [lp()] },
      };`,
    "docs/index.md": "---\ntitle: Start\n---\n\n<script setup>\nconst own = 'Vue'\n</script>\n\n" +
      "# Home\n\nStill {{ own }}. [Next](./more/next.md)\n\n" +
      block("bash lp session=s", "X=$((6 * 7))", `echo >> ${p.at("always")}`) +
      block(
        "bash lp eval=on_change fmt=xt_flat",
        `echo >> ${p.at("cached")}`,
        "printf '\\e[31mred\\e[0m\\n'",
      ) +
      block("bash lp fmt=xt_flat", cat) + block("bash lp fmt=mk_console", cat) +
      block("python lp:python", 'show("Shown {{ a.b }} and `{{ c }}` {d}")'),
    "docs/more/next.md": "# Next\n\n[Home](../index.md)\n\n" +
      block("bash lp session=s fmt=xt_flat", "echo is $X") +
      block("mermaid lp:mermaid", "graph LR; alpha --> beta") + REPLAY +
      block("bash lp fetch=late fmt=xt_flat", "echo fetched $((1 + 2))") +
      block(`bash lp fmt=xt_flat deps="${p.at("data.txt")}"`, `cat ${p.at("data.txt")}`) +
      block(
        "python lp:python",
        `show('<style>\\n.made { color: rgb(1, 2, 3) }\\n</style>\\n\\n<p class="made">Made</p>')`,
        `show('<script>\\ndocument.querySelector(".made").title += "ran"\\n\\n</script>')`,
      ) + "`lp:lightbox`\n\n" + block("dot lp:graphviz", "digraph { a -> b }") + "![Dot](./dot.svg)\n",
    "docs/columns.md": "Left\n\n`lp:column max_width=200px`\n\nRight\n",
    "docs/more/dot.svg":
      '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><circle cx="20" cy="20" r="20" fill="teal"/></svg>',
  });
}

async function assertNextWorks(page) {
  await page.locator(DIAGRAM, { hasText: "alpha" }).waitFor();
  await assertPlays(page);
  await page.locator("[data-fetch]").scrollIntoViewIfNeeded();
  await page.getByText("fetched 3").waitFor();
  const made = page.locator('.made[title="ran"]');
  assert.equal(await made.evaluate((element) => getComputedStyle(element).color), "rgb(1, 2, 3)");
  await page.locator('img.lp-zoomable[alt="Dot"]').click();
  await page.locator("dialog[open] img").waitFor();
  await page.keyboard.press("Escape");
  await page.waitForFunction(() => [...document.images].every((image) => image.naturalWidth));
}

async function checkBuild(p: Project) {
  await p.bash(`${VITEPRESS} build docs`);
  assert.deepEqual([p.runs("always"), p.runs("cached")], [1, 1]);
  assert.match(textOf(p.read("site/more/next.html")), /is 42/);
  await p.bash(`${VITEPRESS} build docs`);
  assert.deepEqual([p.runs("always"), p.runs("cached")], [2, 1]);

  const { page, problems } = await visit(p, serveFolder(p));
  await page.waitForFunction(() => document.querySelector("#app").__vue_app__);
  const text = await page.locator(".vp-doc").innerText();
  assert.equal(await page.title(), "Start | VitePress");
  assert.equal(text.split(TEXT).length, 3, text);
  assert.match(text, /Still Vue\.[^]*Shown \{\{ a.b \}\} and \{\{ c \}\} \{d\}/);
  const red = page.getByText("red", { exact: true });
  assert.equal(await red.evaluate((element) => getComputedStyle(element).color), "rgb(255, 123, 133)");

  await page.evaluate(() => globalThis.isSameDocument = true);
  for (const name of ["Next", "Home", "Next"]) {
    await page.getByRole("link", { name, exact: true }).click();
    if (name === "Next") await assertNextWorks(page);
  }
  assert.ok(await page.evaluate(() => globalThis.isSameDocument));
  await page.reload();
  await assertNextWorks(page);
  await page.goto(new URL("../columns.html", page.url()).href);
  await page.waitForFunction(() => document.querySelector("#app").__vue_app__);
  const [left, right] = await Promise.all(
    (await page.locator(".lp-column").all()).map((each) => each.boundingBox()),
  );
  assert.ok(left.y === right.y && left.x < right.x);
  assert.deepEqual(problems, []);
  await page.close();
}

async function checkDev(p: Project) {
  const { seen, child, done } = p.spawn([p.at(VITEPRESS), "dev", "docs", "--host", "127.0.0.1"]);
  const address = () => /http:\/\/127\S+/.exec(seen.stdout)?.[0];
  await until("the dev server", address, 60_000);
  const { page } = await visit(p, address() + "more/next.html");
  await assertNextWorks(page);

  p.edit("docs/more/next.md", "beta", "gamma");
  await page.locator(DIAGRAM, { hasText: "gamma" }).waitFor();
  p.write({ "data.txt": "second data" });
  await page.getByText("second data").waitFor();
  p.edit("docs/more/next.md", "# Next\n\n", "# Next\n\n" + block("bash lp fmt=xt_flat", "false"));
  await page.locator("vite-error-overlay").getByText("more/next.md:3").first().waitFor();
  p.edit("docs/more/next.md", "false", `echo >> ${p.at("edited")}; echo mended $((2 + 2))`);
  await page.getByText("mended 4").waitFor();
  await assertNextWorks(page);
  assert.equal(p.runs("edited"), 1);
  child.kill("SIGTERM");
  await done;
}

scenario("VitePress, from the tarball: the build, the dev server and a failure", async (p) => {
  withoutDeno(p);
  await npmInstall(p, "vitepress@1.6.4");
  writeSite(p);
  await checkBuild(p);
  await checkDev(p);

  p.write({ "docs/bad.md": "# Bad\n\n" + sh("echo fine", "false") });
  const { code, stdout, stderr } = await p.run([p.at(VITEPRESS), "build", "docs"]);
  assert.notEqual(code, 0);
  assert.match(stdout + stderr, /docs\/bad.md:3: line 5: /);
}, ["npm", "python3", "chromium"]);

/** Two builds in one process, as a script or a watcher makes them. */
const BUILD_TWICE = `import { build } from "vitepress";
await build("docs");
await build("docs");`;

scenario("VitePress shows transcripts, runs every build's blocks, and passes on what lp says", async (p) => {
  await npmInstall(p, "vitepress@1.6.4");
  p.write({
    "twice.js": BUILD_TWICE,
    "docs/.vitepress/config.js": `import lp from "@lp/cli/vite";
      export default {
        base: "/sub/path/",
        outDir: "../site",
        head: [["link", { rel: "icon", href: "data:," }]],
        themeConfig: { search: { provider: "local", options: {} } },
        vite: { plugins: [lp()] },
      };`,
    "docs/index.md": TRANSCRIPTS + "\n`lp:page title=backstage`\n",
    "docs/says.md": block("bash lp timeuot=3", `echo >> ${p.at("runs")}`) + block("console lp", "$ false"),
  });
  const log = await p.bash("node twice.js 2>&1");
  assert.equal(p.runs("runs"), 2);
  assert.equal(log.match(/lp: warning: docs\/says.md:1: .*timeuot/g)?.length, 2, log);
  assert.match(log, /lp: note: docs\/says.md:6: .*fails in silence/);
  await assertTranscriptsShown(p, serveFolder(p), ".vp-doc");
  const index = p.read(p.list("site").find((file) => file.includes("localSearchIndex"))!);
  assert.match(index, /indented/);
  assert.doesNotMatch(index, /backstage/);
}, ["npm", "python3", "chromium"]);
