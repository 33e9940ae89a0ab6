import { denoFolder } from "../../../core/base/files/fs.ts";
import { evaluate, update } from "../../../mod.ts";
import { assert, block, type Project, scenario, sh, until } from "../../support/scenario.ts";
import { Host } from "../../../core/commands/bridge/site_generator_adapter_api.ts";

const PAGE_LINE = "<!-- lp:page sandbox -->\n\n";
const transcript = (header: string, ...lines: string[]) => block(`console lp ${header}`.trim(), ...lines);
const breakBubblewrap = (p: Project) => p.program("bwrap", "exit 1");

/** A scenario that must hold in bubblewrap, and on the copy that `--no-sandbox` makes. */
function inBoth(name: string, body: (p: Project, flags: string[]) => unknown, needs: string[] = []) {
  scenario(`sandbox: ${name}`, (p) => body(p, []), ["bwrap", ...needs]);
  scenario(`--no-sandbox: ${name}`, (p) => {
    breakBubblewrap(p);
    p.options = { noSandbox: true };
    return body(p, ["--no-sandbox"]);
  }, needs);
}

inBoth("a block, a page, the config and a cram file keep their writes from the project", async (p) => {
  p.write({
    "docs/block.md": block("bash lp sandbox", "touch by-block") + sh("touch outside"),
    "docs/page.md": PAGE_LINE + sh("touch by-page") + block("bash lp sandbox=false", "touch released"),
  });
  await p.build();
  p.write({
    "lp.yml": "defaults: { sandbox: true }",
    "a.md": sh("touch by-config"),
    "a.t": "  $ touch ${TESTDIR:?}/by-cram\n",
  });
  const { statuses, messages } = await p.test({ paths: ["a.md", "a.t"] });
  assert.deepEqual(statuses, ["ran", "ran"], messages);
  assert.deepEqual(p.list().filter((file) => /^(by-|outside|released)/.test(file)), ["outside", "released"]);
});

inBoth("plugins, hooks, pre, post, if and every mode run inside", async (p) => {
  const write = (name: string) => `Deno.writeTextFileSync("by-${name}", "")`;
  p.write({
    "lp_plugins/own.ts": `${write("import")}; export const run = (_, kw) =>
      (kw.lp.afterPage((html) => (${write("hook")}, html.replace("plain", "hooked"))), "own");`,
    "docs/index.md": PAGE_LINE + "plain\n\n`lp:own`\n\n" +
      block(
        "bash lp pre='touch by-pre' post='touch by-post' if='touch by-if' cwd=dir_project",
        "touch by-cwd",
      ) +
      block("python lp:python", "open('by-python', 'w')") + block("ts lp:ts", write("ts")) +
      block("text lp:make_file fn=by-mode", "x") +
      transcript("", "$ echo by-*", "by-cwd by-if by-import by-mode by-post by-pre by-python by-ts"),
  });
  await p.build();
  assert.deepEqual(p.list().filter((file) => file.startsWith("by-")), []);
  assert.match(p.read("site/index.html"), /hooked/);
}, ["python3"]);

inBoth("paths read as they do outside, and the home folder is empty", async (p) => {
  p.write({ "home/.app/db": "mine", "work/data/file": "mine" });
  Deno.symlinkSync(p.at("work/data"), p.at("work/link"));
  p.write({
    "work/a.md": PAGE_LINE + sh("pwd", "echo ~", "ls -A ~", 'rm link/file; rm -r "$LP_PROJECT_ROOT/data"'),
  });
  const { outputs, messages } = await p.test({
    cwd: p.at("work"),
    env: { HOME: p.at("home"), DENO_DIR: denoFolder() },
  });
  assert.deepEqual(outputs, [`${p.at("work")}\n${p.at("home")}`], messages);
  assert.equal(p.read("work/data/file"), "mine");
});

inBoth("a secret is withheld, and masked where a block finds it in a file", async (p) => {
  p.write({ ".env": "hunter2hunter2" });
  const page = sh("MY_TOKEN=set-by-a-block; echo $MY_TOKEN > token") +
    block("bash lp sandbox", 'echo "[$API_TOKEN]"; cat .env; echo; cat token');
  await p.expect(page, ["", "[]\n***\n***"], { env: { API_TOKEN: "hunter2hunter2" } });
});

inBoth("a session spans sandboxed pages, and no tmux of the user's", async (p) => {
  p.write({
    "docs/a.md": PAGE_LINE + block("bash lp session=s terminal=tmux", "X=kept; touch made"),
    "docs/b.md": PAGE_LINE + block("bash lp session=s terminal=tmux", "echo $X; ls made"),
  });
  assert.deepEqual((await p.test()).outputs, ["", "kept\nmade"]);
  assert.ok(!p.has("made"));
  assert.notEqual((await p.tmux("has-session", "-t", "s")).code, 0);
}, ["tmux"]);

