import { assert, block, count, scenario, sh, textOf } from "../../support/scenario.ts";

const words = (html: string) => textOf(html).replace(/\s+/g, " ").replace(/^ Home /, "").trim();

const TABLES = {
  "mdreplace.ts": `export const table = (config) => ({
    site: config.site_name, plain: () => "called", where: ({ line, page }) => page.docsPath + "/" + line.length,
    whole: () => ({ line: "all new", markdown_header: "above", markdown_footer: "below" }), steps: () => ["- one", "- two"],
    "v:all:": 1.5, "!bare": ":later:", later: "chained", ":head:": "first", ":foot:": "last", ctime: "mine",
    dev: { admonition: { title: "Developer Tip", col: "rgb(1, 2, 3)", ico: "<svg/>" } } });`,
  "mdreplace.py": `from lcdoc.mkdocs.replace import admons
def table(config):
    return {"site": config["site_name"], "plain": lambda: "called",
        "where": lambda **kw: kw["page"].file.src_path + "/" + str(len(kw["line"])),
        "whole": lambda **kw: {"line": "all new", "markdown_header": "above", "markdown_footer": "below"},
        "steps": lambda: ["- one", "- two"], "v:all:": 1.5, "!bare": ":later:", "later": "chained",
        ":head:": "first", ":foot:": "last", "ctime": "mine", **admons.admons("dev")}`,
};
for (const [file, source] of Object.entries(TABLES)) {
  scenario(`every kind of value, from ${file}`, async (p) => {
    p.write({ [`docs/${file}`]: source, "lp.yml": "site_name: S", out: ":v: :plain: bare" });
    const html = await p.html(
      "---\ntitle: Home\n---\n:site: :plain: `:plain:` :ctime:\n\n:where:\n\nx :whole: y\n\n:whole:\n\nbare\n\n> 1. :steps:\n\n" +
        block("text", ":v: :plain:") + block("bash lp hide_cmd", "cat out; echo ' :v:'") +
        "!!! :dev: Mind this\n    a\n\n!!! :dev:\n    b\n",
    );
    assert.equal(
      words(html),
      "first above S called called mine index.md/7 all new all new chained one two 1.5 :plain: :v: :plain: bare 1.5 Mind this a Developer Tip b last below",
    );
    assert.match(html, /<blockquote>\s*<ol>\s*<li>\s*<ul>\s*<li>one<\/li>\s*<li>two/);
    assert.deepEqual([count(html, 'class="admonition developer-tip"'), count(html, "<style>")], [2, 1]);
  }, file.endsWith(".py") ? ["python3"] : []);
}

scenario("a value can hold a block, and messages keep the author's lines", async (p) => {
  p.write({ "lp.yml": 'replace:\n  run: ["```bash lp", "echo made", "```"]\n  ":head:": "a\\nb\\nc"' });
  const { blocks } = await p.refuse("- :run:\n\n" + sh("true", "false"), /index\.md:5: exit code 1/);
  assert.deepEqual(blocks.map(({ line, output }) => [line, output]), [[1, "made"], [3, ""]]);
});

scenario("what goes above and below a page may hold other keys", async (p) => {
  p.write({ "lp.yml": 'replace: { v: 1, ":head:": "From :v:", ":foot:": "To :v:" }' });
  assert.equal(words(await p.html("---\ntitle: Home\n---\ntext")), "From 1 text To 1");
});

scenario("the separator and the file can be chosen, in either spelling", async (p) => {
  p.write({ "docs/t/mine.js": 'export const table = { k: "b" };' });
  for (const name of ["separator", "seperator"]) {
    p.write({
      "mkdocs.yml": `plugins:\n  - lcd-md-replace:\n      ${name}: "%"\n      replacement_file: t/mine.js`,
    });
    assert.equal(words(await p.html("%k% :k:")), "b :k:");
  }
});

scenario("built-in keys work only once a table is set up", async (p) => {
  p.write({ "docs/a/b.md": "[:pthbase:] :fullwidth: :csspdf: :width: :ctime:" });
  assert.equal(words(await p.html(":width: :ctime:")), ":width: :ctime:");
  p.write({ "lp.yml": "replace: true" });
  await p.build();
  assert.match(
    p.read("site/a/b/index.html"),
    /\[\.\.\/\.\.\/\] <style>[^<]*76\.25em[^]*A4[^]* \d{4} \d\dh GMT/,
  );
});

