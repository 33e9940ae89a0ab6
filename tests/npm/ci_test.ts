import { dump, load } from "js-yaml";
import { filesShownIn } from "../support/manual.ts";
import { commitCheckout, withoutDeno } from "../support/npm.ts";
import { assert, block, CHECKOUT, scenario, sh } from "../support/scenario.ts";

const WORKFLOW = ".github/workflows/docs.yml";
const HOOKS = ".pre-commit-config.yaml";
const shown = filesShownIn("ci.md");
const ACTION = load(Deno.readTextFileSync(`${CHECKOUT}/action.yml`));

/** The script of one of the action's steps. */
const scriptOf = (step: string): string => ACTION.runs.steps.find(({ name }) => name === step).run;

scenario("actionlint accepts the manual's workflow, and knows the action's inputs", async (p) => {
  p.write({
    "lp/action.yml": p.read(`${CHECKOUT}/action.yml`),
    [WORKFLOW]: shown[WORKFLOW].replace("OWNER/lp@REF", "./lp"),
  });
  await p.bash("git init -q; actionlint");
  p.edit(WORKFLOW, "command:", "comand:");
  assert.match((await p.run(["actionlint"])).stdout, /"comand" is not defined/);
}, ["actionlint", "git"]);

scenario("the action's steps install lp, and annotate a failure", async (p) => {
  withoutDeno(p);
  p.write({
    "temp/path": "",
    "docs/a.md": sh("true"),
    "docs/$b.md": "\n" + block("bash lp asserts=no", "echo yes"),
  });
  const env = {
    GITHUB_ACTIONS: "true",
    GITHUB_ACTION_PATH: CHECKOUT,
    RUNNER_TEMP: p.at("temp"),
    GITHUB_PATH: p.at("temp/path"),
  };
  await p.bash(scriptOf("Install lp"), { env });
  const PATH = `${p.read("temp/path").trim()}:${p.env.PATH}`;
  const step = (WORDS: string) =>
    p.run(["bash", "-eo", "pipefail", "-c", scriptOf("Run lp")], { env: { ...env, PATH, WORDS } });
  assert.equal((await step("test --strict\n  docs/a.md\n")).code, 0);
  const { code, stdout, stderr } = await step("test docs/$b.md");
  assert.equal(code, 1);
  assert.match(stdout + stderr, /^::error file=docs\/\$b\.md,line=[23]/m);

  const ofJob = (run: string) => ({
    ...env,
    XDG_CACHE_HOME: p.at("cache"),
    GITHUB_OUTPUT: p.at(`output-${run}`),
    GITHUB_RUN_ID: run,
    GITHUB_RUN_ATTEMPT: "1",
  });
  const job = async (run: string) => {
    await p.bash("rm -r temp; mkdir temp");
    await p.bash(scriptOf("Install lp"), { env: ofJob(run) });
    await p.bash(scriptOf("Name the records of --changed"), { env: { ...ofJob(run), USE: "docs" } });
    const PATH = `${p.read("temp/path").trim()}:${p.env.PATH}`;
    const report = await p.bash(scriptOf("Run lp"), {
      env: { ...ofJob(run), PATH, WORDS: "test --changed --json docs/a.md" },
    });
    const outputs = Object.fromEntries(
      p.read(`output-${run}`).trim().split("\n").map((line) => line.split("=")),
    );
    return { ...outputs, status: JSON.parse(report).blocks[0].status };
  };
  const [first, second] = [await job("1"), await job("2")];
  assert.equal(second.status, "cached");
  assert.equal(p.list(first.path).length, 1);
  assert.notEqual(second.key, first.key);
  assert.ok(first.key.startsWith(second.prefix));
}, ["npm"]);

scenario("actionlint accepts the action's own steps", async (p) => {
  // actionlint does not read the steps of an action, so they are put into a workflow with the same inputs.
  const inputs = Object.fromEntries(Object.keys(ACTION.inputs).map((name) => [name, { type: "string" }]));
  const job = { "runs-on": "ubuntu-latest", strategy: { matrix: { part: [1] } }, steps: ACTION.runs.steps };
  p.write({ [WORKFLOW]: dump({ on: { workflow_call: { inputs } }, jobs: { job } }) });
  await p.bash("git init -q; actionlint");
}, ["actionlint", "git"]);

scenario("the action sets up a sandbox only if the command or a page needs one", async (p) => {
  p.program("bwrap", "exit 1");
  p.program("sudo", 'echo "$@"');
  const changesSystem = async (WORDS: string, files = {}, RUNNER_ENVIRONMENT = "github-hosted") => {
    await p.bash("rm -rf work");
    p.write({ "work/prose.md": "Play in the sandbox.", ...files });
    const output = await p.bash(scriptOf("Set up the sandbox"), {
      cwd: "work",
      env: { WORDS, RUNNER_ENVIRONMENT },
    });
    return output.includes("sysctl");
  };
  const page = { "work/a.md": "<!-- lp:page sandbox -->" };
  assert.ok(!await changesSystem("test"));
  assert.ok(await changesSystem("test\n--sandbox"));
  assert.ok(await changesSystem("adopt"));
  assert.ok(await changesSystem("test", page));
  assert.ok(await changesSystem("test", { "work/a.md": block("bash lp sandbox", "true") }));
  assert.ok(await changesSystem("test", { "work/lp.yml": "defaults: { sandbox: true }" }));
  assert.ok(!await changesSystem("test --no-sandbox", page));
  assert.ok(!await changesSystem("test --sandbox", {}, "self-hosted"));
});

scenario("pre-commit installs the hooks, which test and update pages", async (p) => {
  withoutDeno(p);
  const rev = await commitCheckout(p, ".lp.git");
  Object.assign(p.env, { PRE_COMMIT_HOME: p.at(".hooks"), npm_config_prefer_offline: "true" });
  p.write({
    [HOOKS]: shown[HOOKS].replace(/https:\S+/, p.at(".lp.git")).replace("REF", rev) +
      "default_language_version: { node: system }\n",
    "README.md": sh("echo $((6 * 7))"),
    "docs/a.mdx": block("bash lp asserts=no", "echo yes"),
  });
  await p.bash(`git init -q; git add README.md docs ${HOOKS}`);
  const { code, stdout } = await p.run(["pre-commit", "run"]);
  assert.equal(code, 1, stdout);
  assert.match(stdout, /docs\/a\.mdx:[12]/);
  assert.match(p.read("README.md"), /^42$/m);
  p.edit("docs/a.mdx", "=no", "=yes");
  await p.bash("git add README.md docs; pre-commit run");
}, ["pre-commit", "npm", "git"]);
