import { assert, block, scenario, sh, textOf } from "../../support/scenario.ts";

const PAGE = '!!! tip "Try"\n    === "One"\n' +
  block("bash lp addsrc=2", String.raw`printf '\e[31m{{ a }} **b** <i>\n'`).replace(/^(?=.)/gm, "        ") +
  block("mermaid lp:mermaid", "graph LR; a-->b") + block("dot lp:graphviz", "digraph{a}");

scenario("gfm reads well on GitHub", async (p) => {
  p.write({ "docs/g/README.md": PAGE, "docs/plain.md": "!!! note\n    As it is\n", "docs/a.png": "" });
  await p.build({ format: "gfm" });
  const markdown = p.read("site/g/README.md");
  assert.match(
    markdown,
    /^> \[!TIP\]\n> \*\*Try\*\*\n>\n> \*\*One\*\*\n[^]*> ```console\n> \$ printf.*\n> \{\{ a \}\} \*\*b\*\* <i>\n> ```\n\n```mermaid\n/,
  );
  assert.doesNotMatch(markdown, /<(script|style|link|div|svg)|===|!!!|\x1b/);
  const picture = /\]\((.*?\.svg)\)/.exec(markdown)![1];
  assert.deepEqual(
    p.list("site"),
    [".lp-files.json", "a.png", "g/README.md", `g/${picture}`, "plain.md"].map((name) => `site/${name}`),
  );
  assert.equal(p.read("site/plain.md"), p.read("docs/plain.md"));
});

scenario("a title without quotes is kept, in the site and in gfm", async (p) => {
  const page = "!!! warning Don't run it\n" + block("bash lp hide_cmd", "echo a").replace(/^(?=.)/gm, "    ");
  assert.match(await p.html(page), /admonition warning">\s*<p class="admonition-title">Don't run it</);
  await p.build({ format: "gfm" });
  assert.match(p.read("site/index.md"), /^> \[!WARNING\]\n> \*\*Don't run it\*\*\n>\n> ```text\n> a\n/);
});

scenario("mkdocs output builds under MkDocs, with output as text and its files in place", async (p) => {
  p.write({
    "docs/g/page.md": "---\ntitle: T\n---\n" + PAGE + sh("echo a"),
    "host.yml":
      "site_name: s\ndocs_dir: site\nsite_dir: html\nmarkdown_extensions: [admonition, pymdownx.superfences, pymdownx.tabbed]",
  });
  await p.build({ format: "mkdocs" });
  await p.bash("mkdocs build --strict -q -f host.yml");
  const html = p.read("html/g/page/index.html");
  assert.match(html, /admonition tip[^]*tabbed-set[^]*ansi-1/);
  assert.ok(textOf(html).includes("\n{{ a }} **b** <i>") && !/===|!!!|title: T/.test(textOf(html)));
  const urls = [...html.matchAll(/(?:src|href)="([^"]*assets\/lp[^"]*)"/g)].map((found) => found[1]);
  assert.ok(
    urls.length >= 3 && urls.every((url) => p.has(`html/g/page/${decodeURIComponent(url)}`)),
    String(urls),
  );
}, ["mkdocs"]);