inBoth("update corrects the page, and writes no other file for it", async (p) => {
  p.write({
    "a.md": PAGE_LINE + transcript("", "$ touch made; echo new", "old") +
      block("bash lp fmt=svg fn=a.svg", "echo a"),
  });
  const { warnings } = await update(p.optionsWith({ paths: ["a.md"] }));
  assert.match(p.read("a.md"), /echo new\nnew\n/);
  assert.match(warnings[0].message, /Left out "a.svg"/);
  assert.deepEqual(p.list().filter((file) => !file.startsWith("bin/")), ["a.md"]);
});

inBoth("lp run and evaluate keep a step inside", async (p, flags) => {
  const page = block("bash lp runner sandbox", "touch made; echo step $((6 * 7))");
  p.write({ "a.md": page });
  const { stdout, stderr } = await p.lp(["run", "a.md", "--yes", ...flags]);
  assert.match(stdout, /step 42/, stderr);
  assert.equal(stderr.includes("throw-away copy"), flags.length > 0);
  assert.match((await evaluate(page, p.optionsWith())).markdown, /step 42/);
  assert.ok(!p.has("made"));
});

inBoth("--changed runs a sandboxed page whose input has changed, and still reuses the others", async (p) => {
  p.write({ data: "a", "docs/in.md": PAGE_LINE + sh("cat data; rm data"), "docs/out.md": sh("echo out") });
  const options = { changed: true, env: { XDG_CACHE_HOME: p.at(".cache") } };
  await p.test(options);
  p.write({ data: "b" });
  const { outputs, statuses } = await p.test(options);
  assert.deepEqual(outputs, ["b", "out"]);
  assert.deepEqual(statuses, ["ran", "cached"]);
  assert.equal(p.read("data"), "b");
});

scenario("--no-sandbox: --changed always runs a sandboxed page, and a note says so", async (p) => {
  p.write({ "docs/a.md": PAGE_LINE + sh("true") });
  p.options = { changed: true, noSandbox: true };
  p.env.XDG_CACHE_HOME = p.at(".cache");
  await p.test();
  const { statuses, notes } = await p.test();
  assert.deepEqual(statuses, ["ran"]);
  assert.ok(notes.some(({ message }) => message.includes("--changed always runs")));
});

scenario("--watch tests a sandboxed page again when a file that it reads changes", async (p) => {
  p.write({ "src/data": "a\n", "docs/a.md": PAGE_LINE + transcript("", "$ cat src/data", "a") });
  const { seen } = p.start(["test", "--watch"], {
    env: { XDG_CACHE_HOME: p.at(".cache"), DENO_DIR: denoFolder() },
  });
  await until("the first run", () => seen.stderr.includes("Passed"));
  p.write({ "src/data": "b\n" });
  await until("the failure", () => seen.stderr.includes("Failed"));
}, ["bwrap"]);

scenario("serve gives each rebuild a new sandbox, and replays sessions in it", async (p) => {
  const second = (word: string) =>
    PAGE_LINE + block("bash lp session=s", `echo ${word}-$X-$(cat data); rm data`);
  p.write({
    data: "old",
    "docs/a.md": PAGE_LINE + block("bash lp session=s", "X=kept"),
    "docs/index.md": second("one"),
  });
  const { seen } = p.start(["serve", "--port", "0"]);
  const shows = async (text: string) =>
    (await (await fetch(/http:\S+/.exec(seen.stdout + seen.stderr)![0])).text()).includes(text);
  await until("the first build", () => shows("one-kept-old"));
  p.write({ data: "new", "docs/index.md": second("two") });
  await until("the second build", () => shows("two-kept-new"));
  assert.equal(p.read("data"), "new");
}, ["bwrap"]);

scenario("sandboxed blocks have a shell and a scope of their own, also under --sandbox", async (p) => {
  const page = transcript("", "$ X=out") + transcript("sandbox", "$ echo [$X]; X=in", "[]") +
    transcript("", "$ echo $X", "out") + transcript("sandbox", "$ echo $X", "in") +
    block("pycon lp", ">>> x = 1") + block("pycon lp sandbox", ">>> 'x' in dir()", "False");
  for (const sandbox of [false, true]) {
    await p.expect(page, ["", "[]", "out", "in", "", "False"], { sandbox });
  }
}, ["bwrap", "python3"]);

scenario("a session with blocks on both sides is an error, and nothing of it runs", async (p) => {
  p.write({
    "docs/a.md": block("bash lp session=s", "touch ran"),
    "docs/b.md": PAGE_LINE + block("bash lp session=s", "touch ran"),
  });
  const { errors } = await p.test();
  assert.deepEqual(errors.map(({ page }) => page), ["docs/a.md", "docs/b.md"]);
  assert.match(errors[0].message, /session "s".*docs\/b.md:3 has "sandbox".*docs\/a.md:1 does not/);
  p.write({
    "run.md": block("bash lp runner session=s", "touch ran") +
      block("bash lp runner session=s sandbox", "true"),
  });
  assert.match((await p.lp(["run", "run.md", "--yes"])).stderr, /Cannot run the session "s"/);
  assert.ok(!p.has("ran"));
});

