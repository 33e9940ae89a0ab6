import { update } from "../../../../mod.ts";
import { check, holds, verdicts } from "../../../support/examples.ts";
import { assert, block, scenario } from "../../../support/scenario.ts";

type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

const COUNT = 150;
const PIECES = [
  ..."ab '\"`\\\n\r\t\0é😀\u2028\ud800",
  "*/",
  "${a}",
  "```",
  "// lp: a",
  "# lp: a",
  "-->",
  "$&",
];

function generator(seed: number) {
  const below = (
    limit: number,
  ) => (seed = Math.imul(seed, 1664525) + 1013904223 >>> 0, Math.floor(seed / 2 ** 32 * limit));
  const pick = <T>(items: readonly T[]) => items[below(items.length)];
  const some = <T>(make: () => T) => Array.from({ length: below(4) }, make);
  const text = () => some(() => pick(PIECES)).join("");
  const value = (depth = 3): Json =>
    pick<() => Json>([
      () => pick([null, true, false]),
      () => pick([below(9) - 4, below(1e6) / 64, 1e21, 1e-7]),
      text,
      () => depth ? some(() => value(depth - 1)) : [],
      () => depth ? Object.fromEntries(some(() => [pick(["a", "b", "1", text()]), value(depth - 1)])) : {},
    ])();
  /** The same value with one part changed, by more than rounding could explain. */
  const changed = (old: Json): Json => {
    if (typeof old === "string") return old + "x";
    if (typeof old === "number") return pick([String(old), 2 * Math.abs(old) + 1]);
    if (typeof old !== "object" || !old) return pick([0, String(old)]);
    const key = pick([...Object.keys(old), undefined]);
    if (Array.isArray(old)) return key ? old.with(+key, changed(old[+key])) : [...old, null];
    return key === undefined ? { ...old, [`more${below(1e9)}`]: null } : { ...old, [key]: changed(old[key]) };
  };
  return { pick, value, changed };
}

const LANGUAGES = {
  js: {
    program: "node",
    setup: "const values = require('./values.json');",
    comments: [["//=> ", ""], ["// ", " (why)"], ["/* => ", " */"], ["\n// returns ", "\n// Prose."]],
    olds: ["'?'", '[ "?" ]', "{'?':`?`}"],
  },
  python: {
    program: "python3",
    setup: "import json; values = json.load(open('values.json'))",
    comments: [["# => ", ""], ["\n#> ", "  # why"], ["# returns ", " (why)"]],
    olds: ["'?'", '[ "?" ]', "{'?':'?'}"],
  },
};

for (const [lang, { program, setup, comments, olds }] of Object.entries(LANGUAGES)) {
  scenario(`update writes any JSON value in ${lang}, and a changed value fails`, async (p) => {
    const { pick, value, changed } = generator(29);
    const around = Array.from({ length: COUNT }, () => pick(comments));
    const pageWith = (stated: () => string) =>
      block(
        `${lang} lp`,
        setup,
        ...around.map(([before, after], i) => `values[${i}] ${before}${stated()}${after}\n`),
      );
    const outside = new RegExp(`^${pageWith(() => "@").split("@").map(RegExp.escape).join(".+")}$`);
    p.write({ "README.md": pageWith(() => pick(olds)) });
    let values = around.map(() => value());
    // From the second round on, the old value is one that lp wrote.
    for (let round = 0; round < 3; round++) {
      p.write({ "values.json": JSON.stringify(values) });
      assert.deepEqual(verdicts(await check(p, p.read("README.md"))), Array(COUNT).fill(false));
      await update(p.optionsWith({ paths: ["README.md"] }));
      const page = p.read("README.md");
      await holds(p, page, COUNT);
      assert.match(page, outside);
      await update(p.optionsWith({ paths: ["README.md"] }));
      assert.equal(p.read("README.md"), page);
      values = values.map(changed);
    }
  }, [program]);
}
