import { assert, block, count, type Project, scenario, sh, textOf } from "../../support/scenario.ts";

const pages = (p: Project, ...names: string[]) =>
  p.write(
    Object.fromEntries(names.map((name) => [`docs/${name}.md`, `# ${name.split("/").at(-1)}\n## Part`])),
  );
const navOf = (p: Project, file = "index.html") =>
  textOf(
    /<nav class="lp-nav"[^]*?<\/nav>/.exec(p.read(`site/${file}`))![0].replaceAll("<ul>", "[").replaceAll(
      "</ul>",
      "]",
    ),
  ).replaceAll("\n", " ");

scenario("navigation follows the folders, with breadcrumbs, neighbours and contents", async (p) => {
  pages(p, "index", "z", "how-to/10-b", "how-to/9-a", "how-to/index", "solo/index");
  await p.build();
  assert.equal(navOf(p), "[index z How to[index 9-a 10-b] index]");
  const html = p.read("site/how-to/9-a/index.html");
  assert.match(
    html,
    /<details open>[^]*href="\.\.\/\.\.\/how-to\/9-a\/" aria-current[^]*lp-crumbs[^]*How to[^]*rel="prev" href="\.\.\/\.\.\/how-to\/"[^]*rel="next"[^]*10-b[^]*href="#part"/,
  );
});

scenario("a large site's pages show the navigation near them, and link to all of it", async (p) => {
  const numbers = (from: number, count: number) => Array.from({ length: count }, (_, i) => from + i);
  pages(p, "index", "few/a", "few/b", ...numbers(0, 160).map((i) => `many/${i}`));
  await p.build();
  assert.equal(navOf(p), "[index Few Many All pages]");
  assert.match(p.read("site/index.html"), /href="few\/a\/" class="lp-section">Few/);
  assert.equal(navOf(p, "few/b/index.html"), "[index Few[a b] Many All pages]");
  assert.equal(
    navOf(p, "many/0/index.html"),
    `[index Few Many[${numbers(0, 40).join(" ")} 120 more] All pages]`,
  );
  assert.equal(
    navOf(p, "many/70/index.html"),
    `[index Few Many[50 more ${numbers(50, 40).join(" ")} 70 more] All pages]`,
  );
  assert.equal(
    navOf(p, "many/159/index.html"),
    `[index Few Many[120 more ${numbers(120, 40).join(" ")}] All pages]`,
  );
  assert.match(
    p.read("site/many/70/index.html"),
    /"\.\.\/\.\.\/assets\/lp\/pages\.html#nav-3-1"[^]*70\/" aria-current/,
  );
  const all = p.read("site/assets/lp/pages.html");
  for (const i of numbers(0, 160)) assert.ok(all.includes(`<a href="../../many/${i}/">${i}</a>`));

  p.remove("docs/many");
  await p.build();
  assert.deepEqual([navOf(p), p.has("site/assets/lp/pages.html")], ["[index Few[a b]]", false]);
});

scenario("navigation follows nav, and find-pages adds to it", async (p) => {
  pages(p, "index", "g/a", "g/b", "g/c", "hidden", "more/x", "late/y", "env");
  p.write({
    "lp.yml":
      "nav:\n - Start: index.md\n - Guide: [g/a.md, g/c.md]\n - Away: https://x.example\n - gone.md\nfind-pages: [g/, more, {dir: late, after: index.md}]",
  });
  const { messages } = await p.build({ env: { find_pages: "env" } });
  assert.match(navOf(p), /^\[Start env Late\[y\] Guide\[a b c\] More\[x\] Away\]$/);
  assert.deepEqual([p.has("site/hidden/index.html"), messages], [
    true,
    'lp.yml:0: nav lists "gone.md", but there is no such page',
  ]);
});

