import { parse } from "npm:@babel/parser@7.29.21";
import { jsdoc } from "../../../../core/read/formats/jsdoc/mod.ts";
import { update } from "../../../../mod.ts";
import { scanText } from "../../../support/scan.ts";
import { assert, scenario, viewsOf } from "../../../support/scenario.ts";

const comment = (...lines: string[]): string =>
  ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */", ""].join("\n");

/** The line and the text of each example that lp finds. */
async function examplesOf(text: string, file = "/a.js"): Promise<[number, string][]> {
  const { blocks, errors } = await scanText(text, { file }, jsdoc);
  assert.deepEqual(errors, []);
  return blocks.map(({ bodyLine, listing }) => [bodyLine, listing!.body.join("\n")]);
}

const SPELLINGS: Record<string, [text: string, examples: [number, string][]]> = {
  "bare, up to the next tag": [comment("@example", "", "     a; //=> 1", "@see b; //=> 2"), [[
    4,
    "a; //=> 1",
  ]]],
  "behind the tag": ["/** @example a //=> 1 */ a", [[1, "a //=> 1"]]],
  "begun behind the tag": [comment("@example a(", ") //=> 1"), [[2, "a(\n) //=> 1"]]],
  "below a title": [comment("@example Usage", "a; //=> 1"), [[3, "a; //=> 1"]]],
  "below a caption": [comment("@example <caption>Two", "lines</caption>", "a; //=> 1"), [[4, "a; //=> 1"]]],
  "fenced": [comment("@example Title", "Prose.", "```js", "a; //=> 1", "```", "More."), [[5, "a; //=> 1"]]],
  "in the description": [comment("- Item", "  ~~~", "  a; //=> 1", "  ~~~"), [[4, "a; //=> 1"]]],
  "in an unclosed fence": [comment("```js", "a; //=> 1", "@example b; //=> 2"), [[3, "a; //=> 1"], [
    4,
    "b; //=> 2",
  ]]],
  "without stars": ["/**\n\t@example\n\t```\n\t2\n\t* 3; //=> 6\n\t```\n*/", [[4, "2\n* 3; //=> 6"]]],
  "with an assert call": [comment("@example", "assert(a);"), [[3, "assert(a);"]]],
  "none without a result": [comment("@example", "launch(); // and wait"), []],
  "none in another language": [comment("```sh", "a //=> 1", "```", "```python", "1 # => 1", "```"), []],
  "none in a plain comment": [comment("@example", "a; //=> 1").replace("/**", "/*"), []],
  "none in a string": ["a = `" + comment("@example", "a; //=> 1") + "`", []],
};

for (const [name, [text, examples]] of Object.entries(SPELLINGS)) {
  Deno.test(`examples in doc comments: ${name}`, async () =>
    assert.deepEqual(await examplesOf(text), examples));
}

Deno.test("each dialect of JavaScript is parsed", async () => {
  const files = {
    "/a.jsx": "export default () => <p>it's</p>;",
    "/a.js": "// @flow\nfunction f(a: ?number) {}",
    "/a.cjs": "#!/usr/bin/env node\nwith (a) return 010;",
    "/a.ts": "@sealed export class A { constructor(@inject() a: number) {} }\nconst b = <number> c;",
    "/a.tsx": "const a = <T,>(b: T) => <p />;",
    "/a.d.ts": "export const a: number;\nexport function f(): void;\nexport default f;",
  };
  for (const [file, code] of Object.entries(files)) {
    assert.equal((await examplesOf(`${code}\n${comment("@example", "a; //=> 1")}`, file)).length, 1, file);
  }
});

Deno.test("only a doc comment with a tag or a fence makes a file worth parsing", () => {
  assert.equal(jsdoc.mayHaveExamples!("/** Doubles. */ '@example'; /**/ `a```"), false);
  assert.equal(jsdoc.mayHaveExamples!("glob('**/*'); /**/ /** @example */"), true);
});