scenario("sandbox on a single statement gets a note", async (p) => {
  const { notes } = await p.expect(sh("true # lp: sandbox"), [""]);
  assert.match(notes[0].message, /"sandbox" counts only in a block's header/);
});

inBoth("an adapter that hands over one page at a time continues a session", async (p) => {
  p.write({
    "a.md": PAGE_LINE + block("bash lp session=s", "X=kept; echo once >> runs"),
    "b.md": PAGE_LINE + block("bash lp session=s", 'echo "$X:$(cat runs):"'),
  });
  await using host = await Host.open({ ...p.optionsWith(), flavor: "gfm", isPiecemeal: true });
  for (const file of ["a.md", "b.md"]) assert.deepEqual((await host.prepare([{ file }])).errors, []);
  assert.match((await host.render("b.md")).markdown, /^kept:once:$/m);
  assert.ok(!p.has("runs"));
});

scenario("no page or config loosens --sandbox, or sets --no-sandbox", async (p) => {
  p.write({ "lp.yml": "defaults: { sandbox: false, noSandbox: true, no_sandbox: true }" });
  await p.expect(block("bash lp sandbox=false", "touch ran"), [""], { sandbox: true });
  breakBubblewrap(p);
  await p.refuse(block("bash lp sandbox", "touch ran"), /--no-sandbox/);
  assert.ok(!p.has("ran"));
}, ["bwrap"]);

scenario("the name stays a plugin's own in its header, and another shape is passed over", async (p) => {
  p.write({
    "lp_plugins/own.ts":
      'export const run = (name, kw) => (Deno.writeTextFileSync(kw.lp.project.root + "/" + name, ""), `${kw.sandbox}`);',
  });
  const released = block("text lp:own sandbox", "outside") + block("bash lp sandbox=staging", "touch shape");
  const { notes } = await p.expect(released, ["true", ""], { strict: true });
  assert.equal(notes.length, 2);
  assert.ok(p.has("outside"));
  assert.ok(p.has("shape"));
  const confined = block("text lp:own sandbox=false", "inside") +
    block("bash lp sandbox=staging", "touch inside");
  await p.expect(PAGE_LINE + confined, ["false", ""]);
  assert.ok(!p.has("inside"));
}, ["bwrap"]);

scenario("--sandbox-read and --sandbox-net serve sandboxed pages", async (p) => {
  const { port } = new URL(p.host(() => new Response("hi")));
  const reach = `(: </dev/tcp/127.0.0.1/${port}) 2>/dev/null && echo online || echo offline`;
  p.write({
    "shown/file": "shown",
    "work/a.md": PAGE_LINE + sh(`cat ../shown/file 2>/dev/null || echo hidden`, reach),
  });
  const cwd = p.at("work");
  assert.deepEqual((await p.test({ cwd })).outputs, ["hidden\noffline"]);
  assert.deepEqual((await p.test({ cwd, sandboxRead: ["../shown"], sandboxNet: true })).outputs, [
    "shown\nonline",
  ]);
}, ["bwrap"]);

scenario(
  "a result from one side is never reused for the other, and a cached one needs no bubblewrap",
  async (p) => {
    p.write({ "docs/index.md": block("bash lp eval=on_change", "echo a") });
    await p.build();
    p.write({ "lp.yml": "defaults: { sandbox: true }" });
    assert.deepEqual((await p.build()).statuses, ["ran"]);
    breakBubblewrap(p);
    assert.deepEqual((await p.build()).statuses, ["cached"]);
    p.remove("lp.yml");
    assert.deepEqual((await p.build()).statuses, ["ran"]);
  },
  ["bwrap"],
);

scenario(
  "without bubblewrap a sandboxed page fails and names both ways out, and other pages pass",
  async (p) => {
    breakBubblewrap(p);
    p.write({
      "docs/a.md": PAGE_LINE + block("bash lp if='touch ran'", "touch ran"),
      "docs/b.md": sh("echo b"),
    });
    const { statuses, messages } = await p.test();
    assert.deepEqual(statuses, ["failed", "ran"]);
    assert.match(messages, /docs\/a.md:3: [^]*bubblewrap[^]*--no-sandbox/);
    const { notes } = await p.build({ noSandbox: true, strict: true });
    assert.match(notes[0].message, /throw-away copy.*absolute path.*network/);
    assert.ok(!p.has("ran"));
  },
);

scenario("the copy of a git worktree does not lead back to the repository", async (p) => {
  await p.bash(
    "git init -q main; cd main; git -c user.name=a -c user.email=a@a commit -q --allow-empty -m a; git branch keep; git worktree add -q ../work",
  );
  p.write({ "work/a.md": PAGE_LINE + block("bash lp exit=any", "git branch -D keep") });
  assert.ok((await p.test({ cwd: p.at("work"), noSandbox: true })).ok);
  assert.match(await p.bash("git -C main branch"), /keep/);
}, ["git"]);
