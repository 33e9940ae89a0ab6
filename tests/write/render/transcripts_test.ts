import { serveFolder } from "../../support/browser.ts";
import { articleOf, assert, block, count, scenario, textOf } from "../../support/scenario.ts";
import {
  assertTranscriptsShown,
  HIDDEN_BLOCK,
  TRANSCRIPTS,
  VISIBLE_TRANSCRIPTS,
} from "../../support/shown_transcripts.ts";

const RED = String.raw`$ printf '\e[31m%s\e[0m\n' red; echo >> runs`;

scenario("the site shows transcripts as written, and copies their commands", async (p) => {
  await p.html(TRANSCRIPTS, { strict: true });
  await assertTranscriptsShown(p, serveFolder(p), "article");
  assert.deepEqual(p.list("site").filter((file) => /backstage|sesame/.test(p.read(file))), []);
}, ["python3", "chromium"]);

scenario("--format mkdocs shows them too, with no plugin", async (p) => {
  p.write({
    "docs/index.md": TRANSCRIPTS,
    "host.yml": "site_name: s\ndocs_dir: md\ntheme: {name: material, font: false}\n" +
      "markdown_extensions: [pymdownx.superfences]",
  });
  await p.build({ format: "mkdocs", out: "md" });
  await p.bash("mkdocs build --strict -q -f host.yml");
  await assertTranscriptsShown(p, serveFolder(p), "article");
}, ["python3", "mkdocs", "chromium"]);

scenario("gfm gives transcripts back as they were, without the hidden blocks", async (p) => {
  const lookalike = "<!-- lp -->\n\n    $ echo '!!! note'\n    !!! note\n";
  p.write({ "docs/index.md": `${HIDDEN_BLOCK}\n\n${VISIBLE_TRANSCRIPTS}${lookalike}` });
  await p.build({ format: "gfm" });
  assert.equal(p.read("site/index.md").trimStart(), VISIBLE_TRANSCRIPTS + lookalike);
}, ["python3"]);

scenario("a hidden block leaves a list tight, and paragraphs apart", async (p) => {
  const hidden = "<!-- lp:bash\ntrue\n-->\n";
  p.write({ "docs/index.md": `One\n${hidden}Two\n\n- a\n${hidden.replace(/^(?=.)/gm, "  ")}- b\n` });
  await p.build({ format: "gfm" });
  assert.equal(p.read("site/index.md"), "One\n\nTwo\n\n- a\n- b\n");
});

scenario("--no-exec shows a transcript in its cached colours, and plainly without a result", async (p) => {
  const page = block("console lp", RED, "red", "$ seq 9", "...");
  const plain = await p.html(page, { noExec: true });
  assert.equal(textOf(plain).trim(), `Home\n${RED}\nred\n$ seq 9\n...`);
  assert.doesNotMatch(plain, /ansi-1/);
  await p.build({ eval: "on_change" });
  const coloured = await p.html(page, { noExec: true });
  assert.match(coloured, /ansi-1\)">red</);
  assert.deepEqual([textOf(coloured), p.runs("runs")], [textOf(plain), 1]);
});

scenario("a secret that a transcript shows is masked, also from the cache", async (p) => {
  p.env.DEMO_TOKEN = "sesame12345";
  p.write({ "docs/index.md": block("console lp eval=on_change", "$ echo is $DEMO_TOKEN", "is sesame12345") });
  for (const status of ["ran", "cached"]) {
    assert.deepEqual((await p.build()).statuses, [status]);
    assert.match(textOf(articleOf(p.read("site/index.html"))), /^is \*\*\*$/m);
    assert.deepEqual(p.list("site").filter((file) => p.read(file).includes("sesame")), []);
  }
});

scenario("a transcript takes the parameters of presentation, but no default fmt", async (p) => {
  const html = await p.html(
    "`lp:page fmt=mk_cmd_out`\n\n" +
      block(
        "console lp title=First",
        "$ cd . # lp: silent",
        "$ echo a # lp: hide_cmd",
        "a",
        "$ echo b",
        "b",
      ) +
      "<!-- lp -->\n" + block('console title="Second"', "% echo c", "c") +
      block("console lp silent", "$ echo d", "d"),
  );
  const shown = Array.from(
    html.matchAll(/<(p class="lp-label"|code)>[^]*?<\/(p|code)>/g),
    ([all]) => textOf(all),
  );
  assert.deepEqual(shown, ["First", "a\n$ echo b\nb", "Second", "% echo c\nc"]);
  assert.deepEqual([count(html, '"lp-terminal"'), count(html, "lp-tabs")], [2, 0]);
});

scenario("a block that is skipped with a reason is shown as written", async (p) => {
  const html = await p.html('<!-- lp: skip_this="needs the network" -->\n' + block("sh", "npm install a"));
  assert.match(textOf(html), /npm install a/);
  assert.doesNotMatch(html, /Not evaluated|needs the network/);
});
