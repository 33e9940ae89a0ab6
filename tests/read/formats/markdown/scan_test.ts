import * as fc from "npm:fast-check@5.0.1";
import { scanText } from "../../../support/scan.ts";
import { splitParts } from "../../../../core/read/formats/markdown/split_parts.ts";
import { evaluate } from "../../../../mod.ts";
import { assert, block, scenario, sh } from "../../../support/scenario.ts";

const bodies = async (text: string) => (await scanText(text)).blocks.map(({ body }) => body);

const PAGES: [string, string, string[]][] = [
  ["tildes", "~~~bash lp\na\n```\n~~~", ["a\n```"]],
  ["a longer closer", "```bash lp\na\n`````  ", ["a"]],
  ["a closer with text is content", "```bash lp\n``` x\n```", ["``` x"]],
  ["any indent", "!!! note\n\n         ```bash lp\n         a\n           b\n         ```", ["a\n  b"]],
  ["tabs as indent", "\t```bash lp\n\ta\n\t\tb\n\t```", ["a\n\tb"]],
  ["a block quote", "> > ```bash lp\n> > a\n> >\n> > > b\n> > ```", ["a\n\n> b"]],
  ["a list marker", "- ```bash lp\n  a\n  ```\n10. > ```bash lp\n    > b\n    > ```", ["a", "b"]],
  ["a body left of its fence", "    ```bash lp\n    cat <<E\nx\nE\n    ```", ["cat <<E\nx\nE"]],
  ["inside another fence", "````\n```bash lp\na\n```\n````\n~~~\n`lp:bash body=b`\n~~~", []],
  ["docutools' nested example", "```\n ```bash lp\n a\n ```\n `lp:bash body=b`\n```\n```bash lp\nc\n```", [
    "c",
  ]],
  ["an HTML comment", "x <!-- y\n```bash lp\na\n```\n-->\n<!-- z -->\n```bash lp\nb\n```", ["b"]],
  ["prose that mentions a comment", "Start with <!-- in HTML.\n\n```bash lp\na\n```\n\nEnd with -->.", ["a"]],
  ["a fence in a list item ends with the item", "- a\n  ```text\n  x\n\n```bash lp\nb\n```", ["b"]],
  ["a comment opener in code", "Use `<!--` so.\n```bash lp\na\n```\n`-->`", ["a"]],
  ["a fence in a quote ends with the quote", "> ```\n> x\n\n```bash lp\na\n```", ["a"]],
  ["a fence in indented code", "    ```\n\ntext\n\n```bash lp\na\n```", ["a"]],
  ["the short form", "  `lp:bash body=a`  \nSee `lp:bash body=b`\n`lp:bash body=c` too\n- `lp:bash`", ["a"]],
  ["the old spelling", "```bash lp=True, cwd='/tmp'\na\n```\n```bash lp=False\nb\n```", ["a"]],
  ["other words", "```bash lpx\na\n```\n```bash title=lp\nb\n```", []],
  ["body= leads the body", "```bash lp body=a\nb\n```", ["a\nb"]],
  ["front matter", "---\ntext: |\n  ```bash lp\n---\n```bash lp\na\n```", ["a"]],
  [
    "an output region",
    "```bash lp\na\n```\n\n<!-- lp:output -->\n````\n<!-- lp:end -->\n````\n<!-- lp:end -->",
    ["a"],
  ],
];
for (const [name, text, expected] of PAGES) {
  Deno.test(`finding blocks: ${name}`, async () => {
    assert.deepEqual((await scanText(text)).errors, []);
    assert.deepEqual(await bodies(text), expected);
  });
}

Deno.test("errors name their line, and all bad headers are reported", async () => {
  assert.deepEqual((await scanText("a\n\n> ```bash lp\n> b\n\n```")).errors.map(({ line }) => line), [3]);
  assert.deepEqual(
    (await scanText("1. a\n\n    ```bash lp\n    b\n\n2. c\n\n```bash lp\nd\n```")).errors.map(({ line }) =>
      line
    ),
    [3],
  );
  assert.deepEqual(
    (await scanText("`lp:bash timeout=x`\n\n`lp:page fmt=y`")).errors.map(({ line }) => line),
    [1, 3],
  );
  assert.match((await scanText("```bash lp asserts='`a`'\nb\n```")).errors[0].message, /~~~/);
});

Deno.test("a block that silently would not run is pointed out", async () => {
  assert.match((await scanText("```lp session=a\nb\n```")).warnings[0].message, /language/);
  const adviceOn = async (info: string) =>
    (await scanText("```" + info + "\nb\n```")).warnings[0]?.message ?? "";
  assert.match(await adviceOn("bash LP"), /lower case/);
  assert.match(await adviceOn("bash lp: asserts=b"), /colon/);
  assert.match(await adviceOn("{.bash lp}"), /braces/);
  assert.match(await adviceOn('bash title="a b" hl_lines=1 lp'), /right after the language/);
  assert.deepEqual(await Promise.all(["lp", 'bash title="the lp way"', "text lpr"].map(adviceOn)), [
    "",
    "",
    "",
  ]);
  assert.match((await scanText("<!--\n\n```bash lp\nb\n```")).warnings[0].message, /never closed/);
});

