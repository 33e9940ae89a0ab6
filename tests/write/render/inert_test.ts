import { build, MATERIAL, PLUGIN, setUp } from "../../support/mkdocs.ts";
import { articleOf, assert, block, count, type Project, scenario, textOf } from "../../support/scenario.ts";

const LINES = ['--8<-- "canary.txt"', "--8<--", "canary.txt", "--8<--", "{{ canary }} {% if %} {# gone #}"];
const TEXT = JSON.stringify(LINES.join("\n"));
const CAT = "cat out.txt";

/** Renders each page with Jinja, at the moment at which the macros plugin does. */
const MACROS = `from jinja2 import Template
def on_page_markdown(markdown, **_):
    return Template(markdown).render(canary="CANARY")
`;

const MODES: Record<string, (parameters: string) => string> = {
  bash: (more) => block(`bash lp ${more}`, CAT),
  session: (more) => block(`bash lp tty ${more}`, CAT),
  python: (more) => block(`python lp:python ${more}`, "print(open('out.txt').read())"),
  python_show: (more) => block(`python lp:python ${more}`, "show(open('out.txt').read())"),
  ts: (more) => block(`ts lp:ts ${more}`, "console.log(Deno.readTextFileSync('out.txt'))"),
  show_file: (more) => `\`lp:show_file fn=out.txt ${more}\`\n\n`,
  make_file: (more) => block(`text lp:make_file fn=made.txt ${more}`, ...LINES),
  plugin: (more) => block(`text lp:own ${more}`, "x"),
  transcript: (more) => block(`console lp ${more}`, `$ ${CAT}`, ...LINES),
};
const FORMATS = ["", "fmt=mk_cmd_out", "fmt=xt_flat", "fmt=mk_console", "hide_cmd"];

const PAGES: Record<string, string> = {
  ...Object.fromEntries(
    Object.entries(MODES).flatMap(([mode, page]) => FORMATS.map((fmt) => [`${mode}-${fmt}`, page(fmt)])),
  ),
  nested: "!!! note\n\n" + MODES.bash("fmt=mk_console").replace(/^(?=.)/gm, "    "),
  table: block("json lp:data_table", `[{"a": ${TEXT}}]`),
  diagram: block("mermaid lp:mermaid", 'graph LR; a["{{ canary }} {% if %} {# gone #}"]'),
  next: block("bash lp shown=next", "tail -n 1 out.txt") + block("text", LINES.at(-1)!),
};

function writePages(p: Project) {
  p.write({
    ...Object.fromEntries(Object.entries(PAGES).map(([name, page]) => [`docs/${name}.md`, page])),
    "docs/index.md": 'Own {{ canary }}\n\n--8<-- "canary.txt"\n\n' + MODES.bash(""),
    "lp_plugins/own.ts":
      `export const run = () => ({ res: ${TEXT}, formatted: "~~~\\n" + ${TEXT} + "\\n~~~" });`,
    "out.txt": LINES.join("\n") + "\n",
    "canary.txt": "CANARY",
    "macros.py": MACROS,
  });
}

function assertInert(p: Project) {
  const wrong = Object.keys(PAGES).filter((name) => {
    const html = articleOf(p.read(`site/${name}/index.html`));
    const shown = textOf(html);
    const wanted = /^(diagram|next)$/.test(name) ? LINES.slice(-1) : LINES;
    return /CANARY|\x02/.test(html) || !wanted.every((line) => shown.includes(line));
  });
  assert.deepEqual(wrong, []);
  assert.equal(count(articleOf(p.read("site/index.html")), "CANARY"), 2, "the author's own are expanded");
}

const hostWith = (fences: string) =>
  `${MATERIAL}hooks: [macros.py]\n` +
  `markdown_extensions: [admonition, pymdownx.snippets, pymdownx.tabbed, ${fences}]\n`;
const KEEPING_TABS = "pymdownx.superfences: {preserve_tabs: true}";

scenario("MkDocs expands nothing in the output that --format mkdocs holds", async (p) => {
  writePages(p);
  p.write({ "host.yml": `site_name: s\ndocs_dir: md\n${hostWith("pymdownx.superfences")}` });
  await p.build({ format: "mkdocs", out: "md" });
  await build(p, "-f", "host.yml");
  assertInert(p);
}, ["mkdocs", "python3"]);

scenario("MkDocs expands nothing in the output that the plugin gives it", async (p) => {
  writePages(p);
  for (const fences of ["pymdownx.superfences", KEEPING_TABS]) {
    setUp(p, PLUGIN + hostWith(fences), {});
    await build(p);
    assertInert(p);
  }
}, ["mkdocs", "python3"]);
