import { findProgram } from "../../core/base/files/fs.ts";
import { addTarball, withoutDeno } from "../support/npm.ts";
import { assert, block, Project, scenario } from "../support/scenario.ts";
import { smoke, SMOKE_NEEDS } from "../support/smoke_test_install.ts";

interface Manager {
  /** The shell words that start it. */
  program: string;
  /** Its command that adds a tarball, and the one that installs from the lock file. */
  add: string;
  restore: string;
  /** The shell words that start the installed lp. Default: the link in `node_modules/.bin`. */
  lp?: string;
}

const npx = (name: string, command: string) => `npx --yes --prefer-offline --package ${name} -- ${command}`;
const npm = (program: string): Manager => ({
  program: `${program} --prefer-offline --no-audit --engine-strict`,
  add: "install --save-dev",
  restore: "ci",
});
const YARN_4 = npx("@yarnpkg/cli-dist@4.18.1", "yarn");

const MANAGERS: Record<string, Manager> = {
  "npm 10": npm(npx("npm@10.9.4", "npm")),
  // npm 12 needs a newer Node than lp does.
  "npm 12": npm(`PATH=$PWD/node24:$PATH ${npx("npm@12.2.3", "npm")}`),
  "pnpm": {
    program: npx("pnpm@12.30.1", "pnpm"),
    add: "add --save-dev",
    restore: "install --frozen-lockfile",
  },
  "Yarn 1": {
    program: `${npx("yarn@1.22.22", "yarn")} --prefer-offline`,
    add: "add --dev",
    restore: "install --frozen-lockfile",
  },
  "Yarn 4": {
    program: YARN_4,
    add: "add --dev",
    restore: "install --immutable",
    lp: `${YARN_4} run --top-level lp`,
  },
  "Bun": { program: "bun", add: "add --dev", restore: "install --frozen-lockfile" },
};

/** Adds lp to a new project, and then installs it again from the lock file. */
async function install(p: Project, { program, add, restore }: Manager) {
  const registry = (await p.bash("npm config get registry")).trim();
  // Yarn 4 refuses every YARN_ variable that it does not know, so the registry is set in files.
  p.write({
    "package.json": '{ "name": "user", "version": "1.0.0", "license": "MIT", "private": true }',
    ".yarnrc": `registry "${registry}"\n`,
    ...program === YARN_4 && {
      ".yarnrc.yml":
        `npmRegistryServer: "${registry}"\nenableTelemetry: false\nenableImmutableInstalls: false\n`,
      "yarn.lock": "",
    },
  });
  Deno.mkdirSync(p.at("node24"));
  Deno.symlinkSync(findProgram("node24", p.env)!, p.at("node24/node"));
  const printed = await p.bash(
    `exec 2>&1; ${program} ${add} ${await addTarball(
      p,
    )}; rm -rf node_modules .pnp.* .yarn; ${program} ${restore}`,
  );
  assert.doesNotMatch(printed, /engine|\bscripts?\b|postinstall|must be built/i);
}

// An install mostly waits for the registry, so all of them run side by side.
scenario("every mode, from each package manager and then from its lock file", async () => {
  await using stack = new AsyncDisposableStack();
  const projects = Object.entries(MANAGERS).map(([name, manager]) => ({
    name,
    manager,
    p: stack.use(new Project()),
  }));
  const failures: string[] = [];
  let smoking = Promise.resolve();
  await Promise.all(projects.map(async ({ name, manager, p }) => {
    const fail = (error: Error) => void failures.push(`${name}: ${error.stack}`);
    const test = async () => {
      withoutDeno(p);
      const { lp = p.at("node_modules/.bin/lp") } = manager;
      assert.match(await p.bash(`${lp}doc --version`), /^lp \d/);
      await smoke(p, lp, { holds: "libraries", isQuick: name !== "pnpm" });
      if (name !== "Yarn 4") return;
      assert.ok(p.has(".pnp.cjs"));
      p.write({
        "use.mjs": 'import { test } from "@lp/cli"; console.log((await test({ paths: ["a.md"] })).ok);',
        "a.md": block("console lp sandbox", "$ echo a", "a"),
      });
      assert.equal(await p.bash(`${YARN_4} node use.mjs`), "true\n");
    };
    await install(p, manager).then(() => smoking = smoking.then(test).catch(fail), fail);
  }));
  assert.ok(!failures.length, failures.join("\n\n"));
}, ["npm", "node24", "bun", ...SMOKE_NEEDS]);
