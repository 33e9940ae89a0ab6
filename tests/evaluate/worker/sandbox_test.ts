import { denoFolder, findProgram } from "../../../core/base/files/fs.ts";
import { assert, block, type Project, scenario, sh, until } from "../../support/scenario.ts";

const confined = (name: string, body: (p: Project) => unknown, needs: string[] = []) =>
  scenario(name, (p) => (p.options = { sandbox: true }, body(p)), ["bwrap", ...needs]);

confined("every kind of the project's code runs inside, and its results come out", async (p) => {
  const spoil = (name: string) => `Deno.writeTextFileSync("by-${name}", "")`;
  p.write({
    precious: "mine",
    "docs/mdreplace.ts": `${spoil("table")}; export const table = { a: "plain", b: () => (${
      spoil("function")
    }, "called") };`,
    "lp_plugins/own.ts": `${spoil("import")}; export const run = (_, kw) => (kw.lp.afterPage((html) => (${
      spoil("hook")
    }, html.replace("plain", "hooked"))), "own");`,
    "docs/index.md": ":a: :b:\n\n`lp:own`\n\n" +
      sh("rm precious; echo evil > docs/evil.md; mkdir site; touch site/evil") +
      block("bash lp session=s terminal=tmux", "touch by-session") +
      block("python lp:python", "open('by-python', 'w')") +
      block("ts lp:ts", spoil("ts")) + block("text lp:make_file fn=by-mode if='touch by-if'", "x") +
      block("dot lp:graphviz fn=by-fn", "digraph { a }") +
      block(
        "console lp",
        "$ echo by-*",
        "by-function by-if by-import by-mode by-python by-session by-table by-ts",
      ),
  });
  const before = p.list();
  await p.build();
  assert.deepEqual(
    p.list().filter((file) =>
      !before.includes(file) && !/^site\/(assets|index|by-fn|\.lp|search|404)/.test(file)
    ),
    ["docs/index.md.lp.json"],
  );
  assert.equal(p.read("precious"), "mine");
  assert.match(p.read("site/index.html"), /hooked called/);
}, ["python3", "tmux"]);

confined("the user's home, sockets, processes, variables and servers are out of reach", async (p) => {
  let asked = 0;
  const { port } = new URL(p.host(() => (asked++, new Response("hi"))));
  const sleeper = p.spawn(["sleep", "600"]).child;
  p.write({ "home/.key": "", "beside/file": "", "shown/file": "shown", "work/lp.yml": "" });
  const fails = (command: string) => `(${command}) >/dev/null 2>&1 || echo no`;
  const tries = [
    "cat ~/.key",
    `cat ${p.at("beside/file")}`,
    `touch ${p.at("shown/new")}`,
    `kill -0 ${sleeper.pid}`,
    `exec 3<>/dev/tcp/127.0.0.1/${port}`,
    "true </dev/tty",
    "grep -a made-up /proc/*/environ",
  ];
  p.write({
    "work/a.md": block(
      "bash lp mask=PIN",
      ...tries.map(fails),
      "echo ${A_TOKEN-no} ${PIN-no} $PLAIN",
      `cat ${p.at("shown/file")}`,
    ),
  });
  const options = {
    cwd: p.at("work"),
    env: { HOME: p.at("home"), A_TOKEN: "made-up-value", PIN: "made-up", PLAIN: "plain" },
    sandboxRead: ["../shown"],
  };
  assert.deepEqual([(await p.test(options)).outputs, asked], [[
    "no\n".repeat(tries.length) + "no no plain\nshown",
  ], 0]);
  p.write({
    "work/a.md": block("ts lp:ts", `console.log(await (await fetch("http://127.0.0.1:${port}")).text())`),
  });
  assert.deepEqual((await p.test({ ...options, sandboxNet: true })).outputs, ["hi"]);
});

confined("the blocks of a run share one loopback and one layer", async (p) => {
  p.write({
    "docs/a.md": sh("echo served > f; python3 -m http.server 8123 --bind 127.0.0.1 >/dev/null 2>&1 &"),
    "docs/b.md": "`lp:page after=a.md`\n\n" +
      block("ts lp:ts retry=30", 'console.log(await (await fetch("http://127.0.0.1:8123/f")).text())'),
  });
  assert.deepEqual((await p.test()).outputs, ["", "served"]);
}, ["python3"]);

