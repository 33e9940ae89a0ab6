import { mapLineChunks } from "../../../core/base/text/chunks.ts";
import { assert, block, scenario, sh, textOf } from "../../support/scenario.ts";

const LINES = Array.from({ length: 9000 }, (_, i) => i % 7 ? `"${i}" é 😀 \\` : "").concat("end");

Deno.test("changing a long text in chunks gives the same result as changing it at once", () => {
  for (const text of [LINES.join("\n"), `\ufeff${LINES.join("\n")}\udc80\n${LINES.join("\n")}`]) {
    for (const filler of ["", "x".repeat(300)]) {
      const change = (lines: string) => lines.replaceAll("é", filler);
      assert.ok(mapLineChunks(text, change) === change(text));
    }
  }
});

scenario(
  "long output is whole in the cache and the site, which are rewritten only for a change",
  async (p) => {
    p.write({ "log": LINES.join("\n"), "docs/index.md": sh("cat log") + block("bash lp tty", "cat log") });
    const files = ["docs/index.md.lp.json", "site/index.html"];
    const inodes = () => files.map((file) => Deno.statSync(p.at(file)).ino);
    assert.ok((await p.build()).outputs.every((output) => output === LINES.join("\n")));
    const cache = JSON.parse(p.read(files[0]));
    assert.ok(p.read(files[0]) === JSON.stringify(cache, null, 2) + "\n");
    for (const { result } of Object.values(cache.blocks)) {
      assert.deepEqual(
        result.statements[0].output,
        LINES,
      );
    }
    assert.ok(textOf(p.read(files[1])).includes(LINES.join("\n")));

    const before = inodes();
    await p.build();
    assert.deepEqual(inodes(), before);
    p.edit("log", "end", "and");
    await p.build();
    assert.ok(files.every((file) => /\\\s*"?,?\s*"?and\b/.test(p.read(file))));
  },
);
