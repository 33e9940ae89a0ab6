import { assert, block, scenario } from "../support/scenario.ts";

const BOTH = "echo out; echo oops >&2";
/** A header, and a body that writes to both streams: the second by way of a child, where it can. */
const SAMPLES = [
  ["bash lp", BOTH],
  ["bash lp session=s", BOTH],
  ["sh lp:exec", BOTH],
  ["python lp:python session=s", "import os; print('out'); os.system('echo oops >&2')"],
  [
    "ts lp:ts session=s",
    `console.log('out'); new Deno.Command('sh', { args: ['-c', 'echo oops >&2'], stderr: 'inherit' }).outputSync();`,
  ],
];

for (const [header, body] of SAMPLES) {
  scenario(`stderr is dropped or forbidden in ${header}`, async (p) => {
    const page = ["stderr=hide", "", "stderr=fail"].map((setting) => block(`${header} ${setting}`, body))
      .join("");
    const { outputs } = await p.refuse(
      page,
      /^docs\/index\.md:(9|10): wrote to stderr \(stderr=fail\): oops$/,
    );
    assert.deepEqual(outputs.slice(0, 2), ["out", "out\noops"]);
  }, ["python3"]);
}

scenario("stderr works for one statement, in transcripts and as a page's default", async (p) => {
  await p.expect(
    "`lp:page stderr=fail`\n\n" + block("bash lp", "cd docs", "ls", `${BOTH} # lp: stderr=hide`) +
      block("console lp stderr=hide", `$ ${BOTH}`, "out") + block("bash lp stderr=show", BOTH) +
      block("mermaid lp:column", ""),
    ["index.md\nout", "out", "out\noops", /^/],
  );
  await p.refuse(
    block("pycon lp stderr=fail", ">>> import sys; print(1, file=sys.stderr)"),
    /index\.md:2: wrote to stderr/,
  );
  await p.refuse(block("ts lp:ts", "console.error(1); // lp: stderr=fail"), /wrote to stderr/);
  await p.refuse("`lp:show_file fn=docs/index.md stderr=fail`\n", /Cannot check stderr=fail/);
}, ["python3"]);

scenario("stderr is part of the cache key only where it takes effect", async (p) => {
  await p.html(block("bash lp eval=on_change", BOTH));
  p.edit("docs/index.md", "on_change", "on_change stderr=mine");
  assert.deepEqual((await p.build()).statuses, ["cached"]);
  p.edit("docs/index.md", "mine", "hide");
  assert.deepEqual((await p.build()).outputs, ["out"]);
});
