import * as fc from "npm:fast-check@5.0.1";
import { encode } from "../../core/base/text/encode.ts";
import { update, type UpdateOptions } from "../../mod.ts";
import { assert, block, type Project, scenario, sh, viewsOf } from "../support/scenario.ts";

const run = async (p: Project, options: UpdateOptions = {}) =>
  viewsOf(await update(p.optionsWith({ paths: ["README.md"], ...options })));
const region = (...lines: string[]) => ["<!-- lp:output -->", ...lines, "<!-- lp:end -->"].join("\n");

scenario("output goes below its block, inside the block's container", async (p) => {
  const [quoted, silent] = [
    "> - ```bash lp\n>   echo a; echo; echo '```'\n>   ```",
    "`lp:bash body='echo b' silent`",
  ];
  p.write({
    "README.md": `${quoted}\n\n${silent}\n\n${region("old")}\n${block("ts lp:ts", 'show("**c**")').trim()}`,
  });
  await run(p);
  assert.equal(
    p.read("README.md"),
    `${quoted}\n${
      region("````text", "a", "", "```", "````").replace(/^/gm, ">   ").replace(/ +$/gm, "")
    }\n\n${silent}\n\n` +
      `${block("ts lp:ts", 'show("**c**")').trim()}\n${region("", "**c**", "")}`,
  );
  assert.deepEqual(p.list(), ["README.md"]);
});

scenario("--check writes nothing and prints a diff", async (p) => {
  const page = sh("echo new").trim() + `\n${region("```text", "old", "```")}\n`;
  p.write({ "README.md": page });
  const { code, stdout, stderr } = await p.lp(["update", "--check", "README.md", "--eval", "auto"]);
  assert.deepEqual([code, p.list(), p.read("README.md")], [1, ["README.md"], page]);
  assert.match(stdout + stderr, /^-old\n\+new\n[^]*README\.md:6: The output is out of date/m);
});

scenario("the file's mode and a link to it stay; a cache is written only where it is read", async (p) => {
  p.write({ "real.md": sh("echo a") });
  await p.bash("chmod 640 real.md; ln -s real.md README.md");
  await run(p, { eval: "on_change" });
  assert.deepEqual([await p.bash("stat -c %a real.md; readlink README.md"), p.has("README.md.lp.json")], [
    "640\nreal.md\n",
    true,
  ]);
  assert.match(p.read("real.md"), /^a$/m);
});

scenario("a page that fails, is edited meanwhile, or cannot hold the output is not written", async (p) => {
  const pages: [string | Uint8Array, RegExp][] = [
    [sh("echo a") + sh("false"), /exit code 1/],
    [sh("echo a; echo mine >> README.md"), /edited during the run/],
    [
      encode({ text: "é\n" + sh(String.raw`printf '\346\227\245'`), encoding: "windows-1252", bom: false }),
      /Save the file as UTF-8/,
    ],
  ];
  for (const [page, message] of pages) {
    p.write({ "README.md": page });
    assert.match((await run(p)).messages, message);
    assert.doesNotMatch(p.read("README.md"), /lp:output/);
  }
  await p.refuse(sh("true") + "<!-- lp:output -->\nmine", /:5: .*never closed/);
});

scenario("a skipped block keeps its region, and pictures are written beside the file", async (p) => {
  const kept = block("bash lp eval=never", "date").trim() + `\n${region("then")}\n`;
  p.write({ "README.md": kept + block("dot lp:graphviz", "digraph{a}") });
  await run(p);
  assert.ok(p.read("README.md").startsWith(kept) && p.has(/\]\((.*?\.svg)\)/.exec(p.read("README.md"))![1]));
  await p.bash("find . -name '*.svg' -delete");
  assert.match((await run(p, { check: true })).messages, /The picture ".*svg" is missing/);
});

scenario("update is repeatable, and changes no byte outside its regions", async (p) => {
  const output = fc.array(
    fc.constantFrom(
      "a",
      "\n",
      "```",
      " ```x",
      "~~~",
      "<!-- lp:end -->",
      "<!-- lp:output -->",
      "é",
      "\t",
      "> ",
      "```bash lp",
    ),
    { maxLength: 8 },
  );
  const margin = fc.constantFrom("", "", "    ", "> ", "\t", ">   ");
  const part = fc.oneof(
    fc.constantFrom("prose é ", "", "# h", "- item", "```text\nmine\n```", "<!-- note -->", "`lp:page x=1`"),
    fc.tuple(margin, fc.nat(2)).map(([prefix, n]) =>
      `\`\`\`bash lp\ncat out${n}\n\`\`\``.replace(/^/gm, prefix)
    ),
    fc.nat(2).map((n) => `\`lp:bash body='cat out${n}'\``),
  );
  const saved = fc.record({
    encoding: fc.constantFrom("utf-8", "utf-16le", "utf-32be", "windows-1252"),
    bom: fc.boolean(),
    eol: fc.constantFrom("\n", "\r\n"),
  });
  const outputs = fc.array(output, { minLength: 6, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(
      fc.array(part, { maxLength: 7 }),
      saved,
      outputs,
      async (parts, { eol, encoding, bom }, texts) => {
        const bytes = encode({
          text: ["é", ...parts].join("\n").replaceAll("\n", eol),
          encoding,
          bom: encoding !== "windows-1252" && (bom || encoding !== "utf-8"),
        });
        p.write({ "README.md": bytes });
        for (const round of [0, 3]) {
          for (const n of [0, 1, 2]) p.write({ [`out${n}`]: texts[round + n].join("") });
          assert.ok((await run(p)).ok);
          assert.ok((await run(p, { check: true })).ok);
        }
        // With no output there are no regions, so what is left is what was there.
        p.write({ out0: "", out1: "", out2: "" });
        await run(p);
        assert.deepEqual(p.bytes("README.md"), bytes);
      },
    ),
    { seed: 13, numRuns: 40 },
  );
});

scenario("a file that is also there as a link is updated once", async (p) => {
  p.write({ "README.md": sh("echo hi") });
  Deno.symlinkSync("README.md", p.at("GUIDE.md"));
  assert.equal((await run(p, { paths: ["."] })).messages, "");
  assert.equal(p.read("README.md"), `${sh("echo hi").trim()}\n${region("```text", "hi", "```")}\n\n`);
});

scenario(
  "words that fill a region in the place of its fence are kept, and a placeholder is not",
  async (p) => {
    const page = (text: string) => sh("echo a") + `<!-- lp:output -->\n${text}\n<!-- lp:end -->\n`;
    const own = { "a.md": page("These are my words."), "b.md": page("# Mine") };
    p.write({ ...own, "c.md": page("TODO") });
    const { stderr } = await p.lp(["update", "a.md", "b.md", "c.md"]);
    assert.match(stderr, /a\.md:6: Not updated.*\n.*b\.md:6: Not updated/);
    assert.deepEqual([p.read("a.md"), p.read("b.md"), p.read("c.md").includes("TODO")], [
      ...Object.values(own),
      false,
    ]);
  },
);
