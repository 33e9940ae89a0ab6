import { test } from "../../mod.ts";
import { assert, block, count, type Project, scenario, sh, viewsOf } from "../support/scenario.ts";

/** A transcript whose command prints `second` in the second run, and `first` in all others. */
function changing(p: Project, first: string, second: string, header = "") {
  p.write({ out1: first, out2: second, out3: first });
  return block(`console lp ${header}`, "$ echo >> runs; cat out$(wc -l < runs)", first);
}

async function repeated(p: Project, page: string) {
  p.write({ "a.md": page, runs: "" });
  return viewsOf(await test({ ...p.optionsWith(), repeat: 3 }));
}

scenario("a flaky block is named with the lines that differed, and what would cover them", async (p) => {
  const report = await repeated(p, changing(p, "same\ntook 12 ms", "same\ntook 15 ms"));
  assert.equal(report.ok, false);
  assert.equal(report.blocks[0].flaky, true);
  assert.deepEqual(report.errors[0].message.split("\n").map((line) => line.trim()), [
    "The block is flaky: it passed in 2 of 3 runs, and failed in 1",
    "These lines differed (- passed, + failed):",
    "-took 12 ms",
    "+took 15 ms",
    'vary="duration" would cover that',
  ]);
  assert.ok((await repeated(p, changing(p, "took 12 ms", "took 15 ms", 'vary="duration"'))).ok);
  assert.match((await repeated(p, changing(p, "a\nb", "b\na"))).messages, /match=unordered would cover that/);
  assert.match((await repeated(p, changing(p, "a", "b"))).messages, /No "vary" covers that/);
});

scenario("a block that always fails, or that a flaky one cuts off, is not flaky", async (p) => {
  const page = block("console lp", "$ echo a", "b") + sh("echo >> runs; [ $(wc -l < runs) != 1 ]") +
    sh("true");
  const { blocks, statuses, messages } = await repeated(p, page);
  assert.deepEqual(blocks.map(({ flaky }) => flaky), [undefined, true, undefined]);
  assert.deepEqual(statuses, ["failed", "failed", "ran"]);
  assert.match(messages, /retry=SECONDS/);
});

scenario("each run starts afresh, and none takes a result from the cache", async (p) => {
  const page = block("console lp session=s eval=on_change", "$ echo >> runs; echo $((++n))", "1");
  p.write({ "a.md": page });
  await p.build();
  assert.ok((await repeated(p, page)).ok);
  assert.equal(p.runs("runs"), 3);
});

scenario("the terminal shows each problem of a repeated run once", async (p) => {
  p.write({ "a.md": block("console lp timout=3", "$ echo a", "b") });
  const { code, stderr } = await p.lp(["test", "--repeat", "3"]);
  assert.equal(code, 1);
  assert.equal(count(stderr, "error: "), 1);
  assert.equal(count(stderr, "warning: "), 1);
});

scenario("--repeat refuses a bad count, and flags under which blocks would not run", async (p) => {
  p.write({ "a.md": sh("true") });
  for (
    const options of [{ repeat: 0 }, { repeat: 1.5 }, { repeat: 2, cached: true }, {
      repeat: 2,
      changed: true,
    }]
  ) {
    await assert.rejects(test({ ...p.optionsWith(), ...options }), {
      name: "UsageError",
      message: /--repeat/,
    });
  }
});
