import { load } from "js-yaml";
import { filesShownIn } from "../support/manual.ts";
import { commitCheckout, withoutDeno } from "../support/npm.ts";
import { assert, block, CHECKOUT, scenario, sh } from "../support/scenario.ts";

const WORKFLOW = ".github/workflows/docs.yml";
const HOOKS = ".pre-commit-config.yaml";
const shown = filesShownIn("ci.md");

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
  const { runs: { steps: [install, run] } } = load(p.read(`${CHECKOUT}/action.yml`));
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
  await p.bash(install.run, { env });
  const PATH = `${p.read("temp/path").trim()}:${p.env.PATH}`;
  const step = (WORDS: string) =>
    p.run(["bash", "-eo", "pipefail", "-c", run.run], { env: { ...env, PATH, WORDS } });
  assert.equal((await step("test --strict\n  docs/a.md\n")).code, 0);
  const { code, stdout, stderr } = await step("test docs/$b.md");
  assert.equal(code, 1);
  assert.match(stdout + stderr, /^::error file=docs\/\$b\.md,line=[23]/m);
}, ["npm"]);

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