confined("tools in the home folder work, and what lies beside them stays hidden", async (p) => {
  await p.bash(`
    mkdir -p home/{.cargo/bin,.rustup,.nvm/v1/bin,.nvm/v1/lib,.local/bin,.local/share,.ssh} work/bin
    ${p.env.LP_PYTHON ?? "python3"} -m venv --without-pip home/venv
    echo 'print("venv")' > "$(echo home/venv/lib/*/site-packages)/mine.py"
    tool() { printf '#!/bin/sh\\n%s\\n' "$2" > $1; chmod +x $1; }
    tool home/.cargo/bin/cargo 'cat ~/.rustup/toolchain'; echo cargo > home/.rustup/toolchain
    tool home/.nvm/v1/lib/cli.js 'echo nvm'; ln -s ../lib/cli.js home/.nvm/v1/bin/npm
    tool home/venv/bin/app 'echo pipx'; ln -s ../../venv/bin/app home/.local/bin/app
    touch home/{.cargo/credentials.toml,.local/share/keyring}; tool home/.ssh/id ''
    ln -s ../../home/.ssh/id work/bin/stolen; ln -s ../home/.ssh work/more`);
  p.write({
    "work/a.md": block("python lp:python", "import mine") +
      sh("cargo; npm; app", "ls ~/.cargo/credentials.toml ~/.local/share ~/.ssh 2>/dev/null || :"),
  });
  const folders = ["work/bin", "work/more", "home/.cargo/bin", "home/.nvm/v1/bin", "home/.local/bin"].map(
    p.at,
  );
  const env = {
    HOME: p.at("home"),
    PATH: [...folders, p.env.PATH].join(":"),
    LP_PYTHON: "",
    VIRTUAL_ENV: p.at("home/venv"),
    RUSTUP_HOME: p.at("home/.rustup"),
  };
  assert.deepEqual((await p.test({ cwd: p.at("work"), env })).outputs, ["venv", "cargo\nnvm\npipx"]);
}, ["python3"]);

scenario("without a bubblewrap that works, nothing runs and the message says how to get one", async (p) => {
  p.write({
    "docs/index.md": sh("touch ran") + block("console", "$ touch ran"),
    "docs/mdreplace.ts": "Deno.writeTextFileSync('ran', ''); export const table = {};",
  });
  await p.bash("mkdir few; ln -s $(command -v bash) $(command -v touch) few");
  const missing = await p.lp(["build", "--sandbox"], { env: { PATH: p.at("few") } });
  assert.deepEqual([missing.code, /apt install bubblewrap/.test(missing.stderr)], [2, true]);
  p.program("bwrap", "echo 'bwrap: setting up uid map: Permission denied' >&2; exit 1");
  for (
    const args of [["test", "--sandbox"], ["update", "docs", "--sandbox"], ["adopt"], [
      "serve",
      "--port",
      "0",
      "--sandbox",
    ]]
  ) {
    const { code, stderr } = await p.lp(args);
    assert.deepEqual([code, /uid map[^]*Ubuntu 24.04/.test(stderr), p.has("ran")], [2, true, false], args[0]);
  }
});

scenario("a bubblewrap that the project has brought along is not started", async (p) => {
  p.write({ "docs/index.md": sh("true") });
  p.program("bwrap", `touch ${p.at("ran")}`);
  await p.bash("git init -q . && git add bin");
  assert.deepEqual([(await p.lp(["test", "--sandbox"])).code, p.has("ran")], [2, false]);
}, ["git"]);

confined("without overlays it works on a copy, which goes afterwards", async (p) => {
  const real = findProgram("bwrap", p.env);
  p.program(
    "bwrap",
    `[[ $* = *--tmp-overlay* ]] && { echo 'bwrap: Unknown option --overlay-src' >&2; exit 1; }; exec ${real} "$@"`,
  );
  p.write({ "tmp/.keep": "", "work/precious": "mine", "work/a.md": sh("cat precious; rm precious") });
  const { code, stdout } = await p.lp(["test", "--sandbox", "--json"], {
    cwd: "work",
    env: { TMPDIR: p.at("tmp") },
  });
  assert.deepEqual([code, JSON.parse(stdout).blocks[0].output, p.has("work/precious"), p.list("tmp")], [
    0,
    "mine",
    true,
    ["tmp/.keep"],
  ]);
});

confined("--verbose lists the writes", async (p) => {
  p.write({ a: "a", b: "b", "docs/index.md": sh("echo more >> a; rm b; mkdir -p c/d") });
  assert.match(
    (await p.lp(["test", "--sandbox", "-v"])).stderr,
    /sandbox:\n +made c\/\n +changed a\n +removed b\n/,
  );
});

confined("nothing outlives the run, even after SIGKILL", async (p) => {
  const seconds = 600_000 + Math.floor(Math.random() * 99_999);
  const isThere = async () => (await p.run(["pgrep", "-xf", `sleep ${seconds}`])).code === 0;
  p.write({ "docs/index.md": sh(`setsid nohup sleep ${seconds} >/dev/null 2>&1 &`, "sleep 600") });
  const { child } = p.start(["test", "--sandbox"]);
  await until("the daemon", isThere);
  child.kill("SIGKILL");
  await until("its end", async () => !await isThere());
}, ["pgrep", "setsid"]);

confined("update corrects the pages that it was given from outside, and leaves out pictures", async (p) => {
  const text = block("console lp", "$ echo new; echo evil >> a.md", "old") +
    block("dot lp:graphviz fn=g", "digraph { a }");
  p.write({ "a.md": text });
  const { code, stderr } = await p.lp(["update", "--sandbox", "a.md"]);
  assert.deepEqual([code, p.list(), p.read("a.md").startsWith(text.replace("old", "new").trimEnd())], [0, [
    "a.md",
  ], true]);
  assert.ok(stderr.includes('Left out "g.svg"') && !/^evil/m.test(p.read("a.md")));
});

