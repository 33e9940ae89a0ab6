import { assert, block, isAlive, scenario, sh, until } from "../../support/scenario.ts";

scenario("what was asked for and cannot be written is no success", async (p) => {
  p.write({ "docs/index.md": sh("echo a") });
  const lp = p.command().join(" ");
  for (
    const args of [
      "test --json",
      "cache list",
      "plugins list",
      "--version",
      "task --show-make",
      "test --junit /dev/full",
      "test --junit docs",
    ]
  ) {
    assert.notEqual((await p.run(["bash", "-c", `${lp} ${args} >/dev/full`])).code, 0, args);
  }
  assert.equal((await p.run(["bash", "-c", `${lp} test --json >/dev/full 2>&1`])).code, 1);
  assert.equal((await p.run(["bash", "-c", `${lp} test 2>/dev/full`])).code, 0);
});

for (
  const stray of [
    "Promise.reject(new Error('stray'))",
    "queueMicrotask(() => { throw new Error('stray'); })",
    "process.exit(0)",
    "close()",
  ]
) {
  scenario(`a plugin's ${stray} is no success`, async (p) => {
    p.write({
      "lp_plugins/a.ts": `export const run = () => { ${stray}; return "a"; };`,
      "docs/index.md": "`lp:a`\n" + sh("sleep 0.1"),
    });
    const { code, stdout } = await p.lp(["test", "--json"]);
    assert.deepEqual([code, stdout && JSON.parse(stdout).ok || false], [1, false]);
  });
}

const MARK = "Deno.writeTextFileSync('began', '')";
const LOOPS = {
  "at once": `export const run = () => { ${MARK}; for (;;); };`,
  "after a pause":
    `export const run = async () => { await new Promise((r) => setTimeout(r, 5)); ${MARK}; for (;;); };`,
  "on promises": `export const run = async () => { ${MARK}; for (;;) await 0; };`,
  "as it is loaded": `${MARK}; for (;;); export const run = "cmd";`,
};

for (const [name, source] of Object.entries(LOOPS)) {
  for (const by of ["timeout", "Ctrl-C"]) {
    scenario(`${by} ends a plugin that loops ${name}, and the run's processes`, async (p) => {
      const spin = block(`text lp:spin ${by === "timeout" ? "timeout=1" : ""}`, "x");
      p.write({ "lp_plugins/spin.ts": source, "docs/index.md": sh("sleep 600 & echo $! > pid") + spin });
      const { child, done } = p.start(["test", "--json"]);
      await until("the loop", () => p.has("began"));
      if (by === "Ctrl-C") child.kill("SIGINT");
      const { code, stdout, stderr } = await done;
      assert.deepEqual([code, JSON.parse(stdout).ok, isAlive(p.read("pid"))], [
        by === "timeout" ? 1 : 130,
        false,
        false,
      ]);
      assert.match(stderr, by === "timeout" ? /index.md:5: timed out after 1 s/ : /index.md:5: interrupted/);
    });
  }
}
