import { evaluate } from "npm:@mdx-js/mdx@3.1.1";
import * as fc from "npm:fast-check@5.0.1";
import * as runtime from "npm:preact@10.27.2/jsx-runtime";
import { asMdx } from "../../../core/read/formats/mdx/from_markdown.ts";
import { assert, block, scenario, sh } from "../../support/scenario.ts";

const textIn = (node): string =>
  Array.isArray(node) ? node.map(textIn).join("") : node?.props ? textIn(node.props.children) : node ?? "";

/** The text that a reader gets, by way of the real compiler. */
async function shown(mdx: string) {
  return textIn((await evaluate(mdx, runtime)).default({ components: { Box: "div" } }));
}

const MARKUP =
  "import {a} from b\\n\\nSo {x} < y <br> <https://example.org> `{z}`\\n\\n<!-- c -->\\n\\n    {code}\\n\\n" +
  '<details open style="margin-top: 0"><summary>{s}</summary>\\n\\n- {item}\\n\\n</details>\\n\\n<p>unclosed';

const PAGE = "export const n = 1\n\n<Box a={n}>\n\n" + sh("echo '{x} <y>'") + "</Box>\n\n" +
  "{/* lp */}\n" + block("console", "$ echo {t}", "wrong") +
  "{/* lp:bash\necho hidden\n*/}\n\n{/* Not now:\n\n" + sh("false") + "*/}\n\n" +
  "- Item\n\n" + block("python lp:python id=py title='<T>'", `show('${MARKUP}')`).replace(/^(?=.)/gm, "  ") +
  block("dot lp:graphviz", "digraph { a -> b }") + block("json lp:data_table", '[{"k": "{v} <w>"}]');

function assertAllShown(text: string) {
  for (
    const part of [
      "{x} <y>",
      "$ echo {t}\n{t}",
      "import {a} from b",
      "So {x} < y",
      "{z}",
      "{code}",
      "{s}",
      "{item}",
      "unclosed",
      "{v} <w>",
    ]
  ) {
    assert.ok(text.includes(part), `${part} in ${text}`);
  }
}

scenario("what update and build write into MDX compiles, and shows output as it is", async (p) => {
  p.write({ "docs/a.mdx": PAGE });
  assert.deepEqual((await p.test()).statuses, ["ran", "failed", "ran", "ran", "ran", "ran"]);
  await p.bash(
    `lp() { ${p.command().join(" ")} "$@"; }; lp update docs/a.mdx; lp update --check --strict docs/a.mdx`,
  );
  assertAllShown(await shown(p.read("docs/a.mdx")));
  for (const format of ["gfm", "mkdocs"] as const) {
    await p.build({ format, strict: true });
    assertAllShown(await shown(p.read("site/a.mdx")));
    assert.doesNotMatch(p.read("site/a.mdx"), /lp:output|hidden/);
  }
  assert.match((await p.lp(["cache", "list"])).stdout, /a\.mdx/);
  await p.lp(["cache", "clean"]);
  assert.ok(!p.has("docs/a.mdx.lp.json"));
}, ["python3"]);

scenario("lp's own site tests an MDX page, and leaves it out with a note", async (p) => {
  p.write({ "docs/index.md": "# Home\n", "docs/a.mdx": sh("echo >> ran") });
  const { notes } = await p.build({ strict: true });
  assert.deepEqual([notes.map(({ page }) => page), p.runs("ran")], [["docs/a.mdx"], 1]);
  assert.deepEqual(p.list("site").filter((file) => /\/a[./]/.test(file)), []);
  p.write({ "docs/index.md": "[Onward](a.mdx#part)\n" });
  assert.match((await p.build()).messages, /index\.md:1: Broken link "a\.mdx#part": .*leaves MDX out/);
});

scenario("an MDX comment counts however it is spaced", async (p) => {
  const off = sh("false");
  const page = "{ /* lp: asserts=a */ }\n" + block("sh", "echo a") + "{ /* lp:bash\necho b\n*/ }\n\n" +
    `{ /*\n${off}*/ }\n\n{\n  /*\n${off}*/\n}\n\n<Box> {/*\n${off}*/}\n</Box>\n\n` + sh("echo c");
  p.write({ "docs/a.mdx": page });
  assert.deepEqual((await p.build({ format: "gfm", strict: true })).outputs, ["a", "b", "c"]);
  assert.doesNotMatch(await shown(p.read("site/a.mdx")), /false|echo b/);
});

scenario("a renamed page gets MDX's markers, and an open region is an error", async (p) => {
  p.write({ "a.mdx": sh("echo a") + "<!-- lp:output -->\n```text\na\n```\n<!-- lp:end -->\n" });
  assert.equal((await p.lp(["update", "a.mdx"])).code, 0);
  assert.match(await shown(p.read("a.mdx")), /echo a\s+a/);
  p.edit("a.mdx", "{/* lp:end */}", "");
  assert.match((await p.test()).messages, /a\.mdx:5: .*add "\{\/\* lp:end \*\/\}"/);
});

scenario("adopt marks an example in MDX's way", async (p) => {
  p.write({ "docs/a.mdx": block('console title="x"', "$ echo a", "a") });
  await p.lp(["adopt", "--write"]);
  assert.match(p.read("docs/a.mdx"), /^\{\/\* lp:page sandbox \*\/\}\n\n\{\/\* lp \*\/\}\n```console/);
  assert.deepEqual((await p.test()).statuses, ["ran"]);
}, ["bwrap"]);

Deno.test("any markdown becomes MDX that compiles", () => {
  const pieces = fc.constantFrom(
    ...[
      "{",
      "}",
      "<",
      ">",
      "`",
      "``",
      "\\",
      "\n",
      "\n\n",
      "    ",
      "- ",
      "> ",
      "# ",
      "a",
      " ",
      "import ",
      "export ",
      "|",
      "*",
      '"',
    ],
    ...[
      "<div>",
      "</div>",
      "<br>",
      "<p a='{' @b>",
      "<!--",
      "-->",
      "```\n",
      "[a](<b c>)",
      "[a]: b\n",
      "<a@b.c>",
      "<table>",
    ],
  );
  return fc.assert(
    fc.asyncProperty(
      fc.array(pieces, { maxLength: 14 }),
      async (all) => void await shown(asMdx(all.join(""), "portable")),
    ),
    { numRuns: 1500, seed: 1 },
  );
});
