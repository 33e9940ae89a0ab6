import * as fc from "npm:fast-check@5.0.1";
import { parse } from "npm:parse5@8.1.1";
import { articleOf, assert, block, count, scenario, sh, textOf } from "../../support/scenario.ts";

const lines = (html: string) => textOf(html).replace(/\n+/g, "\n").trim();

scenario("the three formats", async (p) => {
  const body = ["# why", String.raw`printf '\e[31m%s\e[0m\n' $((6*7))`];
  const shown = `# why\n$ ${body[1]}`;
  const tabs = await p.html(sh(...body));
  assert.equal(lines(tabs), `Home\nCommand\n${shown}\nOutput\n${shown}\n42`);
  const flat = await p.html(block("bash lp fmt=xtf", ...body));
  const console = await p.html(block("bash lp fmt=mk_console", ...body));
  assert.deepEqual([flat, console].map(lines), Array(2).fill(`Home\n${shown}\n42`));
  assert.deepEqual([tabs, flat, console].map((html) => html.includes('ansi-1)">42</span>')), [
    true,
    true,
    false,
  ]);
});

const SOURCE = (header: string) => "```bash lp " + header + "\necho a\n```";
const SHOWN: [string, string[], string][] = [
  ["hide_cmd", ["echo a"], "a"],
  ["hide_cmd session=s", ["echo a"], "a"],
  [
    "fmt=xtf",
    ["echo a # lp: hide_cmd", "echo b # lp: silent", "echo c # lp: cmt='now c' prompt=%"],
    "a\n# now c\n% echo c\nc",
  ],
  ["silent", ["echo a"], ""],
  ["fmt=xtf prompt='/x>' session=s", ["echo -e '$ a'", "wait 0.01"], "/x> echo -e '$ a'\n$ a"],
  ["hide_cmd title='A <b> *caption*'", ["echo a"], "A <b> *caption*\na"],
  ["hide_cmd addsrc", ["echo a"], `LP Source:\n${SOURCE("hide_cmd addsrc")}\nResult:\na`],
  ["hide_cmd addsrc=2", ["echo a"], `LP Source\n${SOURCE("hide_cmd addsrc=2")}\nResult\na`],
  ["hide_cmd addsrc=4", ["echo a"], `Result\na\nSource\n${SOURCE("hide_cmd addsrc=4")}`],
  ["hide_cmd addsrc=Try", ["echo a"], `Try\na\nSource\n${SOURCE("hide_cmd addsrc=Try")}`],
  ["addsrc=5", ["echo a"], "echo a"],
  ["eval=never", ["echo a"], "Not evaluated\necho a"],
];
for (const [header, body, text] of SHOWN) {
  scenario(
    `shown with ${header}`,
    async (p) =>
      assert.equal(lines(await p.html("# T\n" + block(`bash lp ${header}`, ...body))), `T\n${text}`.trim()),
  );
}