scenario("a table that fails is an error with its place, and --no-exec does not load it", async (p) => {
  p.write({
    "docs/mdreplace.ts": "\nDeno.writeTextFileSync('ran', '');\nthrow new Error('broken');",
    "docs/index.md": "a\n\n:x:",
  });
  assert.match((await p.lp(["build", "--no-exec"])).stderr, /mdreplace\.ts: --no-exec leaves out/);
  assert.ok(!p.has("ran"));
  const { code, stderr } = await p.lp(["build"]);
  assert.deepEqual([code, stderr], [1, "error: docs/mdreplace.ts:3: Cannot load the table: broken\n"]);
  p.write({ "docs/mdreplace.ts": "export const table = { x() { throw new Error('late'); } };" });
  assert.match((await p.test()).messages, /index\.md:3: Cannot replace ":x:": late\n {2}at mdreplace\.ts:1$/);
  p.write({
    "lp.yml": "replacement_file: my table (2).ts",
    "docs/my table (2).ts": "\n\nexport const table = {",
  });
  assert.match(
    (await p.lp(["build"])).stderr,
    /docs\/my table \(2\)\.ts:3: Cannot load the table: SyntaxError/,
  );
});

scenario("srcref, in every form", async (p) => {
  p.write({ "lib/a.js": "first\nsecond\n  third\n" });
  await p.bash(
    "git init -q; git remote add origin git@example.org:me/repo.git; git symbolic-ref refs/remotes/origin/HEAD refs/remotes/origin/trunk",
  );
  const html = await p.html(
    "(:srcref:lib/a.js) :srcref:fn=lib/a.js, :srcref:lib/a.js=third. :srcref:fn=lib/a.js,m=second,t=m :srcref:fn=lib/a.js,t= `:srcref:x`",
    { strict: true },
  );
  assert.equal(words(html), "(lib/a.js) lib/a.js, lib/a.js. second :srcref:x");
  assert.deepEqual(
    [...html.matchAll(/href="https:\/\/example\.org\/me\/repo\/blob\/trunk\/lib\/a\.js(.*?)"/g)].map((m) =>
      m[1]
    ),
    ["", "", "#L3", "#L2", ""],
  );
  assert.match(
    (await p.expect("\n:srcref:nope.js :srcref:lib/a.js=fourth", [])).messages,
    /:2: .*no such file\n.*:2: .*does not hold "fourth"/,
  );
  assert.match(
    await p.html(
      "**:srcref:lib/a.js**, :srcref:lib/a.js,:srcref:lib/a.js=third\n\n|a|b|\n|-|-|\n|:srcref:lib/a.js|x|",
      { strict: true },
    ),
    /<strong><a [^]*<\/strong>, <a [^]*,<a [^>]*#L3[^]*<td>x</,
  );
  p.write({ "docs/index.md": ":srcref:fn=lib/a.js,x=1" });
  assert.match((await p.build()).messages, /:1: Cannot read the srcref/);
  assert.ok(p.read("site/index.html").includes(":srcref:fn=lib/a.js,x=1"));
}, ["git"]);

scenario("snippets: files, lines, sections, lists and escapes", async (p) => {
  p.write({
    "a.md": '*A*\n--8<-- "docs/b.txt:2:2"\n',
    "docs/b.txt": "one\ntwo\n# --8<-- [start:s]\nthree\n# --8<-- [end:s]\n",
    "fenced.md": sh("touch ran"),
    "loop.md": '--8<-- "loop.md"',
  });
  const html = await p.html(
    '!!! note ""\n    --8<-- "a.md"\n\n--8<--\nb.txt:s\n; a.md\n--8<--\n\n;--8<-- "a.md"\n\n```\n--8<-- "fenced.md"\n```\n',
  );
  assert.equal(words(html), 'A two three --8<-- "a.md" ```bash lp touch ran ```');
  assert.ok(html.includes('note">\n<p><em>A') && !p.has("ran"));
  assert.match((await p.expect('\n--8<-- "nope"', [])).messages, /:2: The snippet "nope" is left out/);
  assert.match(
    (await p.expect('--8<-- "/etc/passwd"', [], { noExec: true })).messages,
    /outside the project/,
  );
  await p.refuse('--8<-- "loop.md"', /includes itself/);
});
