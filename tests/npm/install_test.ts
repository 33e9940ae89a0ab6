import { findProgram } from "../../core/base/files/fs.ts";
import { Editor } from "../support/editor.ts";
import { commitCheckout, npmInstall, withoutDeno } from "../support/npm.ts";
import { assert, block, CHECKOUT, filesIn, isAlive, scenario, sh, until } from "../support/scenario.ts";
import { assertBuilt, PAGE } from "../support/small_site.ts";
import { smoke, SMOKE_NEEDS } from "../support/smoke_test_install.ts";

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

scenario(
  "after its first run, the command starts the bundle without Node, for as long as the install stays as it is",
  async (p) => {
    await npmInstall(p);
    p.program("node", `echo >> ${p.at("starts")}; exec ${findProgram("node", p.env)} "$@"`);
    p.write({
      "docs/a.md": sh(
        "env -0 | grep -zv '^_=' | sort -z | cksum",
        "greet",
        "grep -ac dist/bundle /proc/$PPID/cmdline",
      ),
      "docs/b.md": "`lp:named`\n\n",
      "docs/c.md": "`lp:found`\n",
      ...Object.fromEntries(
        [["named", "@lp/cli/plugin"], ["found", "../node_modules/@lp/cli/core/contract/mod.ts"]].map((
          [name, from],
        ) => [
          `lp_plugins/${name}.ts`,
          `import { BlockFailure } from "${from}"; export function run() { throw new BlockFailure("these words"); }`,
        ]),
      ),
    });
    const env = {
      "odd-name": "it's\n$1",
      "BASH_FUNC_greet%%": "() {  echo hello\n}",
      PWD: p.dir,
      SHLVL: "1",
      SHELLOPTS: "pipefail",
    };
    const seen = async (...command: string[]) => {
      const { blocks } = JSON.parse((await p.run([...command, "test", "--json"], { env })).stdout);
      return blocks.map(({ output, error }) => error ?? output);
    };
    const first = await seen(p.at(LP));
    assert.equal(p.runs("starts"), 1);
    const quick = await seen(p.at(LP));
    assert.equal(p.runs("starts"), 1);
    assert.deepEqual(quick, first);
    assert.match(quick.join("\n"), /^\d+ \d+\nhello\n1\nthese words\nthese words$/);
    assert.deepEqual(await seen(findProgram("node", Deno.env.toObject())!, p.at(LP)), quick);

    await p.bash("touch node_modules/ignore/package.json");
    assert.deepEqual(await seen(p.at(LP)), quick);
    assert.equal(p.runs("starts"), 2);
    await p.bash(`mkdir "it's moved"; mv node_modules "it's moved"; ln -s "it's moved" moved; rm starts`);
    await p.bash(`moved/${LP} --version; moved/${LP}doc --version`);
    assert.equal(p.runs("starts"), 1);

    p.edit(
      "moved/node_modules/@lp/cli/core/commands/cli/help.ts",
      "= manifest.version",
      '= "newer than the bundle"',
    );
    await p.bash("touch moved/node_modules/@lp/cli/package.json");
    assert.equal(await p.bash(`moved/${LP} --version`), "lp newer than the bundle\n");
  },
  ["npm"],
);

scenario("every mode, from a checkout", (p) => smoke(p, p.command().join(" ")), SMOKE_NEEDS);

scenario("every mode, from the tarball", async (p) => {
  withoutDeno(p);
  await npmInstall(p);
  await smoke(p, p.at(LP), { holds: "libraries" });
}, ["npm", ...SMOKE_NEEDS]);

scenario("every mode, from git", async (p) => {
  withoutDeno(p);
  await commitCheckout(p, "lp.git");
  p.write({ "package.json": "{}" });
  await p.bash(`npm install --prefer-offline --no-audit git+file://${p.at("lp.git")}`);
  assert.ok(p.has("node_modules/@lp/cli/dist/bundle/cli.js"));
  await smoke(p, p.at(LP), { isQuick: true });
}, ["npm", ...SMOKE_NEEDS]);

scenario("every mode, from deno install", async (p) => {
  await p.bash(
    `${Deno.execPath()} install --global -A --root tools --name lp --config ${CHECKOUT}/deno.json ${CHECKOUT}/cli.ts`,
  );
  await smoke(p, p.at("tools/bin/lp"));
}, SMOKE_NEEDS);

scenario(
  "a diagram's library comes from node_modules, else from the project's registry, or is one line",
  async (p) => {
    await npmInstall(p, "chartist@0.11.4");
    const registry = (await p.bash("npm config get registry")).trim();
    const asked: string[] = [];
    const own = p.host(({ url }) => (asked.push(new URL(url).pathname), new Response(null, { status: 404 })));
    Object.assign(p.env, { DENO_DIR: p.at(".deno") });
    for (const name of ["NPM_CONFIG_REGISTRY", "npm_config_registry"]) delete p.env[name];
    p.write({
      ".npmrc": `registry=${own}/\n`,
      "docs/a.md": block("js lp:chartist", 'new Chartist.Bar("_id_", {});'),
    });
    await p.bash(`${LP} build`);
    assert.deepEqual(asked, []);

    p.write({ "docs/b.md": "\n" + block("js lp:chart", "const config = {};") });
    assert.equal((await p.run([p.at(LP), "build"])).code, 1);
    assert.match(asked.join(), /chart\.js/);

    const closed = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    const offline = `registry=http://127.0.0.1:${closed.addr.port}/\n`;
    closed.close();
    p.write({ ".npmrc": offline });
    assert.match(
      (await p.run([p.at(LP), "build", "-q"])).stderr,
      /^error: .*chart\.js.*cannot be reached.*lp plugins fetch.*\n/,
    );
    assert.match(
      (await p.run([p.at(LP), "plugins", "fetch"])).stderr,
      /^error: docs\/b\.md:2: .*cannot be reached.*\n$/,
    );

    p.write({ ".npmrc": `registry=${registry}\n`, "docs/c.md": sh("echo >> ran") });
    await p.bash(`${LP} plugins fetch`);
    assert.ok(!p.has("ran"));
    p.write({ ".npmrc": offline });
    await p.bash(`${LP} build`);
  },
  ["npm"],
);