scenario("the short form with addsrc, lang and id", async (p) => {
  const html = await p.html("`lp:bash body='id' addsrc=3 lang=python id=here fmt=xtf`");
  assert.match(textOf(html), /LP Source \(short form\):\s*`lp:bash body='id'/);
  assert.match(html, /id="here"[^]*hljs-built_in">id/);
});

scenario("a cached file is highlighted in the language that its fence has now", async (p) => {
  const page = (lang: string) => block(`${lang} lp:make_file fn=a eval=on_change`, "def f(): pass");
  assert.doesNotMatch(await p.html(page("text")), /hljs-keyword/);
  p.remove("a");
  assert.match(await p.html(page("python")), /hljs-keyword">def/);
  assert.ok(!p.has("a"));
});

scenario("fetch puts the output in a file beside the page", async (p) => {
  p.write({ "docs/a.md": "`lp:page fetch=big`\n" + sh("echo $((6*7))") + sh("echo $((6*8))") });
  await p.build();
  assert.doesNotMatch(textOf(articleOf(p.read("site/a/index.html"))), /42|48/);
  assert.match(p.read("site/a/index.big.html") + p.read("site/a/index.big-2.html"), /42[^]*48/);
});

scenario("a result stays in its container", async (p) => {
  const result = block("bash lp hide_cmd", "echo a; echo; echo b").trim();
  const inside = (prefix: string) => result.replace(/^/gm, prefix);
  const terminal = '<div class="lp-terminal"><pre tabindex="0"><code>a\n\nb</code></pre></div>';
  const shape = async (page: string) =>
    (await p.html(`# T\n${page}`)).split("</h1>")[1].replace(terminal, "R").replaceAll("\n", "");
  assert.equal(await shape(`> q\n${inside("> ")}\n> r`), "<blockquote><p>q</p>R<p>r</p></blockquote>");
  assert.equal(await shape(`- a\n${inside("  ")}\n- b`), "<ul><li>aR</li><li>b</li></ul>");
  assert.equal(await shape(`1. a\n${result}\n1. b`), "<ol><li>aR</li><li>b</li></ol>");
  assert.equal(await shape(`<div>\n${inside("  ")}\n</div>`), "<div>R</div>");
  assert.equal(await shape(`text\n${inside("        ")}`), "<p>text</p>R");
  assert.equal(
    await shape(`!!! note ""\n${inside("    ")}\nafter`),
    '<div class="admonition note">R</div><p>after</p>',
  );
});

const HOSTILE = fc.array(
  fc.oneof(
    fc.constantFrom(
      ...[
        "\n",
        "\n\n",
        "```",
        "````",
        "~~~",
        "    ",
        "\t",
        "</pre>",
        "</div>",
        "<script>",
        "<!--",
        "&amp;",
        "&#010;",
        "{{ x }}",
      ],
      ...[
        "`lp:bash body='touch ran'`",
        "```bash lp",
        "**",
        "[a](b.md)",
        '=== "t"',
        "!!! note",
        "{: .c }",
        ":smile:",
        "\\",
        "$&",
      ],
      ...[
        '--8<-- "a"',
        "<!-- lp:end -->",
        ":srcref:a",
        '<a href="x.md">',
        "\ufdd00\ufdd1",
        "lp-file/a",
        "[^1]",
        "++a++",
      ],
    ),
    fc.string({ unit: "grapheme", maxLength: 4 }),
  ),
  { maxLength: 25 },
).map((pieces) => `<${pieces.join("")}>`);

interface Node {
  nodeName: string;
  value?: string;
  childNodes?: Node[];
}
const wordsOf = (node: Node): string => node.value ?? (node.childNodes ?? []).map(wordsOf).join("");
const all = (node: Node, name: string): Node[] =>
  node.nodeName === name ? [node] : (node.childNodes ?? []).flatMap((child) => all(child, name));

scenario("any output survives each format as text", async (p) => {
  const formats = ["mk_cmd_out", "xt_flat", "mk_console"];
  const texts = await fc.sample(HOSTILE, { seed: 11, numRuns: 40 });
  texts.forEach((text, i) => {
    const blocks = formats.map((fmt) =>
      block(`bash lp fmt=${fmt}`, `cat out/${i}`).replace(/^(?=.)/gm, "    ")
    );
    p.write({ [`out/${i}`]: text, [`docs/p${i}.md`]: `- item\n\n${blocks.join("")}*after*\n` });
  });
  await p.build({ strict: true });
  texts.forEach((text, i) => {
    const html = articleOf(p.read(`site/p${i}/index.html`));
    const shown = all(all(parse(html) as Node, "li")[0], "pre").map(wordsOf).slice(1);
    assert.deepEqual(shown, formats.map(() => `$ cat out/${i}\n${text}`));
    assert.equal(count(html, "<em>after</em>"), 1);
  });
  assert.ok(!p.has("ran"));
});
