import { assert, count, scenario, textOf } from "../../support/scenario.ts";

const RENDERED: [string, string, RegExp][] = [
  ["front matter", "---\ndescription: d\n---\n# T", /<article[^>]*>\s*<h1/],
  ["tables", "a | b\n- | -:\n1 | 2", /<td style="text-align:right">2/],
  [
    "admonitions",
    '!!! Warning\n\n    a\n\n    ??? tip "*T*"\n        b\n???+ note ""\n\tc\n',
    /admonition warning">\s*<p class="admonition-title">Warning[^]*<details class="admonition tip">\s*<summary[^>]*><em>T<\/em>[^]*<\/details>\s*<\/div>\s*<details class="admonition note" open>[^]*<p>c/,
  ],
  [
    "an admonition in a list",
    "1. a\n\n    !!! note\n        b\n\n2. c",
    /<li>[^]*<p>b<\/p>\s*<\/div>\s*<\/li>\s*<li>/,
  ],
  [
    "tabs",
    '=== "A"\n    a\n\n===+ "B"\n\n    b\n\n===! "C"\n    c',
    /id="lp-tabs-1-2" checked[^]*name="lp-tabs-2"/,
  ],
  [
    "attribute lists",
    "## H {#own}\n\n![a](https://x.example/a.png){ width=20 } [b](#own){: .md-button }\n\ntext\n{: .c title='x y' }",
    /<h2 id="own">H<[^]*width="20"[^]*class="md-button"[^]*<p class="c" title="x y">text</,
  ],
  [
    "braces in prose",
    "Use {name} and ${a=b} or {{ x }} `a`{b} {c=d}\n\n`[a](b){.c}`",
    /Use \{name\} and \$\{a=b\} or \{\{ x \}\} <code>a<\/code>\{b\} \{c=d\}[^]*\(b\)\{\.c\}/,
  ],
  [
    "a pipe in a cell's code",
    "| `a|b` | c |\n|-|-|\n| `x | y` `1\\|2` | keep |\n\n`p | q`",
    /<code>a\|b<[^]*<code>x \| y<\/code> <code>1\|2<[^]*keep[^]*<code>p \| q</,
  ],
  [
    "a figure",
    '<figure markdown="span">\n  ![i](https://x.example/i.png){ width="3" }\n  <figcaption>c</figcaption>\n</figure>',
    /<figure[^]*<img[^>]*width="3"[^]*<figcaption>c/,
  ],
  ["markdown below a summary", "<details markdown>\n<summary>S</summary>\n**b**\n</details>", /<strong>b/],
  ["inserted text", "^^a *b*^^ x^2^ ^^ c ^^", /<ins>a <em>b<\/em><\/ins> x<sup>2<\/sup> \^\^ c \^\^/],
  ["a list item's attributes", "- a\n  { .k }\n- b", /<ul>\s*<li class="k">a</],
  [
    "footnotes, with the ids of MkDocs",
    "a[^n] b[^n] [to it](#fn:n)\n\n[^n]: note",
    /id="fnref:n"><a [^>]*href="#fn:n">1<[^]*id="fnref2:n"><a [^>]*>1<[^]*<li id="fn:n"><p>note[^]*"#fnref:n"[^]*"#fnref2:n"/,
  ],
  [
    "a nested task list",
    "- a\n  - [X] *b*",
    /<ul>\s*<li>a\s*<ul class="task-list-container">\s*<li class="task-list-item"><label[^>]*><input[^>]*checked[^>]*><em>b<\/em><\/label>/,
  ],
  ["an escaped box", "- \\[x] a\n- [ ] b", /<li>\[x\] a<\/li>/],
  [
    "a GitHub alert that holds a quotation",
    "> [!tip]\n> a\n> > b",
    /<div class="admonition tip">\s*<p class="admonition-title">Tip<\/p>\s*<p>a<\/p>\s*<blockquote>\s*<p>b<\/p>\s*<\/blockquote>\s*<\/div>/,
  ],
  ["an alert's marker with no text", "> [!NOTE]", /<blockquote>\s*<p>\[!NOTE\]<\/p>/],
  ["task lists", "- [x] done\n- [ ] open", /type="checkbox"[^>]*checked[^]*open/],
  [
    "keys",
    "++ctrl+alt+page-up++ but C++ and i++ j++",
    /<kbd>Ctrl<\/kbd>\+<kbd>Alt<\/kbd>\+<kbd>Page Up<\/kbd><\/span> but C\+\+ and i\+\+ j\+\+/,
  ],
  [
    "emoji and icons",
    ":smile: :) :material-cat:{ .big } :material-no-such: `:smile:`",
    /😄 :\) <span class="twemoji big"><svg class="lp-icon"[^]* :material-no-such: <code>:smile:/,
  ],
  [
    "GitHub's alerts",
    "> [!WARNING]\n> a",
    /admonition warning">\s*<p class="admonition-title">Warning<\/p>\s*<p>a/,
  ],
  [
    "definitions, marks, abbreviations",
    "T\n:   d\n\n==m== H~2~O x^2^ CI\n\n*[CI]: long",
    /<dd>d[^]*<mark>m[^]*<sub>2[^]*<sup>2[^]*<abbr title="long">/,
  ],
  ["four-space lists", "- a\n    - b\n\n        text\n\n- c", /<li>\s*<p>b<\/p>\s*<p>text<\/p>/],
  ["a fence under a list item", "1. a\n```\nx\n```\n1. b", /<li>a<div class="lp-code">[^]*<\/li>\s*<li>b/],
  ["an indented fence", "text\n\n      ```python\n      def f(): pass\n      ```", /hljs-keyword">def/],
  [
    "titles and marked lines",
    '```js title="a<.js" hl_lines="2" linenums="5"\n/* a\nb */\n```',
    /a&lt;\.js[^]*line 4[^]*lp-marked"><span class="hljs-comment">b/,
  ],
  ["markdown in HTML", '<div class="grid" markdown>\n*a*\n</div>', /<em>a<\/em>/],
  [
    "heading ids for MkDocs and GitHub",
    "## Größe & Co\n## a\n## a",
    /id="groe-co"><span id="größe--co">[^]*id="a_1"><span id="a-1">/,
  ],
  [
    "indented content in HTML",
    '<div markdown>\n    <h2>T</h2>\n    *a*\n\n    <div class="b" markdown="1">\n        - c\n\n        ```\n        d\n        ```\n    </div>\n</div>\n*e*',
    /<h2>T<\/h2>\s*<p><em>a<\/em><\/p>\s*<div class="b"[^>]*>\s*<ul>\s*<li>c[^]*<code>d<[^]*<\/div>\s*<\/div>\s*<p><em>e/,
  ],
  [
    "indented HTML, which is code only outside of elements",
    '<div align="center">\n\n    <b>a</b>\n\n</div>\n\n    <b>c</b>',
    /center">\s*<b>a<\/b>\s*<\/div>[^]*&lt;b&gt;c/,
  ],
  [
    "markdown in a cell, a paragraph and one line of HTML",
    "<table><tr>\n  <td markdown>\n*a*\n</td></tr></table>\n\n<p markdown>\n*b*\n</p>\n\n<div markdown>*c*</div>",
    /<td markdown>\s*<p><em>a<\/em><\/p>\s*<\/td>[^]*<p markdown>\s*<em>b<\/em>\s*<\/p>\s*<div markdown><em>c/,
  ],
  [
    "markdown in HTML in a list and a quote",
    "- <div markdown>\n  *a*\n  </div>\n- b\n\n> <div markdown>\n> *c*\n> </div>",
    /<li>\s*<div markdown>\s*<p><em>a<\/em><\/p>\s*<\/div>\s*<\/li>\s*<li>b[^]*<em>c<\/em><\/p>\s*<\/div>\s*<\/blockquote>/,
  ],
  ["markdown below an image's tag", '<img src="https://x.example/a.png">\n**a**', /<img [^]*<strong>a/],
  [
    "an admonition right under a list",
    "- a\n!!! note\n    b",
    /<li>a<\/li>\s*<\/ul>\s*<div class="admonition note">/,
  ],
  [
    "blocks between slashes",
    "//// note | *T*\n/// details | D\n    type: tip\n    open: True\n\n```\na\n```\n///\n////\n\n/// tab | A\nb\n///\n\n/// tab | B\nc\n///\n\n/// caption\n*d*\n///\n\n/// other\n///",
    /admonition note">\s*<p[^>]*><em>T[^]*<details class="admonition tip" open>\s*<summary[^>]*>D<\/summary>\s*<div class="lp-code">[^]*<\/details>\s*<\/div>[^]*"lp-tabs-1-2">B[^]*lp-caption[^>]*>\s*<p><em>d[^]*\/\/\/ other/,
  ],
  [
    "[TOC]",
    '# A\n[TOC]\n\n## B { data-toc-label="Short" }\n### C\n## ++ctrl+d++\n\n`[TOC]`',
    /class="toc"><ul><li><a href="#a">A<\/a><ul><li><a href="#b">Short<\/a><ul><li><a href="#c">C<\/a><\/li><\/ul><\/li>\s*<li><a href="#ctrld">Ctrl\+D<[^]*<code>\[TOC\]/,
  ],
  [
    "code spans with a language",
    "`#!python def f(): '<'` `#!/bin/sh -e` `#!nosuch a`",
    /<code><span class="hljs-keyword">def[^]*&lt;[^]*<code>#!\/bin\/sh -e<\/code> <code>#!nosuch a</,
  ],
  [
    "code annotations",
    "```js\na // (2)!\nb /* why (1)! */\nc // (3)!\n```\n\n1. one\n2. two\n\n```py\nd # (1)!\n```",
    /a<a class="lp-annotation" href="#([\w-]+-2)"[^]*\/\* why \*\/<\/span><a [^]*\/\/ \(3\)![^]*<li id="\1">two[^]*# \(1\)!/,
  ],
  [
    "formulas",
    "$x^2$, \\(\\alpha\\) and $`a_1`$\n$$\n\\frac{a}{b} * c * d\n$$\n\n```math\n\\sqrt{2}\n```",
    /<math><msup><mi>x[^]*<mi>α[^]*<msub>[^]*display="block"[^]*<mfrac>[^]*<msqrt>[^]*href="assets\/lp\/math\.css"/,
  ],
  [
    "formulas on lines of their own, and in a sentence",
    "\\[\na\n\\]\n\\begin{align*}\nb &= c\n\\end{align*}\n\n- $$d$$\n\n$$e$$ and $$f$$",
    /(class="lp-math"[^]*){3}<p><math><mi>e<\/mi><\/math> and <math><mi>f/,
  ],
  ["braces in a formula", "$\\sum_{i=1}^n$ *a*{.b}", /<mo>=<\/mo><mn>1<[^]*<em class="b">/],
  ["the word markdown in an attribute", '<div title="a markdown file">\n*a*\n</div>', /\*a\*/],
  ["bare attributes", "[a](#top){:download} [b](#top){ data-preview }", /download=""[^]*data-preview=""/],
  [
    "headings with no space",
    "#Title\n\n##Part\n\n#42 is fixed\n\n#include it",
    /<h1 id="title">[^]*<h2 id="part">[^]*<p>#42 is fixed<\/p>\s*<p>#include/,
  ],
  ["text right after bold", "**Note:**a **注意。**文", /<strong>Note:<\/strong>a <strong>注意。<\/strong>文/],
  [
    "signs inside words",
    "a==b or c==d at 00:ab:cd:1 ==e== :cd:",
    /a==b or c==d at 00:ab:cd:1 <mark>e<\/mark> 💿/,
  ],
];
for (const [name, markdown, html] of RENDERED) {
  scenario(`markdown: ${name}`, async (p) => {
    const built = await p.html(markdown, { strict: true });
    assert.match(built, html);
    assert.doesNotMatch(textOf(built), /!!!|\?\?\?|===|\{:|[\ufdd0-\ufdd3]/);
  });
}

scenario("markdown: prices, shell variables and escaped brackets are not formulas", async (p) => {
  const sentences = [
    "From $5 and $6, or $5-$6, to 7$ or 8$.",
    "Set $HOME and $PATH, $HOME/$USER, $A:$B, $a$b, ${A}/${B} and $(a)$(b).",
    "Both $? and $!, $@/$*, $$ and $$, ($) and ($), '$a' or '$'.",
    "$$ is the shell.",
    "$ ls costs US$ 3, or $3 in US$.",
  ];
  const html = await p.html(`$x$\n\n${sentences.join("\n\n")}\n\n\\(see above\\) \\[a\\] \\$b$ \`$c$\``, {
    strict: true,
  });
  assert.equal(count(html, "<math"), 1);
  for (const sentence of [...sentences, "(see above) [a] $b$ $c$"]) {
    assert.ok(textOf(html).includes(sentence), sentence);
  }
});

scenario("markdown: a formula that is not valid TeX is shown as code, with a warning", async (p) => {
  p.write({ "docs/index.md": "a\n\n$$\n\\nosuch{b}\n$$" });
  assert.match((await p.build()).messages, /^docs\/index\.md:3: The formula is shown as code: .*\\nosuch$/);
  assert.match(p.read("site/index.html"), /<code[^>]*>\\nosuch\{b\}</);
  assert.ok(!p.has("site/assets/lp/math.css"));
});