Deno.test("lp:page sets defaults for the blocks below it", async () => {
  const page = sh("a") + "`lp:page x=1 new_session=s`\n" + sh("b") + block("page lp x=2") +
    block("text lp mode=page y") +
    block("bash lp session=t", "c");
  assert.deepEqual((await scanText(page)).blocks.map(({ params, session }) => [params, session]), [
    [{}, undefined],
    [{ x: 1, new_session: "s" }, "s"],
    [{ x: 2, y: true, session: "t" }, "t"],
  ]);
});

scenario("each level of parameters overrides the one before", async (p) => {
  const rpl = (to: string) => `rpl=['x','${to}']`;
  p.write({ "lp.yml": "defaults:\n  rpl: [x, config]\n" });
  await p.expect(sh("echo x"), ["config"]);
  for (const name of ["LP_rpl", "lp_rpl", "LP_RPL"]) {
    await p.expect(sh("echo x"), ["env"], { env: { [name]: "['x','env']" } });
  }
  const page = sh("echo x") + `\`lp:page ${rpl("page")}\`\n` + sh("echo x") +
    block(`bash lp ${rpl("block")}`, "echo x", `echo x # lp: ${rpl("statement")}`);
  await p.expect(page, ["flag", "page", "block\nstatement"], {
    env: { lp_rpl: "['x','env']" },
    params: { rpl: ["x", "flag"] },
  });
});

scenario("encodings and line ends give the same results and keys", async (p) => {
  const page = sh("echo größe", "echo b");
  const utf16 = (littleEndian: boolean) => {
    const bytes = new Uint8Array(Uint16Array.from("\ufeff" + page, (char) => char.charCodeAt(0)).buffer);
    return littleEndian ? bytes : bytes.map((_, i) => bytes[i ^ 1]);
  };
  const utf32 = new Uint8Array(Uint32Array.from("\ufeff" + page, (char) => char.codePointAt(0)!).buffer);
  await p.html(page);
  const latin = Uint8Array.from(page, (char) => char.charCodeAt(0));
  for (const saved of ["\ufeff" + page.replaceAll("\n", "\r\n"), utf16(true), utf16(false), utf32, latin]) {
    p.write({ "docs/index.md": saved });
    const report = await p.build({ eval: "on_change" });
    assert.deepEqual([report.statuses, report.outputs], [["cached"], ["größe\nb"]]);
    assert.equal(/index\.md:2: .*Windows-1252/.test(report.messages), saved === latin);
  }
});

scenario("one stray byte does not garble the rest of a page", async (p) => {
  p.write({ "docs/index.md": Uint8Array.from([0xe9, 10, ...new TextEncoder().encode(sh("echo größe"))]) });
  const { outputs, messages } = await p.test();
  assert.deepEqual([outputs, /:1: .*Windows-1252/.test(messages)], [["größe"], true]);
});

scenario("a config indented with tabs, or with no-break spaces", async (p) => {
  p.write({ "lp.yml": "site_name:\u00a0S\r\ndefaults:\r\n\trpl: [a, 1.10]\r\n" });
  await p.expect(sh("echo a"), ["1.10"]);
});

scenario("a page over the size limit is refused", (p) => p.refuse("x".repeat(16 * 2 ** 20 + 1), /16 MiB/));

scenario("text without blocks passes through unchanged", async (p) => {
  const piece = fc.oneof(
    fc.constantFrom(
      "\n",
      "\n\n",
      "```",
      "~~~",
      "````js",
      "    ",
      "\t",
      "> ",
      "- ",
      "1. ",
      "<!--",
      "-->",
      "---",
      "`",
      "lp",
      "!!! a",
    ),
    fc.string({ unit: "grapheme", maxLength: 5 }),
  );
  const prose = fc.array(piece, { maxLength: 40 }).map((pieces) => pieces.join(""))
    // The one rewrite: a fence that shows a fence of its own length gets longer markers.
    .filter((text) =>
      !/[`~]{3}.*\slp|\r|^\ufeff/.test(text) &&
      splitParts(text.split("\n")).every((part) => part.kind !== "code" || !part.fence.nested)
    );
  await fc.assert(
    fc.asyncProperty(
      prose,
      async (text) => assert.equal((await evaluate(text, p.optionsWith())).markdown, text),
    ),
    { seed: 7, numRuns: 400 },
  );
});

scenario("a fence that shows its own kind is handed on with longer markers", async (p) => {
  const { markdown } = await evaluate("```\n ```bash lp\n a\n ```\n```\n", p.optionsWith());
  assert.equal(markdown, "````\n ```bash lp\n a\n ```\n````\n");
});
