import * as fc from "npm:fast-check@5.0.1";
import { createPatch } from "npm:diff@9.0.0";
import { applyDiff } from "../../plugins/apply_diff/apply_diff.ts";
import { assert } from "../support/project.ts";

const FILE = "a:\n  b: 1\n\n  c: 2\nd: 3\n";
const CHANGED = "a:\n  b: 1\n\n  c: 5\nd: 3\n";

const FORMS: Record<string, string[]> = {
  "no header": ["   b: 1", "", "-  c: 2", "+  c: 5", " d: 3"],
  "git's header": [
    "diff --git a/x b/x",
    "index 1..2",
    "--- a/x",
    "+++ b/x",
    "@@ -9 +9 @@",
    "-  c: 2",
    "+  c: 5",
  ],
  "a space after each sign": ["-   c: 2", "+   c: 5", "  d: 3"],
  "context without a margin": ["-  c: 2", "+  c: 5", "d: 3"],
  "signs in place of the first space": ["- c: 2", "+ c: 5", "d: 3"],
  "lines that are left out": [" a:", "   # ...", "-  c: 2", "+  c: 5"],
};
for (const [name, lines] of Object.entries(FORMS)) {
  Deno.test(`a diff with ${name} applies`, () =>
    assert.deepEqual(applyDiff(FILE, lines.join("\n")), { text: CHANGED }));
}

Deno.test("a file keeps its line endings, its byte order mark and its lack of a final newline", () =>
  assert.deepEqual(applyDiff("\ufeffa\r\nb", " a\n+x\n b\n+y\n"), { text: "\ufeffa\r\nx\r\nb\r\ny" }));

Deno.test("a diff that does not fit in exactly one place says why", () => {
  assert.match(applyDiff("a\nb\na\n", " a\n+c").reason, /found 2 times, at lines 1, 3/);
  assert.match(applyDiff("a\n", "-b\n+c").reason, /does not have the lines/);
  assert.match(applyDiff("a\n", "+c").reason, /no context/);
  assert.match(applyDiff("a\n", " a").reason, /no line of it starts with/);
  assert.equal(applyDiff("a\n", "@@\n-a\n+b\n@@\n-x").index, 4);
});

Deno.test("any patch that the library diff makes between files of distinct lines applies", () => {
  const all = Array.from({ length: 30 }, (_, i) => `${" ".repeat(i % 3)}${i % 5 ? "" : "- "}line ${i}\n`);
  const file = fc.subarray(all, { minLength: 1 }).map((lines) => lines.join(""));
  fc.assert(
    fc.property(file, file, (before, after) => {
      fc.pre(before !== after);
      assert.deepEqual(applyDiff(before, createPatch("x", before, after)), { text: after });
    }),
    { seed: 1 },
  );
});