scenario("a found page joins the section of the nearest listed one", async (p) => {
  pages(
    p,
    "index",
    "g/use",
    "g/zoo",
    "g/ext/_intro",
    "g/ext/aa/index",
    "g/ext/bb/p",
    "g/ext/m",
    "g/ext/n",
    "h/b",
    "h/a",
  );
  p.write({
    "lp.yml":
      "nav: [Start: index.md, Top: [Usage: [g/use.md], Ext: [g/ext/_intro.md, g/ext/m.md]], H: [h/b.md]]\n" +
      "find-pages: [g/, h/]",
  });
  await p.build();
  assert.equal(navOf(p), "[Start Top[Usage[use zoo] Ext[_intro index Bb[p] m n]] H[a b]]");
});

scenario("nav can list a part of a page, and a copied file", async (p) => {
  pages(p, "index", "g/a");
  p.write({
    "docs/a b.pdf": "",
    "docs/api/index.html": "",
    "lp.yml": "nav: [index.md, Part: g/a.md#part, Paper: a b.pdf, api/, Gone: index.md#gone]",
  });
  assert.match((await p.build()).messages, /^lp\.yml:0: nav lists "index\.md#gone", but .* no such anchor$/);
  assert.match(
    p.read("site/g/a/index.html"),
    /"\.\.\/\.\.\/g\/a\/#part">Part<[^]*"\.\.\/\.\.\/a%20b\.pdf">Paper<[^]*"\.\.\/\.\.\/api\/index\.html">Api</,
  );
});

scenario("a link to a file may have spaces in it", async (p) => {
  pages(p, "b c");
  p.write({ "docs/my cat.png": "" });
  assert.match(
    await p.html('[1](b c.md#part) ![2](my cat.png "T") list[0](a b)', { strict: true }),
    /href="b%20c\/#part">1<[^]*src="my%20cat\.png" alt="2" title="T"> list\[0\]\(a b\)/,
  );
});

scenario("a plain mermaid fence is drawn in the site, but does not count as a block", async (p) => {
  const fence = block("mermaid", "graph LR; a-->b");
  p.write({
    "docs/plain.md": "`lp:page silent`\n\n- " + fence.replaceAll("\n", "\n  ") + "\n" + block("mermaid"),
  });
  p.write({ "docs/both.md": fence + block("mermaid lp:mermaid", "graph TD; c"), "docs/none.md": "" });
  const { blocks } = await p.build({ noExec: true, strict: true });
  assert.deepEqual(blocks.map(({ page }) => page), ["docs/both.md"]);
  assert.match(
    p.read("site/plain/index.html"),
    /<li>\s*<div class="lp-diagram" data-diagram="mermaid"[^]*language-mermaid/,
  );
  const scripts = (page: string) => count(p.read(`site/${page}/index.html`), "mermaid.tiny.js");
  assert.deepEqual(["plain", "both", "none"].map(scripts), [1, 1, 0]);

  p.write({ "lp_plugins/mermaid.ts": "Deno.writeTextFileSync('ran', ''); export const run = 'cmd';" });
  await p.lp(["build", "--no-exec"]);
  assert.deepEqual([scripts("plain"), p.has("ran")], [0, false]);
});

