// What a mkdocs.yml asks for beyond pages and navigation.
import { build, MATERIAL, setUp } from "../../support/mkdocs.ts";
import { articleOf, assert, block, count, scenario, sh, textOf, until } from "../../support/scenario.ts";
import { update } from "../../../mod.ts";

const INCLUDE = "markdown_extensions: [markdown_include.include]\n";
const MACROS = "plugins: [macros]\nsite_url: https://x.example/a\nextra: {v: 2, on: true, n: {k: [a, b]}}\n";
const APPEND = "markdown_extensions: [pymdownx.snippets: {auto_append: [links.md, gone.md]}]\n";
const notesOf = ({ notes }) =>
  notes.map(({ page, line, message }) => `${page}:${line}: ${message}`).join("\n");

scenario("an include brings its blocks, which share sessions and are cached", async (p) => {
  p.write({
    "mkdocs.yml": INCLUDE,
    "PART.md": block("bash lp session=s eval=on_change", "echo >> runs; echo $x '{!a.txt!}'") +
      "In {! a.txt !}.\n",
    "a.txt": "one\n",
    "b.txt": "1\n```\n3\n",
  });
  const page = block("bash lp session=s eval=on_change", "x=set") + "{!PART.md!}\n\n" +
    block("text", "{!b.txt!lines=3 1-2}") + "`{!FILE!}`\n\n<!-- lp -->\n" +
    block("console", "$ printf '{%sa.txt!}\\n' '!'", "{!a.txt!}");
  assert.match(textOf(await p.html(page)), /set \{!a\.txt!\}[^]*In one\.[^]*3\n1\n```[^]*\{!FILE!\}/);
  await p.build();
  assert.equal(p.runs("runs"), 1);
  assert.ok((await update(p.optionsWith())).ok);
  assert.match(p.read("docs/index.md"), /\n\{!PART\.md!\}\n\n```text\n\{!b/);
});

scenario("includes follow the extension's options, and stay in their container", async (p) => {
  p.write({
    "mkdocs.yml":
      "markdown_extensions:\n  markdown_include.include: {base_path: parts, inheritHeadingDepth: yes}",
    "parts/a.md": "# Deep\n\n```\n# code\n```\n",
    "parts/b.md": "x\n\ny\n",
  });
  const html = await p.html("## Top\n\n{!a.md!}\n\n> {!b.md!}\n");
  assert.match(html, /<h3 id="deep"[^]*[^#]# code[^]*<blockquote>\s*<p>x<\/p>\s*<p>y/);
});

scenario(
  "a missing include is left out with a warning, and is an error only with throwException",
  async (p) => {
    const message = 'docs/index.md:3: Cannot include "CHANGELOG.md": there is no file "CHANGELOG.md"';
    p.write({ "mkdocs.yml": INCLUDE, "docs/index.md": "Above\n\nA{!CHANGELOG.md!}B\n\n" + sh("echo ran") });
    const lenient = await p.build();
    assert.equal(lenient.warnings.length, 1);
    assert.equal(lenient.messages, message);
    assert.deepEqual(lenient.outputs, ["ran"]);
    assert.match(p.read("site/index.html"), /<p>AB<\/p>/);

    p.write({ "mkdocs.yml": "markdown_extensions: [markdown_include.include: {throwException: true}]\n" });
    const strict = await p.tryBuild();
    assert.equal(strict.errors.length, 1);
    assert.equal(strict.messages, message);
  },
);

scenario("an include that loops or leaves the project is an error", async (p) => {
  p.write({ "in/mkdocs.yml": INCLUDE, "in/a.md": "\n\n{!a.md!}\n", "in/.git/token": "", "out.md": "" });
  await p.bash("ln -s ../out.md in/link.md");
  for (
    const [name, why] of [
      ["a.md", " at a.md:3: it includes itself"],
      ...["../out.md", "link.md", ".git/token"].map((name) => [name, ": it is outside the project"]),
    ]
  ) {
    p.write({ "in/docs/index.md": `Text\n{!${name}!}\n` });
    assert.equal(
      (await p.test({ cwd: p.at("in") })).messages,
      `docs/index.md:2: Cannot include "${name}"${why}`,
    );
  }
  p.write({ "in/docs/index.md": "{!../out.md!}\n" });
  await p.bash("mv in/.git .");
  assert.ok((await p.test({ cwd: p.at("in") })).ok);
  assert.match((await p.test({ cwd: p.at("in"), noExec: true })).messages, /outside the project/);
});

scenario("macros fill in values, but not in blocks or their output", async (p) => {
  p.write({ "mkdocs.yml": MACROS });
  const page =
    "---\nwho: me\n---\n{{ v }} {{on}} {{ extra.n['k'][1] }} {{ who }} {{ page.meta.who }} {{ config.site_url }}" +
    ' {% raw %}{{ v }}{% endraw %}{# gone #} {{ "{{" }}\n\n' + block("text", "v{{ v }}") +
    sh("echo '{{ v }}'") +
    "<!-- lp -->\n" + block("console", "$ echo '{''{ v }}'", "{{ v }}") +
    "{% set v = 3 %} {{ v }} {{ constructor }}\n";
  p.write({ "docs/index.md": page, "docs/off.md": "---\nrender_macros: false\n---\n{{ v }}\n" });
  const report = await p.build({ strict: true });
  assert.deepEqual(report.outputs, ["{{ v }}", "{{ v }}"]);
  const text = textOf(p.read("site/index.html"));
  assert.match(
    text,
    /2 True b me me https:\/\/x\.example\/a\/ \{\{ v \}\} \{\{\n[^]*v2[^]*3 %\} \{\{ v \}\}/,
  );
  assert.match(p.read("site/off/index.html"), /\{\{ v \}\}/);
  assert.match(
    notesOf(report),
    /:10: "\{\{ v \}\}" is not filled in.*\n.*:20: The Jinja "\{% set v = 3 %\}".* 2 more/,
  );
  await p.build({ format: "gfm", out: "gfm" });
  await p.build({ format: "mkdocs", out: "mk" });
  assert.deepEqual([p.read("gfm/index.md").includes("v2"), p.read("mk/index.md").includes("v{{ v }}")], [
    true,
    true,
  ]);
});

scenario("auto_append holds on every page, and a missing file gets one note", async (p) => {
  p.write({
    "mkdocs.yml": APPEND,
    "links.md": "[s]: https://x.example\n*[LP]: Literate\n",
    "docs/a.md": "[a][s] LP",
    "docs/b/c.md": "[c][s] LP\n\n" + sh("true"),
  });
  assert.equal(count(notesOf(await p.build({ strict: true })), "gone.md"), 1);
  for (const page of ["a", "b/c"]) {
    assert.match(
      p.read(`site/${page}/index.html`),
      /href="https:\/\/x\.example">.<\/a> <abbr title="Literate">/,
    );
  }
});

scenario("under MkDocs, nothing is included or appended twice", async (p) => {
  const extensions =
    "markdown_extensions: [markdown_include.include, pymdownx.snippets: {auto_append: [end.md]}]\n";
  setUp(p, `${MATERIAL}plugins: [lp]\n${extensions}`, {
    "docs/index.md": "{!part.md!}\n",
    "part.md": "Opening {{ v }}\n\n" + sh("echo '{!end.md!}' $((6*7))"),
    "end.md": "Closing\n",
  });
  await build(p);
  const text = textOf(articleOf(p.read("site/index.html")));
  assert.deepEqual([count(text, "Opening {{ v }}"), count(text, "Closing")], [1, 1]);
  assert.match(text, /\{!end\.md!\} 42/);
}, ["mkdocs", "python:markdown_include"]);

scenario("excluded pages neither run nor are published, and drafts are only served", async (p) => {
  const names = ["old/a", "old/keep", "x/old/b", "Old/c", "wip"];
  p.write({
    "mkdocs.yml": "exclude_docs: |\n  old/\n  !/old/keep.md\n  *.key\ndraft_docs: /wip.md\n",
    "docs/index.md": "[a](old/a.md) [k](a.key)\n",
    "docs/a.key": "",
    ...Object.fromEntries(names.map((name) => [`docs/${name}.md`, sh(`echo ${name}`)])),
  });
  const report = await p.build({ strict: true });
  assert.deepEqual(report.outputs.toSorted(), ["Old/c", "old/keep"]);
  assert.deepEqual(["site/old/a", "site/wip", "site/a.key"].map(p.has), [false, false, false]);
  assert.equal(count(notesOf(report), "leads nowhere"), 2);
  assert.deepEqual((await p.test({ paths: ["docs/old/a.md"] })).outputs, ["old/a"]);

  const { seen } = p.start(["serve", "--port", "0"]);
  const url = () => /http:\S+\//.exec(seen.stdout + seen.stderr)![0];
  const statusOf = (path: string) =>
    fetch(url() + path).then((reply) => reply.text().then(() => reply.status));
  await until("the draft", async () => await statusOf("wip/") === 200 && p.has("docs/wip.md.lp.json"));
  assert.equal(await statusOf("old/a/"), 404);
});

scenario("one note names what lp's own site does not apply", async (p) => {
  p.write({
    "mkdocs.yml": "plugins: [search, lcd-lp, tags, rss: {enabled: false}, minify]\nhooks: [h.py]\n" +
      "markdown_extensions: [markdown.extensions.toc, pymdownx.critic]\n",
    "docs/index.md": sh("true"),
  });
  assert.match(
    notesOf(await p.build({ strict: true })),
    /^mkdocs\.yml:0: .* plugins tags, minify; the hook h\.py; the markdown extension pymdownx\.critic\..*MkDocs adapter.*$/,
  );
  assert.equal(notesOf(await p.build({ format: "mkdocs", out: "mk" })), "");
});

scenario("a Python table can import srcref, under any key", async (p) => {
  p.write({
    "mkdocs.yml": "repo_url: https://github.com/a/b\n",
    "docs/mdreplace.py":
      "from lcdoc.mkdocs.tools import srcref\ntable = {'srcref': srcref, 'code': srcref}\n",
    "a.py": "x\nneedle\n",
  });
  const html = await p.html(":srcref:a.py and :code:fn=a.py,m=needle,t=It\n", { strict: true });
  assert.match(html, /blob\/\w+\/a\.py"><code>a\.py[^]*a\.py#L2">It/);
}, ["python3"]);