scenario(
  "a read-only install runs without Node the second time, and a damaged one gets one line",
  async (p) => {
    withoutDeno(p);
    await npmInstall(p);
    p.program("node", `echo >> ${p.at("starts")}; exec ${findProgram("node", p.env)} "$@"`);
    p.write({ "a.md": sh("echo a") });
    const lp = `bwrap --dev-bind / / --ro-bind "$PWD/node_modules" "$PWD/node_modules" ${LP}`;
    await p.bash(`${lp} test a.md; ${lp} test a.md`, { env: { DENO_DIR: p.at(".deno") } });
    assert.equal(p.runs("starts"), 1);

    for (
      const [path, message] of [
        ["ignore", /its library "ignore" is missing/],
        ["@lp/cli/plugins", /plugins" is missing/],
        ["@deno", /Cannot find Deno: the package @deno\/.* optional dependencies/],
        ["@lp/cli/npm/save_command.js", /files are missing/],
      ] as const
    ) {
      p.remove(`node_modules/${path}`);
      const { code, stderr } = await p.run([p.at(LP), "test", "a.md"], { env: { DENO_DIR: p.at(".deno") } });
      assert.equal(code, 2, path);
      assert.match(stderr, /^error: .*Install lp again.*\n$/);
      assert.match(stderr, message);
    }
  },
  ["npm", "bwrap"],
);

Deno.test("no page of the manual spells a command that could fetch an unrelated package", () => {
  const pages = [
    `${CHECKOUT}/README.md`,
    ...filesIn(`${CHECKOUT}/docs`).filter((file) => /\.mdx?$/.test(file)),
  ];
  const fetching =
    /\b((npx|bunx|uvx|dlx|npm exec|pipx run)( -y| --yes)?|(npm|yarn|bun|pipx?|pnpm|uv|tool) (install|add)( -\S+)*) (lp|lpdoc|@lp\/cli)(?![\w./-]|@file:)/;
  assert.match("npx lp build", fetching);
  assert.match("pip install lpdoc", fetching);
  const lines = pages.flatMap((page) => Deno.readTextFileSync(page).split("\n"));
  assert.deepEqual(lines.filter((line) => fetching.test(line)), []);
});

scenario("Windows and musl get one line", async (p) => {
  p.write({
    "windows.cjs": 'Object.defineProperty(process, "platform", { value: "win32" });',
    "musl.cjs": `const fs = require("fs"), read = fs.readFileSync;
      fs.readFileSync = (file, ...rest) => file === "/proc/self/maps" ? "r-xp /lib/ld-musl-x86_64.so.1" : read(file, ...rest);`,
  });
  for (const system of ["windows", "musl"]) {
    const { code, stderr } = await p.run(["node", "-r", `./${system}.cjs`, `${CHECKOUT}/npm/bin.js`, "test"]);
    assert.equal(code, 2);
    assert.match(stderr, new RegExp(`^error: .*${system}.*\\n$`, "i"));
  }
}, ["node"]);

Deno.test("every library is a dependency, or is known to be fetched on first use", () => {
  const read = (file: string) => Deno.readTextFileSync(file);
  const named = (text: string) => text.match(/(?<=["`]npm:)(?:@[\w-]+\/)?[\w.-]+@\d+\.\d+\.\d+/g) ?? [];
  const isListing = (file: string) => /\/(icon_sets|built_in_modes|validate_plugin)\.ts$/.test(file);
  const files = [...filesIn(`${CHECKOUT}/core`), ...filesIn(`${CHECKOUT}/plugins`), `${CHECKOUT}/deno.json`];
  const fetched = new Set([...files.filter(isListing).map(read).flatMap(named), "pkg@1.2.3"]);
  const needed = new Set(files.filter((file) => /\.(ts|json)$/.test(file)).map(read).flatMap(named))
    .difference(fetched);
  const { dependencies } = JSON.parse(read(`${CHECKOUT}/package.json`));
  assert.deepEqual([...needed].sort(), Object.entries(dependencies).map((entry) => entry.join("@")).sort());
});

Deno.test("both manifests name one version", () => {
  const [deno, npm] = ["deno.json", "package.json"].map((name) =>
    JSON.parse(Deno.readTextFileSync(`${CHECKOUT}/${name}`))
  );
  assert.deepEqual([npm.name, npm.version], [deno.name, deno.version]);
});

scenario("the language server, from the tarball's bundle", async (p) => {
  withoutDeno(p);
  await npmInstall(p);
  const editor = await Editor.start(p, {}, [p.at(LP)]);
  await editor.type("a.md", block("console lp silent", "$ grep -ac dist/bundle /proc/$PPID/cmdline", "0"));
  const { contents } = await editor.askAbout("a.md", "hover", { position: { line: 0, character: 15 } });
  assert.match(contents.value, /true or false/);
  assert.equal((await editor.click("a.md", "Run"))[0].message, "The actual output is: 1");
}, ["npm"]);
