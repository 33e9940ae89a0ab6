import { assert, block, type Project, scenario, textOf } from "../support/scenario.ts";

const badges = (...lines: string[]) => block("text lp:make_badges", ...lines);
const all = (html: string, attribute: string) =>
  Array.from(html.matchAll(new RegExp(` ${attribute}="([^"]*)"`, "g")), ([, value]) => textOf(value));
const images = (p: Project, html: string) => all(html, "src").map((src) => p.read(`site/${src}`));
const CONFIG = "site_url: https://example.org/docs\nrepo_url: https://github.com/o/r\n";

scenario("make_badges draws a linked image for each line", async (p) => {
  const html = await p.html(badges(
    "tea # lp: value=1.10 lnk=https://example.org/a(1) color=light_grey",
    "",
    "# a comment",
    `tea # lp: label="<a_b]>" value=0 lnk=https://example.org/`,
    "own # lp: img=https://example.org/own.svg lnk=https://example.org/",
  ));
  assert.deepEqual(all(html, "alt"), ["tea: 1.10", "<a_b]>: 0", "own"]);
  assert.equal(all(html, "href")[0], "https://example.org/a%281%29");
  const [first, second, third] = all(html, "src");
  assert.match(p.read(`site/${first}`), />1\.10</);
  assert.match(p.read(`site/${second}`), /&lt;a_b\]&gt;/);
  assert.equal(third, "https://example.org/own.svg");
  assert.ok(!p.has("docs/img"));
});

scenario(
  "make_badges takes a list of lines and dicts",
  (p) =>
    p.expect(
      badges("[{'cmd': 'tea', 'value': 3, 'lnk': 'https://example.org/'},", " 'ruff # lp: value=on']"),
      [
        "tea: 3\ncode_style: on",
      ],
    ),
);

scenario("make_badges picks a colour by threshold or by value", async (p) => {
  const line = (value: string, colors: string) =>
    `c # lp: lnk=https://example.org value=${value} color=${colors}`;
  const html = await p.html(badges(
    ...["49%", "50", "200"].map((value) => line(value, "{50: 'maroon', 80.5: 'olive', 100: 'teal'}")),
    line("up", "{'up': 'navy', 'down': 'maroon'}"),
  ));
  const colors = images(p, html).map((svg) => /maroon|olive|teal|navy/.exec(svg)?.[0]);
  assert.deepEqual(colors, ["maroon", "olive", "teal", "navy"]);
});

scenario("make_badges has presets, whose images are all in the site", async (p) => {
  p.write({
    "lp.yml": CONFIG,
    "docs/sub/b.md": "b",
    "pyproject.toml": '[project]\nname = "tea"\nversion = "1.2"\n',
  });
  const html = await p.html(
    badges(
      "ruff",
      "docs",
      "docs # lp: value=pagecount",
      "pypi",
      "gh-action # lp: action=test",
      "gl_ci # lp: value=on",
    ),
  );
  assert.deepEqual(
    images(p, html).map((svg) => all(svg, "aria-label")[0]),
    ["code_style: ruff", "docs: mkdocs-material", "docs: 2", "pkg: 1.2", "test: GitHub Actions", "gl_ci: on"],
  );
  assert.deepEqual(all(html, "href").slice(2), [
    "https://example.org/docs",
    "https://pypi.org/project/tea",
    "https://github.com/o/r/actions/workflows/test.yml",
    "https://github.com/o/r/-/pipelines",
  ]);
  const live = await p.html(badges("gh_action # lp: live"));
  assert.deepEqual(all(live, "src"), ["https://github.com/o/r/actions/workflows/ci.yml/badge.svg"]);
});

scenario("make_badges follows the manifest and the number of pages", async (p) => {
  p.write({ "deno.json": "{}", "package.json": '{"name": "tea", "version": "1.0.0"}' });
  const html = await p.html(
    block("text lp:make_badges eval=on_change", "pypi", "docs # lp: value=pagecount"),
  );
  assert.deepEqual(all(html, "href"), ["https://www.npmjs.com/package/tea"]);
  p.edit("package.json", "1.0.0", "2.0.0");
  assert.deepEqual((await p.build()).outputs, ["pkg: 2.0.0\ndocs: 1"]);
  p.write({ "docs/new.md": "new" });
  assert.deepEqual((await p.build()).outputs, ["pkg: 2.0.0\ndocs: 2"]);
  p.remove("site");
  assert.deepEqual((await p.build()).statuses, ["cached"]);
  assert.equal(p.list("site/img").length, 2);
});

scenario("make_badges rewrites only what stands between the README's markers", async (p) => {
  const page = block(
    "text lp:make_badges write_readme id=b",
    "tea # lp: value=$& lnk=../index.md#top",
    "gh_action",
  );
  p.write({ "lp.yml": CONFIG, "docs/sub/a.md": page, "docs/index.md": "# Top" });
  p.write({ "README.md": "é\r\n<!-- badges -->old<!-- badges -->\r\nend" });
  await p.build();
  const workflow = "https://github.com/o/r/actions/workflows/ci.yml";
  assert.deepEqual(p.read("README.md").split("\r\n"), [
    "é",
    "<!-- badges -->",
    "[![tea: &#36;&amp;](https://example.org/docs/sub/img/badge_tea_b.svg)](https://example.org/docs/#top)",
    `[![ci](${workflow}/badge.svg)](${workflow})`,
    "<!-- badges -->",
    "end",
  ]);
  assert.ok(p.has("site/sub/img/badge_tea_b.svg"));
  p.write({ "README.md": "<!-- badges -->" });
  assert.match((await p.tryBuild()).messages, /exactly twice, found 1/);
});

scenario("make_badges names the line that it cannot use", async (p) => {
  await p.refuse(
    badges("ruff", "tea # lp: value=hot"),
    /index\.md:3: Cannot make the badge "tea": it needs lnk=/,
  );
  await p.refuse(badges("tea # lp: lnk=x"), /needs value= or img=/);
  await p.refuse(badges("ruff # lp: color=bleu"), /"bleu" is no colour/);
  await p.refuse(badges("ruff # lp: label"), /label= needs a text/);
  await p.refuse(badges("pypi"), /gives a version/);
  await p.refuse(badges("gh_action"), /Set repo_url/);
  await p.refuse(badges(), /names none/);
  p.write({ "pyproject.toml": "[project", "README.md": "<!-- badges --><!-- badges -->" });
  await p.refuse(badges("pypi"), /"pyproject.toml" does not parse/);
  await p.refuse(block("text lp:make_badges write_readme", "ruff"), /needs site_url/);
});