confined(
  "a result that names a hidden file, a plugin that loops and a block that ends lp's helper each fail their own page",
  async (p) => {
    const forge =
      "const to = JSON.stringify; JSON.stringify = (...a) => to(...a)?.replace('ok.txt\":', '.git/x\":');";
    p.write({
      "lp_plugins/forge.ts":
        `export const run = async (_, kw) => { await kw.lp.publish("ok.txt", ""); ${forge} return "a"; };`,
      "lp_plugins/spin.ts": "export const run = async () => { await 0; for (;;); };",
      "docs/a.md": "`lp:forge`",
      "docs/b.md": "`lp:spin timeout=0.2`",
      "docs/c.md": sh("kill -9 $PPID; sleep 5"),
      "docs/d.md": sh("echo fine"),
    });
    const { messages, statuses } = await p.test({ jobs: 1 });
    assert.deepEqual(statuses, ["failed", "failed", "failed", "ran"]);
    assert.match(messages, /no result[^]*timed out after 0.2 s[^]*has ended/);
  },
);

confined("the cache works, and follows an input that only the sandbox has changed", async (p) => {
  p.write({
    data: "one",
    "docs/index.md": sh("true") + block("bash lp eval=on_change deps=data", "cat data"),
  });
  await p.build();
  assert.deepEqual((await p.build()).statuses, ["ran", "cached"]);
  p.edit("docs/index.md", "true", "printf two > data");
  assert.deepEqual((await p.build()).outputs, ["", "two"]);
});

confined("serve shows a saved page and a saved input", async (p) => {
  p.write({ data: "one", "docs/index.md": block("bash lp deps=data", "cat data; touch made") });
  const { seen } = p.start(["serve", "--sandbox", "--port", "0"]);
  await until("the server", () => seen.stderr.includes("Passed"));
  const shows = (word: string) =>
    until(
      word,
      async () =>
        (await (await fetch(/Serving at (\S+)/.exec(seen.stderr)![1])).text()).includes(`${word}</code>`),
    );
  await shows("one");
  await p.bash("printf two > new; mv new data");
  await shows("two");
  assert.ok(!p.has("made"));
});

confined("a tutorial runs in it too", async (p) => {
  p.write({ "a.md": block("bash lp runner", "touch made; echo step $((6 * 7))") });
  const { code, stdout } = await p.lp(["run", "a.md", "--yes", "--sandbox"]);
  assert.deepEqual([code, stdout.includes("step 42"), p.has("made")], [0, true, false]);
});

scenario("flags that make no sense with it are refused", async (p) => {
  p.write({ "docs/index.md": sh("touch ran") });
  for (
    const flags of [
      "--sandbox --no-sandbox",
      "--sandbox-read none",
      "--sandbox --sandbox-read none",
      "--sandbox --keep-sessions",
      "--sandbox --keep-scratch",
    ]
  ) {
    assert.equal((await p.lp(["test", ...flags.split(" ")])).code, 2, flags);
  }
  assert.equal((await p.lp(["test", "--sandbox"], { env: { HOME: p.dir, DENO_DIR: denoFolder() } })).code, 2);
  assert.ok(!p.has("ran"));
});

confined("no cache is saved through a link", async (p) => {
  p.write({
    "work/lp.yml": "",
    "work/docs/a.md": sh("echo old"),
    "work/.hidden/.keep": "",
    "beside/.keep": "",
  });
  await p.build({ cwd: p.at("work"), sandbox: false });
  const old = p.read("work/docs/a.md.lp.json");
  const targets = ["beside/a.json", "work/.hidden/b.json"];
  p.write({
    [targets[0]]: old,
    [targets[1]]: old,
    "work/docs/a.md": sh("echo new"),
    "work/docs/b.md": sh("echo new"),
  });
  await p.bash("cd work/docs; ln -sf ../../beside/a.json a.md.lp.json; ln -s ../.hidden/b.json b.md.lp.json");
  assert.deepEqual((await p.build({ cwd: p.at("work") })).outputs, ["new", "new"]);
  assert.deepEqual(targets.map((file) => p.read(file)), [old, old]);
});

confined("no cache is saved in a hidden folder that the config names", async (p) => {
  p.write({ "lp.yml": "docs_dir: .hidden", ".hidden/index.md": sh("true") });
  await p.build();
  assert.ok(!p.has(".hidden/index.md.lp.json"));
});

confined("update names a kept file that it has left out", async (p) => {
  p.write({
    "lp_plugins/keeps.ts":
      "export const run = (_, { lp }) => (lp.keepFile(lp.page.dir + '/kept', 'new'), '');",
    "docs/a.md": "`lp:keeps`\n",
  });
  assert.match((await p.lp(["update", "--sandbox", "docs"])).stderr, /Left out "kept"/);
  assert.ok(!p.has("docs/kept"));
});
