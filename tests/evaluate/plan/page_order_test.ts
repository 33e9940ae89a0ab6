import { assert, block, scenario, sh } from "../../support/scenario.ts";

const note = (name: string, header = "") => block(`bash lp ${header}`, `printf ${name} >> order`);

scenario("pages run side by side, up to --jobs", async (p) => {
  const meet = (me: string, you: string) =>
    block("bash lp timeout=1", `touch ${me}; until [ -f ${you} ]; do sleep 0.01; done`);
  p.write({ "docs/a.md": meet("a", "b"), "docs/b.md": meet("b", "a") });
  assert.deepEqual((await p.test({ jobs: 1 })).statuses, ["failed", "ran"]);
  for (const file of "ab") p.remove(file);
  p.write({
    "docs/a.md": p.read("docs/a.md").replace("=1", "=30"),
    "docs/b.md": p.read("docs/b.md").replace("=1", "=30"),
  });
  assert.deepEqual((await p.test()).statuses, ["ran", "ran"]);
});

scenario("a lane follows the navigation, and after= comes first", async (p) => {
  p.write({
    "lp.yml": "nav: [c.md, {Part: [b.md, a.md]}]",
    "docs/a.md": note("a", "session=s"),
    "docs/b.md": note("b", "session=s") + note("B", "session=t"),
    "docs/c.md": "`lp:page after=sub/d.md`\n" + note("c", "session=t"),
    "docs/sub/d.md": sh("sleep 0.2") + note("d"),
  });
  const { blocks } = await p.test();
  assert.deepEqual([p.read("order"), blocks.map(({ page }) => page.at(-4)).join("")], ["dcbBa", "cbbadd"]);
});

scenario("after= mistakes are errors", async (p) => {
  p.write({ "docs/a.md": "`lp:page after=index.md`\n" + note("a") });
  await p.refuse(
    "\n`lp:page after=['a.md']`\n" + note("i"),
    /index\.md:2: .*cycle: docs\/a\.md -> docs\/index\.md -> docs\/a\.md/,
  );
  await p.refuse("`lp:page after=nope.md`\n", /Cannot run after "nope.md"/);
  assert.ok(!p.has("order"));
});

scenario("a failure skips the rest of its lane; others go on, unless --fail-fast", async (p) => {
  p.write({
    "docs/a.md": block("bash lp session=s asserts=x", "true"),
    "docs/b.md": note("b", "session=s"),
    "docs/c.md": note("c"),
  });
  assert.deepEqual((await p.test()).statuses, ["failed", "skipped", "ran"]);
  assert.deepEqual((await p.test({ failFast: true, jobs: 1 })).statuses, ["failed", "skipped", "skipped"]);
});

scenario("a mistyped mode fails before its page runs", async (p) => {
  const { statuses } = await p.refuse(
    note("a") + "`lp:bsah`",
    /:5: Unknown mode "bsah". Did you mean "bash"/,
  );
  assert.deepEqual([statuses, p.has("order")], [["skipped", "failed"], false]);
  assert.ok((await p.test({ cached: true })).ok);
});

scenario(
  "shards are disjoint and complete, keep linked pages together, and add up to the site",
  async (p) => {
    for (const name of "abcde") {
      p.write({
        [`docs/${name}.md`]: note(name, "ae".includes(name) ? "session=s" : ""),
      });
    }
    p.write({ "docs/f.md": note("f", "after=b.md") });
    const parts = [];
    for (const index of [1, 2, 3]) {
      parts.push(
        (await p.build({ shard: { index, count: 3 } })).blocks.map(({ page }) => page[5]).join(""),
      );
    }
    assert.deepEqual(parts, ["ae", "bf", "cd"]);
    assert.deepEqual((await p.build({ shard: { index: 9, count: 9 } })).blocks, []);
    assert.deepEqual((await p.build({ cached: true, strict: true })).statuses, Array(6).fill("cached"));
  },
);
