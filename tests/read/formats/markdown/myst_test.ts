import { update } from "../../../../mod.ts";
import { scanText } from "../../../support/scan.ts";
import { assert, block, scenario } from "../../../support/scenario.ts";

const PAGE = block("{code-block} pycon", ":caption: Sum", ":linenos:", "", ">>> 1 + 1", "2") +
  block("{code} console", "---", "name: a", "---", "$ echo a", "a") +
  block("{doctest}", ":options: +SKIP", ">>> 1", "2") +
  block("{code-block} json", '{ "a": 1 }');

Deno.test("MyST's code fences are examples, without their options", async () => {
  const { blocks } = await scanText(PAGE, { defaults: { examples: true } });
  assert.deepEqual(blocks.map(({ body, bodyLine }) => [body, bodyLine]), [["1 + 1", 5], ["echo a", 13], [
    "1",
    19,
  ]]);
  assert.equal(blocks[2].transcript!.examples[0].isIdle, true);
});

Deno.test("transcripts does not take MyST's code fences", async () => {
  const { blocks, unmarked } = await scanText(PAGE, { defaults: { transcripts: true } });
  assert.deepEqual(blocks, []);
  assert.deepEqual(unmarked, [1, 9, 17]);
});

scenario("update keeps the options of a marked MyST fence, and lengthens the fence", async (p) => {
  const page = (fence: string, output: string) =>
    `<!-- lp -->\n${fence}{code-block} console\n:caption: A\n\n$ cat a\n${output}\n${fence}\n`;
  p.write({ "a.md": page("```", "old"), a: "```\n" });
  await update(p.optionsWith({ paths: ["a.md"] }));
  assert.equal(p.read("a.md"), page("````", "```"));
});
