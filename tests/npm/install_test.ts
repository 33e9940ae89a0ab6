import { npmInstall, withoutDeno } from "../support/npm.ts";
import { assert, block, CHECKOUT, isAlive, scenario, sh, until } from "../support/scenario.ts";
import { assertBuilt, PAGE } from "../support/small_site.ts";

const LP = "node_modules/.bin/lp";

scenario("from the tarball, with no Deno installed: the command and the Node API", async (p) => {
  withoutDeno(p);
  await npmInstall(p, "typescript@5.9.3", "@types/node@20.19.0");
  p.write({ "docs/index.md": PAGE });
  await p.bash(`${LP} build && ${LP} task docs`);
  assertBuilt(p);
  assert.equal((await p.run([p.at(LP), "biuld"])).code, 2);
  p.write({ "script.md": block("ts lp:ts asserts=42", "console.log(6 * 7);") });
  await p.bash(`${LP} test script.md`);

  p.write({ "slow.md": sh("sleep 60 & echo $! > pid; wait") });
  const { child, done } = p.spawn([p.at(LP), "test", "slow.md"]);
  await until("the block", () => p.runs("pid"));
  child.kill("SIGTERM");
  assert.deepEqual([(await done).code, isAlive(p.read("pid"))], [130, false]);

  p.write({
    "use.ts": `import { build, evaluate, test, UsageError } from "@lp/cli";
      const events: string[] = [];
      const { blocks } = await test({ onEvent: (event) => events.push(event.type) });
      const stop = new AbortController();
      const cut = await test({ paths: ["slow.md"], signal: stop.signal, onEvent: ({ type }) => type === "block-start" && stop.abort() });
      const refused = await build({ paths: ["nope"] }).catch((error) => error instanceof UsageError);
      // @ts-expect-error: the options are typed
      void (() => build({ jobs: "two" }));
      console.log(JSON.stringify([blocks[0].output, events[0], cut.ok, refused, (await evaluate("\`lp:bash body='echo a' hide_cmd\`")).markdown]));`,
  });
  const printed = await p.bash(
    "node_modules/.bin/tsc --strict --module nodenext --target es2022 use.ts && node use.js",
  );
  assert.deepEqual(JSON.parse(printed), ["42", "start", false, true, "```text\na\n```"]);
}, ["npm", "python3"]);

scenario("from git, with no Deno installed", async (p) => {
  withoutDeno(p);
  // A commit of the files as they are now, so that the test does not depend on what the checkout has committed.
  await p.bash(
    `git init -q --bare lp.git; export GIT_DIR=$PWD/lp.git GIT_WORK_TREE=${CHECKOUT}; git add -A; git -c user.name=t -c user.email=t@example.org commit -qm all`,
  );
  p.write({ "package.json": "{}", "docs/index.md": PAGE });
  await p.bash(`npm install --prefer-offline --no-audit git+file://${p.at("lp.git")} && ${LP} build`);
  assertBuilt(p);
}, ["npm", "git", "python3"]);

Deno.test("both manifests name one version", () => {
  const [deno, npm] = ["deno.json", "package.json"].map((name) =>
    JSON.parse(Deno.readTextFileSync(`${CHECKOUT}/${name}`))
  );
  assert.deepEqual([npm.name, npm.version], [deno.name, deno.version]);
});
