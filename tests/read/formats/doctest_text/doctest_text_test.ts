import { update } from "../../../../mod.ts";
import { assert, scenario } from "../../../support/scenario.ts";

const text = (sum: number) =>
  `Prose\n>>> a = 1\n\n    >>> a + 1\n    ${sum}\n\n$ false\n\n.. note::\n  >>> print("a\\n\\nb")\n  a\n  <BLANKLINE>\n  b\n`;

scenario("a named text file passes and fails as it does under doctest, and update corrects it", async (p) => {
  const doctest = async () => (await p.run(["python3", "-m", "doctest", "a.txt"])).code;
  p.write({ "a.txt": text(3) });
  assert.equal(await doctest(), 1);
  assert.deepEqual((await p.test({ paths: ["a.txt"] })).statuses, ["ran", "failed", "ran"]);
  await update(p.optionsWith({ paths: ["a.txt"] }));
  assert.equal(p.read("a.txt"), text(2));
  assert.equal(await doctest(), 0);
}, ["python3"]);

scenario(
  "a value that the text file does not show is a failure, and a comment gives parameters",
  async (p) => {
    p.write({ "a.txt": ">>> 1\n\n.. lp: skip_this\n\n>>> 1\n2\n" });
    assert.deepEqual((await p.test({ paths: ["a.txt"] })).statuses, ["failed", "skipped"]);
  },
  ["python3"],
);
