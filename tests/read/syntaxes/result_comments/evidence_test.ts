import { parse } from "../../../../core/evaluate/cache/file_format.ts";
import { openProject } from "../../../../core/read/project/open_project.ts";
import { loadPage } from "../../../../core/read/project/load_page.ts";
import { judge } from "../../../../core/evaluate/compare/judge_block_result.ts";
import { js, LIBRARY, py } from "../../../support/examples.ts";
import { assert, type Project, scenario } from "../../../support/scenario.ts";

async function blocksOf(p: Project) {
  const project = await openProject({ cwd: p.dir, env: p.env });
  return (await loadPage(p.at("docs/index.md"), project, { docsPath: "index.md" })).blocks;
}

scenario("a verdict has the facts that tell whether the page is to blame", async (p) => {
  const code = ["({ a: twice(1), b: 1 }); //=> @", "void 0; //=> @", "new URL('a:b'); //=> @"];
  const page = (value: string) => js(...code.map((line) => line.replace("@", value)));
  p.write({ ...LIBRARY, "docs/index.md": page("...") });
  await p.build();
  const [{ result }] = parse(p.read("docs/index.md.lp.json")).entries.values();
  p.write({ "docs/index.md": page("{ a: 2 }") });
  const verdicts = await judge((await blocksOf(p))[0], { result: result!, mask: String });
  const guesses = [{ name: "twice", source: "package-export" }];
  const usual = {
    isLiteral: true,
    onlyOmitsKeys: false,
    isUndefined: false,
    isOpaque: false,
    guesses,
    error: undefined,
  };
  assert.deepEqual(verdicts.map(({ evidence }) => evidence), [
    { ...usual, onlyOmitsKeys: true },
    { ...usual, isUndefined: true },
    { ...usual, isOpaque: true },
  ]);
}, ["node"]);

scenario("a program lists the names that it shares with its page", async (p) => {
  p.write({
    "docs/index.md": js("const a = b.map((x) => x + a);", "c += 1;", "d.e = 1;") +
      py("a = [x for x in b]", "c += 1", "d.e = 1"),
  });
  const names = (await blocksOf(p)).map(({ transcript }) => {
    const { reads, defines, assigns, changes } = transcript!.program!;
    return { reads: reads.filter((name) => name !== "a"), defines, assigns, changes };
  });
  const expected = { reads: ["b", "c", "d"], defines: ["a"], assigns: ["c"], changes: ["d"] };
  assert.deepEqual(names, [expected, expected]);
}, ["python3"]);