scenario("a mermaid fence in a mode's markdown is a diagram too, unless it is quoted", async (p) => {
  const diagram = block("mermaid", "graph LR; a-->b");
  const markdown =
    `${diagram.trim()}\n*after*\n\n!!! note\n\n    ${diagram.trim().replaceAll("\n", "\n    ")}\n\n` +
    `~~~text\n${diagram}~~~`;
  p.write({ "lp_plugins/x.ts": `export const formatted = true, run = () => ${JSON.stringify(markdown)};` });
  for (const cached of [false, true]) {
    const html = await p.html("`lp:x`", { cached });
    assert.match(html, /"lp-diagram"[^]*<em>after<\/em>[^]*admonition note[^]*"lp-diagram"[^]*```mermaid/);
    assert.deepEqual([count(html, '"lp-diagram"'), count(html, "mermaid.tiny.js")], [2, 1]);
    assert.ok(p.has("site/assets/lp/diagrams.js"));
  }
});

scenario("a plugin's docs are part of the site", async (p) => {
  p.write({
    "lp.yml": "nav: [index.md]",
    "docs/index.md": "[it](lp/plugs/shout/index.md)",
    "lp_plugins/shout/mod.ts": "export const run = (cmd) => cmd.toUpperCase();",
    "lp_plugins/shout/docs/index.md": "# Shout\n![](a.png)\n" + block("text lp:shout", "hello"),
    "lp_plugins/shout/docs/a.png": "",
  });
  await p.build({ strict: true });
  assert.match(navOf(p), /Plugs\[Shout\[Shout/);
  assert.ok(p.read("site/lp/plugs/shout/index.html").includes("HELLO") && p.has("site/lp/plugs/shout/a.png"));
});

scenario("links are rewritten, and broken ones and anchors are warnings with their line", async (p) => {
  pages(p, "index", "g/b c");
  const good =
    '[1](b%20c.md#part) [2](<b c.md>) [3](../index.md) [4](../) ![5](i.png) [6](../b%20c/) [7](/g/b%20c.md) <img src="../i.png"> [8](#here) <a id="here"></a> [9](mailto:a@x.example) [10](/elsewhere)';
  p.write({
    "docs/g/i.png": "",
    "docs/g/a.md": `${good}\n\n[a](nope.md)\n[b](b%20c.md#nope)\n\n!!! note\n    ![c](no.png) [d](#nope)`,
  });
  const { warnings } = await p.build();
  const urls = [
    .../<article[^]*?<\/p>/.exec(p.read("site/g/a/index.html"))![0].matchAll(/(?:href|src)="(.*?)"/g),
  ].map((m) => m[1]);
  assert.deepEqual(urls, [
    "../b%20c/#part",
    "../b%20c/",
    "../../",
    "../../",
    "../i.png",
    "../b%20c/",
    "../b%20c/",
    "../i.png",
    "#here",
    "mailto:a@x.example",
    "/elsewhere",
  ]);
  assert.deepEqual(warnings.map(({ line, message }) => [line, /"(.*?)"/.exec(message)![1]]), [
    [3, "nope.md"],
    [4, "b c.md#nope"],
    [7, "no.png"],
    [7, "#nope"],
  ]);
  p.remove("site");
  assert.deepEqual([(await p.tryBuild({ strict: true })).ok, p.has("site")], [false, false]);
});

scenario("a 404 page, a sitemap and extra files", async (p) => {
  pages(p, "index", "a&b");
  p.write({
    "lp.yml":
      "site_url: https://x.example/sub\nextra_css: [my.css]\nextra_javascript: [{path: my.js, defer: true}]",
  });
  await p.build();
  assert.match(p.read("site/404.html"), /href="\/sub\/assets\/lp\/site\.css"[^]*not found/);
  assert.deepEqual([...p.read("site/sitemap.xml").matchAll(/<loc>(.*?)</g)].map((m) => m[1]), [
    "https://x.example/sub/a%26b/",
    "https://x.example/sub/",
  ]);
  assert.match(
    p.read("site/a&b/index.html"),
    /site\.css[^]*href="\.\.\/my\.css"[^]*src="\.\.\/my\.js" defer/,
  );
});

scenario("the language, logo and favicon of MkDocs' theme", async (p) => {
  const built = async (theme: string) => {
    p.write({
      "mkdocs.yml": `site_name: S\ntheme: ${theme}`,
      "docs/a/b.md": "",
      "docs/img/my logo.svg": "<svg/>",
    });
    await p.build({ strict: true });
    const html = p.read("site/a/b/index.html");
    return [/<html lang="(.*?)"/, /"icon" href="(.*?)"/, /<img src="(.*?)"/].map((at) => at.exec(html)?.[1]);
  };
  const picture = "../../img/my%20logo.svg";
  assert.deepEqual(await built("{ language: de, logo: ./img/my logo.svg, favicon: img/my logo.svg }"), [
    "de",
    picture,
    picture,
  ]);
  assert.deepEqual(await built("{ locale: pt_BR, logo: in_overrides.svg, favicon: /f.ico }"), [
    "pt-BR",
    "/f.ico",
    undefined,
  ]);
  assert.deepEqual(await built("material"), ["en", "data:,", undefined]);
});

scenario(
  "a blacklisted word in a page, a result or a cache stops the build, and is not printed",
  async (p) => {
    const env = { blacklisted_words: "other::Hunter2" };
    const refused = async () => {
      const before = p.list();
      const { code, stdout, stderr } = await p.lp(["build", "--json", "--verbose"], { env });
      assert.deepEqual([code, /hunter2/i.test(stdout + stderr), p.list()], [1, false, before]);
      return stderr;
    };
    p.write({ "docs/a.md": sh("echo fine"), "docs/b.md": "\nhunter2" });
    assert.match(await refused(), /docs\/b\.md:2: /);
    p.write({ "docs/b.md": sh("echo fine") + sh(String.raw`printf 'hunt\e[1mer%s' 2; false`) });
    assert.match(await refused(), /docs\/b\.md:5: /);
    p.write({ "docs/b.md": "", "docs/b.md.lp.py": "{'a': 'hunter2'}" });
    assert.match(await refused(), /b\.md\.lp\.py:1: /);
    p.remove("docs/b.md.lp.py");
    p.write({ "docs/hunter2.md": sh("echo fine") });
    assert.match(await refused(), /docs\/\*\*\*\.md: The name/);
    p.remove("docs/hunter2.md");
    await p.build({ env });
    assert.ok(p.has("docs/a.md.lp.json"));
  },
);

const PUBLISHED: [what: string, files: Record<string, string>, message: RegExp][] = [
  ["the site's name", { "lp.yml": "site_name: By Hunter2" }, /^lp\.yml:0: site_name holds/],
  ["a page's name", { "docs/hunter2.md": "" }, /^docs\/\*\*\*\.md:0: The name holds/],
  ["a file's name", { "docs/hunter2/a.png": "" }, /The name "\*\*\*\/a\.png" holds/],
  ["a copied text", { "docs/a.txt": "\nhunter2", "docs/a.bin": "\0hunter2" }, /^docs\/a\.txt:2: [^\n]*$/],
];
for (const [what, files, message] of PUBLISHED) {
  scenario(`a blacklisted word in ${what} fails the build`, async (p) => {
    p.write({ "docs/index.md": "", ...files });
    for (const format of "lp.yml" in files ? ["site"] as const : ["site", "gfm"] as const) {
      const { ok, messages } = await p.tryBuild({ format, env: { blacklisted_words: "hunter2" } });
      assert.match(messages, message);
      assert.deepEqual([ok, /hunter2/i.test(messages), p.has("site")], [false, false, false]);
    }
  });
}

scenario("--verbose ends with the slowest blocks and cache counts", async (p) => {
  p.write({ "docs/index.md": sh("true") + sh("sleep 0.3") + block("bash lp skip_this", "true") });
  assert.match(
    (await p.lp(["build", "--verbose"])).stderr,
    /Slowest blocks:\n.* docs\/index\.md:5\n.* docs\/index\.md:1\nCache: 0 cached, 2 ran, 1 skipped\n$/,
  );
});

scenario("long coloured output reaches the page and the cache whole, in any script", async (p) => {
  const lines = Array.from({ length: 9000 }, (_, i) => i % 7 ? `${i} <é𝄞─>` : "");
  p.write({ "log": `first\n\x1b[31m${lines.join("\n")}\x1b[m\nlast` });
  const plain = ["first", ...lines, "last"].join("\n");
  const html = await p.html(sh("cat log") + sh("echo short"));
  assert.ok(textOf(html).includes(plain));
  assert.equal(count(html, "<span style="), lines.filter(Boolean).length);
  assert.deepEqual([count(html, 'class="lp-terminal"'), count(html, "lp-drawing")], [4, 1]);
  p.remove("log");
  assert.deepEqual((await p.build({ eval: "on_change" })).outputs, [plain, "short"]);
});
