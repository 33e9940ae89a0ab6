import { format } from "npm:prettier@3.10.3";
import { update } from "../../../mod.ts";
import { assert, block, type Project, scenario } from "../../support/scenario.ts";

const prettier = (p: Project, file: string) => format(p.read(file), { filepath: file });
const denoFmt = (p: Project, file: string) => p.bash(`${Deno.execPath()} fmt --ext md - < ${file}`);
const updated = async (p: Project, file: string, check = false) =>
  (await update(p.optionsWith({ paths: [file], check }))).ok;

/** Each with the parameters of its block. */
const OUTPUTS = [
  ["", "a\n\n\nb"],
  ["", "   3 indented  \n\tb"],
  ["", "\nafter an empty line"],
  ["match=exact", "space behind  \nb"],
  ["", "```\nfence\n```"],
  ["", "a ``` b"],
  ["", "<!-- prettier-ignore -->\n<!-- lp:end -->"],
  ["lang=json", '{"a":[1,\n2]}'],
  ["lang=yaml", "a:   'x'\n\nb:\n- 2"],
  ["lang=js", "let   a='x'"],
  ["lang=markdown", "* a\n* b"],
];
const MARKDOWN = [
  "Plain words.",
  `![A demo, ${"long ".repeat(20)}alt](img/a_b-1.svg)`,
  "* a\n* *b*",
  "|a|b|\n|-|-|\n|long cell|2|",
  "word ".repeat(30),
  "Title\n===\n\n<b>x</b>",
];

function writePage(p: Project, file: string, margin: (block: string) => string) {
  const blocks = [
    ...OUTPUTS.map((
      [parameters, text],
      i,
    ) => (p.write({ [`${i}.txt`]: text }), block(`sh lp ${parameters}`.trim(), `cat ${i}.txt`))),
    ...MARKDOWN.map((text, i) => (p.write({ [`m${i}.txt`]: text }), block("text lp:raw", `m${i}.txt`))),
  ];
  p.write({
    "lp.yml": "modes: { raw: ./raw.ts }",
    "raw.ts":
      `export const formatted = true; export const run = (name) => Deno.readTextFileSync("${p.dir}/" + name);`,
    [file]: "# Page\n\n" + blocks.map(margin).join("") + "End.\n",
  });
}

for (const file of ["a.md", "a.mdx"]) {
  scenario(`formatters leave the regions of ${file} alone`, async (p) => {
    writePage(p, file, (block) => block);
    assert.ok(await updated(p, file));
    assert.equal(await prettier(p, file), p.read(file));
    if (file === "a.md") assert.equal(await denoFmt(p, file), p.read(file));
    assert.ok(await updated(p, file, true));
    assert.ok(p.read(file).includes("```yaml\na:   'x'\n\nb:\n- 2\n```"));
    assert.ok(p.read(file).includes("```text\na\n\n\nb\n```"));
  });
}

const CONTAINERS = {
  "a list": (block: string) => "- Item\n\n" + block.replace(/^(?=.)/gm, "  "),
  "a tight list": (block: string) => "1. Item\n" + block.replace(/^(?=.)/gm, "   ") + "Text.\n\n",
  "a quote": (block: string) => block.trimEnd().replace(/^/gm, "> ") + "\n\n",
};

for (const [name, margin] of Object.entries(CONTAINERS)) {
  scenario(`in ${name}, --check accepts what formatters make of regions`, async (p) => {
    writePage(
      p,
      "a.md",
      (block) => name === "a quote" && /lang=js\b|markdown/.test(block) ? "" : margin(block),
    );
    assert.ok(await updated(p, "a.md"));
    const written = p.read("a.md");
    for (const formatter of [prettier, denoFmt]) {
      p.write({ "a.md": written });
      const formatted = await formatter(p, "a.md");
      p.write({ "a.md": formatted });
      assert.ok(await updated(p, "a.md"));
      assert.equal(p.read("a.md"), formatted);
    }
  });
}

scenario("a region of the first release passes, formatted or not, until it is wrong", async (p) => {
  const region = (lang: string, text: string) =>
    `<!-- lp:output -->\n\`\`\`${lang}\n${text}\n\`\`\`\n<!-- lp:end -->\n\n`;
  p.write({
    "data.json": '{"a":"x y"}',
    "a.md": block("sh lp lang=yaml", "echo 'a  '").slice(0, -1) + region("text", "a  ") +
      block("sh lp lang=json", "cat data.json").slice(0, -1) +
      region("json", '{"a":"x y"}'),
  });
  assert.equal((await p.lp(["update", "--check", "a.md"])).stdout, "");
  p.write({ "a.md": await prettier(p, "a.md") });
  assert.match(p.read("a.md"), /\{ "a": "x y" \}/);
  assert.ok(await updated(p, "a.md", true));
  p.write({ "data.json": '{"a":"xy"}' });
  assert.ok(!await updated(p, "a.md", true));
  assert.ok(await updated(p, "a.md"));
  assert.equal(await prettier(p, "a.md"), p.read("a.md"));
});

scenario(
  "empty lines between statements are written, also from the cache, and a region without them passes",
  async (p) => {
    const page = block(
      "sh lp eval=on_change",
      "echo a",
      "echo",
      "true",
      String.raw`printf 'b\n\n\n'`,
      "echo c",
      "echo",
    );
    for (const _ of ["run", "cached"]) {
      p.write({ "a.md": page + "<!-- lp:output -->\n```text\na\nb\nc\n```\n<!-- lp:end -->\n" });
      assert.ok(await updated(p, "a.md", true));
      assert.equal((await p.test()).messages, "");
      assert.ok(await updated(p, "a.md"));
      assert.ok(p.read("a.md").includes("```text\na\n\nb\n\n\nc\n```"), p.read("a.md"));
    }
  },
);
