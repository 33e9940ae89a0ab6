/** `--shell`, and the shell of `pdb`, on a real terminal. */
import { assert, block, isAlive, type Project, scenario, sh, until } from "../../support/scenario.ts";
import { onTerminal } from "../../support/terminal.ts";

const OPENED = /A shell in[^]*[#$] /;

function start(p: Project, page: string, flags = ["--shell"]) {
  p.write({ "a.md": page, "sub/file": "" });
  return onTerminal(p, ["test", ...flags]);
}

scenario("--shell opens at the first failure, with the page's folder, variables and server", async (p) => {
  p.write({
    "server.ts": `Deno.writeTextFileSync("${p.at("pid")}", String(Deno.pid));
      Deno.serve({
        hostname: "127.0.0.1",
        port: 0,
        onListen({ port }) { Deno.writeTextFileSync("${p.at("port")}", String(port)); console.log("ready"); },
      }, () => new Response("still " + "answering"));`,
  });
  const terminal = start(
    p,
    block("console lp", "$ cd sub; export STAGE=dev") +
      block("console lp background", `$ ${Deno.execPath()} run -A ../server.ts`, "ready") +
      block("console lp", "$ echo real", "shown") + sh("touch later") +
      block("bash lp cleanup", "touch cleaned"),
  );
  assert.match(await terminal.see(OPENED), /a\.md:11: failed: the output differs[^]*-shown\s+\+real/);
  terminal.type('echo "$STAGE in ${PWD##*/}"; curl -s --noproxy 127.0.0.1 127.0.0.1:$(cat ../port)\n');
  await terminal.see(/dev in sub\s+still answering/);
  // Ctrl-C belongs to the shell while that is open.
  terminal.type("echo going $((1 + 1)); cat\n");
  await terminal.see(/going 2/);
  terminal.type("\x03");
  await terminal.see(/[#$] /);
  assert.ok(isAlive(p.read("pid")));
  assert.ok(!p.has("cleaned"));
  terminal.type("exit\n");
  await terminal.see(/ended with 1\b/);
  assert.ok(p.has("cleaned"));
  assert.ok(!p.has("later"));
  await until("the end of the server", () => !isAlive(p.read("pid")));
}, ["curl"]);

scenario("--shell opens before a script's post and EXIT trap, in its scratch folder", async (p) => {
  const page = block("bash lp scratch post='rm a'", "trap 'rm b' EXIT; touch a b; export WORD=kept", "false");
  const terminal = start(p, page);
  await terminal.see(OPENED);
  terminal.type(`echo $WORD *; pwd > ${p.at("folder")}; exit\n`);
  await terminal.see(/kept a b[^]*ended with 1\b/);
  assert.ok(!p.has(p.read("folder").trim()));
});

scenario("--shell opens after the last try, and after a block whose shell has exited", async (p) => {
  const terminal = start(p, block("bash lp retry=0.3", "cd sub", "exit 3"));
  assert.match(await terminal.see(OPENED), /That was the last of \d+ tries[^]*A shell in \S+\/sub\./);
  terminal.type("exit\n");
  await terminal.see(/ended with 1\b/);
});

scenario("--shell changes nothing in a run that passes", async (p) => {
  p.write({ "b.t": "  $ false\n  [1]\n  $ echo a\n  a\n" });
  const page = block("console lp", "$ false # lp: exit=1") + block("console lp", "$ echo $?", "1") +
    block("bash lp session=s expect='>'", "read -p '> ' answer") + block("bash lp session=s", "yes");
  const terminal = start(p, page, ["--shell", "a.md", "b.t"]);
  assert.doesNotMatch(await terminal.see(/ended with \d+/), /A shell in|ended with [1-9]/);
});

scenario("neither --shell nor pdb opens a shell for a sandboxed block", async (p) => {
  const terminal = start(p, block("bash lp sandbox pdb", "false"));
  const text = await terminal.see(/ended with 1\b/);
  assert.match(text, /pdb cannot stop in the sandbox/);
  assert.match(text, /a\.md:1: --shell opens no shell for a sandboxed block/);
  assert.doesNotMatch(text, /A shell in/);
}, ["bwrap"]);

scenario("--shell refuses to start without a terminal, or with --sandbox", async (p) => {
  p.write({ "a.md": sh("touch ran") });
  assert.match((await p.lp(["test", "--shell"])).stderr, /--shell needs a terminal/);
  assert.match((await p.lp(["test", "--shell", "--sandbox"])).stderr, /both --shell and --sandbox/);
  assert.ok(!p.has("ran"));
});

scenario("pdb says that wrong output has failed, and its shell has the page's state", async (p) => {
  const page = block("console lp", "$ cd sub; export STAGE=dev") +
    block("console lp pdb", "$ export STAGE=test; echo a", "b");
  const terminal = start(p, page, []);
  for (
    const [prompt, stage] of [[/before the block[^]*\? /, "dev"], [
      /failed: the output differs[^]*\? /,
      "test",
    ]] as const
  ) {
    await terminal.see(prompt);
    terminal.type("s\n");
    await terminal.see(OPENED);
    terminal.type('echo "$STAGE in ${PWD##*/}"; exit\n');
    await terminal.see(new RegExp(`${stage} in sub[^]*\\? `));
    terminal.type("c\n");
  }
  await terminal.see(/ended with 1\b/);
});
