import assert from "node:assert/strict";
import * as theirs from "node:path";
import * as fc from "npm:fast-check@5.0.1";
import * as ours from "../../../core/base/files/posix_path.ts";

const path = fc.array(fc.constantFrom("/", "/", ".", "..", "a", "b", ".md", "\\", " ", "é"), { maxLength: 8 })
  .map((pieces) => pieces.join(""));
const runs = { seed: 23, numRuns: 3000 };

for (const name of ["basename", "extname", "isAbsolute", "normalize"] as const) {
  Deno.test(`${name} gives what Node's gives`, () =>
    fc.assert(fc.property(path, (path) => assert.equal(ours[name](path), theirs[name](path))), runs));
}

for (const name of ["join", "resolve", "relative"] as const) {
  Deno.test(`${name} gives what Node's gives`, () =>
    fc.assert(fc.property(path, path, (a, b) => assert.equal(ours[name](a, b), theirs[name](a, b))), runs));
}

Deno.test("dirname and parse give what Node's give, but for its quirks at the root", () =>
  fc.assert(
    fc.property(path.filter((path) => !/^\/(\/|\.\.\/*$)/.test(path)), (path) => {
      const { root: _, ...parts } = theirs.parse(path);
      assert.equal(ours.dirname(path), theirs.dirname(path));
      assert.deepEqual(ours.parse(path), parts);
    }),
    runs,
  ));