scenario("each example has a scope of its own, and ignore skips one", async (p) => {
  const text = comment(
    ...["@example", "```js", "const a = twice(1);", "```", "```js", "a; //=> 2", "```"],
    ...["@example", "typeof a; //=> 'undefined'"],
    ...["@example", "```js ignore", "1; //=> 2", "```"],
  );
  p.write({ "a.mjs": text + "export const twice = (n) => n * 2;\n" });
  const report = await p.test({ paths: ["a.mjs"] });
  assert.equal(report.messages, "");
  assert.deepEqual(report.statuses, ["ran", "ran", "ran", "skipped"]);
});

scenario("a file that does not parse is one error, and update corrects only the others", async (p) => {
  const [broken, wrong] = ["export const = 1;\n", ""].map((code) => comment("@example", "1; //=> 2") + code);
  p.write({ "a.mjs": broken, "b.mjs": wrong });
  const { messages } = viewsOf(await update(p.optionsWith({ paths: ["a.mjs", "b.mjs"] })));
  assert.equal(messages, "a.mjs:5: Cannot parse the file: Unexpected token");
  assert.equal(p.read("a.mjs"), broken);
  assert.equal(p.read("b.mjs"), wrong.replace("=> 2", "=> 1"));
});

scenario("update writes any value into a doc comment, and the file's code stays the same", async (p) => {
  let seed = 30;
  const pick = <T>(items: readonly T[]): T => items[(seed = seed * 48271 % 0x7fffffff) % items.length];
  const PIECES = ["*/", "/*", "*", "/", "\\", "'", '"', "`", "```", "${a}", "\n", "\r", "\u2028", "\t", "\0"];
  const WORDS = ["@example", "// lp: skip_this", "//=> 1", "...", "</caption>", "é😀", " ", "a", "$&"];
  const text = (): string =>
    Array.from({ length: pick([1, 2, 3, 5]) }, () => pick([...PIECES, ...WORDS])).join("");
  const value = (depth: number): unknown =>
    pick([
      text,
      text,
      text,
      () => pick([0, -1.5, true, null]),
      ...depth > 1 ? [] : [
        () => [value(depth + 1), value(depth + 1)],
        () => ({ [text()]: value(depth + 1), b: value(depth + 1) }),
      ],
    ])();
  const layouts: ((call: string, old: string) => string)[] = [
    (call, old) => comment("@example", `${call}; //=> ${old}`),
    (call, old) => comment("```js", `${call};`, `// => ${old}`, "```"),
    (call, old) => `/** @example ${call} //=> ${old}*/ `,
    (call, old) => `\t/**\n\t *@example\n\t *${call}; //=> ${old} */\n`,
    (call) => `/**\n@example\n${call};\n//=> [\n//  'old',\n//  'old',\n//  'old'\n//]\n*/\n`,
    (call, old) => comment("@example", `console.log(JSON.stringify(${call})); //=> ${old}`),
  ];
  const values = Array.from({ length: 150 }, () => value(0));
  const code = values.map((_, i) =>
    pick(layouts)(`values[${i}]`, pick(["'old'", '"old"', "`old`", "{ old: 1 }"])) +
    `export const n${i} = ${i};\n`
  );
  const before = `\ufeffexport const values = ${JSON.stringify(values)};\n${code.join("")}`.replaceAll(
    "\n",
    "\r\n",
  );
  p.write({ "a.mjs": before });
  assert.equal(viewsOf(await update(p.optionsWith({ paths: ["a.mjs"] }))).messages, "");

  const after = p.read("a.mjs");
  const codeOf = (file: string): string =>
    parse(file, { sourceType: "module" }).comments!.reduceRight(
      (rest, { start, end }) => rest.slice(0, start) + rest.slice(end),
      file.replace(/^\ufeff/, " "),
    ).trimStart();
  assert.equal(codeOf(after), codeOf(before));
  assert.doesNotMatch(after, /old|(?<!\r)\n/);
  const report = await p.test({ paths: ["a.mjs"] });
  assert.equal(report.messages, "");
  const confirmed = report.blocks.flatMap(({ statements }) => statements ?? []).filter(({ matches }) =>
    matches
  );
  assert.equal(confirmed.length, values.length);
});
