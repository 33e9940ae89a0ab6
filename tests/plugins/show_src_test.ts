import { evaluate } from "../../mod.ts";
import { assert, scenario, textOf } from "../support/scenario.ts";

const show = (params: string) => `\`lp:show_src ${params}\`\n\n`;
const marked = (name: string, ...lines: string[]) =>
  [`# :docs:${name}`, ...lines, `# :docs:${name}`, ""].join("\n");

scenario("show_src dedents what stands between the markers of exactly that name", async (p) => {
  p.write({
    "lib/a.py": marked("ab", "no") + marked("a-b", "no") + marked("a", "    if x:", "", "        y()"),
    "lib/b.html": "<!--:docs:c++-->\n<b>```</b>\n<!--:docs:c++-->\n",
  });
  const page = show("delim=a dir=lib") + show("delim=c++ dir=lib");
  await p.expect(page, ["if x:\n\n    y()", "<b>```</b>"]);
  const html = await p.html(page);
  assert.match(html, /hljs-keyword">if/);
  assert.ok(textOf(html).includes("<b>```</b>"));
  assert.doesNotMatch(html, /Repository/);
});

scenario("show_src skips hidden, ignored and large files, the site and caches", async (p) => {
  const copy = marked("a", "copy");
  p.write({
    ".gitignore": "out\n",
    "out/a": copy,
    ".hidden": copy,
    big: copy + "x".repeat(1 << 20),
    "site/a": copy,
  });
  p.write({ "docs/other.md.lp.json": copy, "lib/a": marked("a", "real") });
  await p.expect(show("delim=a dir=."), ["real"]);
});

scenario("show_src links to the first quoted line, and folds", async (p) => {
  p.write({ "lp.yml": "repo_url: https://example.org/o/r\n", "lib/a b.py": "\n" + marked("a", "x") });
  const html = await p.html(show("delim=a dir=lib hide") + show(`delim=a dir=lib hide='The "<i>" way'`));
  assert.ok(html.includes('href="https://example.org/o/r/blob/main/lib/a%20b.py#L3"'));
  assert.match(html, /<label[^>]*><svg/);
  assert.deepEqual(html.match(/<summary.*?<\/summary>/g)!.map(textOf), ["Implementation", 'The "<i>" way']);
});

scenario("show_src is cached until the file changes", async (p) => {
  p.write({ "lib/a": marked("a", "one") });
  await p.html(show("delim=a dir=lib eval=on_change"));
  assert.deepEqual((await p.build()).statuses, ["cached"]);
  p.edit("lib/a", "one", "two");
  assert.deepEqual((await p.build()).outputs, ["two"]);
});

scenario("show_src says what is wrong with the markers", async (p) => {
  p.write({
    "lib/a": marked("twice") + ":docs:once\n" + marked("four") + marked("four"),
    "lib/b": marked("twice"),
  });
  await p.refuse(show("delim=a dir=gone"), /Cannot search "gone": no such directory/);
  await p.refuse(show("delim=none dir=lib"), /":docs:none": no file in "lib"/);
  await p.refuse(show("delim=twice dir=lib"), /2 files.*"lib\/a", "lib\/b"/);
  await p.refuse(show("delim=once dir=lib"), /only on line 3/);
  await p.refuse(show("delim=four dir=lib"), /on lines 4, 5, 6, 7/);
});

scenario("show_src needs no tab syntax on GitHub", async (p) => {
  p.write({ "lp.yml": "repo_url: https://example.org/r\n", "lib/a.py": marked("a", "x") });
  const { markdown } = await evaluate(show("delim=a dir=lib hide"), p.optionsWith());
  assert.equal(
    markdown.trim(),
    "<details>\n<summary>Implementation</summary>\n\n```python\nx\n```\n\n" +
      "<https://example.org/r/blob/main/lib/a.py#L2>\n\n</details>",
  );
});

scenario(
  "pictures, binaries and virtualenvs are skipped, and text in any encoding is searched",
  async (p) => {
    const marked = (name: string) => `# :docs:${name}\n${name} text\n# :docs:${name}\n`;
    const bytesOf = (text: string) => Uint8Array.from(text, (char) => char.charCodeAt(0));
    p.write({
      "src/a.png": marked("old"),
      "src/a.dat": `\x7fELF\0${marked("old")}`,
      "src/env/pyvenv.cfg": "",
      "src/env/lib/a.py": marked("old"),
      "src/old.py": bytesOf("\xe9\n".repeat(3000) + marked("old")),
      "src/wide.py": bytesOf("\xff\xfe" + marked("wide").replace(/[^]/g, "$&\0")),
    });
    await p.expect("`lp:show_src delim=old dir=src`\n\n`lp:show_src delim=wide dir=src`\n", [
      "old text",
      "wide text",
    ]);
  },
);
