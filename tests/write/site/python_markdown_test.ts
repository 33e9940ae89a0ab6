// The same pages through MkDocs Material and through lp.
import { statOf } from "../../../core/base/files/fs.ts";
import { splitParts } from "../../../core/read/formats/markdown/split_parts.ts";
import { unifiedDiff } from "../../../core/write/target/diff.ts";
import { MATERIAL } from "../../support/mkdocs.ts";
import { outlineOf } from "../../support/page_content.ts";
import { articleOf, assert, CHECKOUT, filesIn, type Project, scenario } from "../../support/scenario.ts";

const EXTENSIONS = [
  ..."abbr admonition attr_list def_list footnotes md_in_html".split(" "),
  ..."betterem caret details keys magiclink mark superfences tasklist tilde".split(" ").map((name) =>
    `pymdownx.${name}`
  ),
];

/** The samples of a file, each below a line with `%%` and its name. */
function samplesIn(file: string) {
  const text = Deno.readTextFileSync(`${CHECKOUT}/tests/fixtures/python-markdown/${file}`);
  return text.split(/^%% /m).slice(1).map((sample) => /(.*)\n([^]*)/.exec(sample)!.slice(1));
}

/** Builds pages with both, and gives the outlines of each. */
async function outlines(p: Project, pages: string[]) {
  p.write({
    "mkdocs.yml": `site_name: t\n${MATERIAL}plugins: []\nmarkdown_extensions: [${EXTENSIONS}]\n`,
    ...Object.fromEntries(pages.map((page, i) => [`docs/${i}.md`, `# T\n\n${page}`])),
  });
  await p.bash("mkdocs build --quiet --site-dir theirs");
  await p.build();
  return pages.map((_, i) =>
    ["site", "theirs"].map((site) => outlineOf(articleOf(p.read(`${site}/${i}/index.html`))))
  );
}

function assertAlike(names: string[], found: string[][]) {
  const differences = found.flatMap(([ours, theirs], i) =>
    ours === theirs ? [] : unifiedDiff(names[i], `${theirs}\n`, `${ours}\n`)
  );
  assert.ok(!differences.length, differences.join("\n"));
}

scenario("loosely written markdown renders as in MkDocs, except as the manual lists", async (p) => {
  const [alike, unlike] = ["alike.txt", "unlike.txt"].map(samplesIn);
  const found = await outlines(p, [...alike, ...unlike].map(([, page]) => page));
  assertAlike(alike.map(([name]) => name), found.slice(0, alike.length));
  const differing = unlike.filter((_, i) => new Set(found[alike.length + i]).size === 2).map(([name]) =>
    name
  );
  const table =
    p.read(`${CHECKOUT}/docs/docutools.md`).split("## Markdown that differs")[1].split("\n## ")[0];
  assert.deepEqual(Array.from(table.matchAll(/^\| (.*?) \|/gm), ([, name]) => name).slice(2), differing);
}, ["mkdocs"]);

// Real pages are kept beside the checkout, where there are any.
const CORPUS = `${CHECKOUT}/../shared/corpus/docutools/docs`;
if (statOf(CORPUS)) {
  scenario("the prose of real pages renders as in MkDocs", async (p) => {
    const files = filesIn(CORPUS).filter((file) => file.endsWith(".md"));
    const pages = files.map((file) => {
      const lines = p.read(file).replaceAll("srcref", "source").split("\n");
      return splitParts(lines).flatMap((part) =>
        part.kind === "block" ? ["", `${part.prefix}A result.`, ""] : lines.slice(part.start, part.end)
      ).join("\n");
    });
    // These pages have lists right under paragraphs, and items that go on at two spaces.
    const withoutLists = (outline: string) =>
      outline.replace(/<\/?(p|ul|li)>|(?<=\s)-(?= )|(?<=<pre>")\\n/g, "").split(/\s+/).join("\n");
    assertAlike(files, (await outlines(p, pages)).map((both) => both.map(withoutLists)));
  }, ["mkdocs"]);
}

scenario("without a mkdocs.yml, pages stay CommonMark", async (p) => {
  const page = "a\n[s]: b\n\n- c\n* d\n\n<div>e</div>\n**f**\n\n- g\n    2. h\n\ni++j++ ++ctrl++++tab++";
  const outline = async () => outlineOf(await p.html(page)).replaceAll("\n", " ");
  assert.match(
    await outline(),
    /a \[s\]: b.*c <\/li> <\/ul>.*\*\*f\*\*.*g 2\. h.*i\+\+j\+\+ <kbd>Ctrl<\/kbd><kbd>Tab/,
  );
  p.write({ "mkdocs.yml": "markdown_extensions: [pymdownx.keys: {key_map: {j: Jump}}]" });
  assert.match(await outline(), /<p> a <\/p>.*c <\/li> <li> d.*<strong>f.*g <ol start="2">.*i<kbd>Jump/);
});
