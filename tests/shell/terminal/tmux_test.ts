import { assert, block, isAlive, scenario, sh, until } from "../../support/scenario.ts";

const s = (more: string, ...body: string[]) => block(`bash lp session=kept.1 ${more}`, ...body);
const keep = { keepSessions: true };

scenario("a kept session outlives the run, reads well, and can be worked in", async (p) => {
  await p.expect(s("", "n=1; echo $ODD"), ["a\"b'c $d #{e} ~ \\ ;"], {
    ...keep,
    env: { ODD: "a\"b'c $d #{e} ~ \\ ;" },
  });
  await p.tmux("send-keys", "-t", "kept_1", "n=$((n+40)); echo typed $n", "Enter");
  const screen = async () => (await p.tmux("capture-pane", "-p", "-t", "kept_1")).stdout;
  await until("the person's command", async () => (await screen()).includes("typed 41"));
  assert.match(await screen(), /^\$ n=1; echo \$ODD\n.*\n\$ n=/);
  await p.tmux("send-keys", "-t", "kept_1", "half a line");
  await p.expect(s("", "echo $((n+1))"), ["42"], keep);
}, ["tmux"]);

scenario("a kept session with a read-only prompt can be joined again", async (p) => {
  await p.expect(s("", "x=1; readonly PS1"), [""], keep);
  await p.expect(s("", "echo $x"), ["1"], keep);
}, ["tmux"]);

scenario("a program that was left running is still there for the next run", async (p) => {
  await p.expect(s("", "sh -c 'echo $$ > pid; echo up; exec sleep 60' # lp: expect=up"), ["up"], keep);
  assert.ok(isAlive(p.read("pid")));
  await p.expect(s("", "send-keys: C-c", "echo back"), ["back"], keep);
  await p.expect(s("", "x=outer", "bash --norc"), [""], keep);
  await p.expect(s("", "echo [$x]", "exit", "echo $x"), ["[]\nexit\nouter"], keep);
}, ["tmux"]);

scenario("the user's own session is left alone until it is handed over", async (p) => {
  await p.tmux("new-session", "-d", "-s", "kept_1", "bash --norc");
  await p.tmux("new-session", "-d", "-s", "kept_12", "bash --norc");
  for (const header of ["", "new_session", "kill_session"]) {
    await p.refuse(s(header, "touch ran"), /tmux set-option -t 'kept_1' @lp 1/, keep);
  }
  assert.deepEqual([p.has("ran"), (await p.tmux("has-session", "-t", "=kept_1")).code], [false, 0]);
  await p.tmux("set-option", "-t", "kept_1", "@lp", "1");
  await p.expect(s("kill_session", "echo mine"), ["mine"], keep);
  assert.equal((await p.tmux("list-sessions", "-F", "#S")).stdout, "kept_12\n");
}, ["tmux"]);

scenario("with_paths passes PATH into a session that already exists", async (p) => {
  await p.expect(s("", "true"), [""], keep);
  p.program("newer", "echo found");
  await p.expect(
    s("", "newer 2>/dev/null || echo missing") + s("with_paths", "newer"),
    ["missing", "found"],
    keep,
  );
}, ["tmux"]);

scenario("a docutools project gets tmux sessions, isolated statements and one job", async (p) => {
  p.write({ "mkdocs.yml": "plugins:\n  - lcd-lp\n", "docs/a.md": sh("sleep 0.2; touch first") });
  const list = "tmux list-sessions -F '#S' 2>/dev/null | grep doomed || echo none";
  await p.expect(
    sh("ls first", "x=1", "echo [$x]") + block("bash lp new_session=stays", "tmux display -p '#S'") +
      block("bash lp session=doomed kill_session", list) + sh(list),
    ["", "first\n[]", "stays", "doomed", "none"],
  );
  assert.equal((await p.tmux("has-session", "-t", "stays")).code, 0);
}, ["tmux"]);

scenario(
  "without tmux, a docutools project uses lp's own terminal, and terminal=tmux is an error",
  async (p) => {
    p.write({ "lp.yml": "compat: docutools" });
    await p.bash("mkdir bin; ln -s $BASH bin/");
    await p.expect(s("", "echo a"), ["a"], { env: { PATH: p.at("bin") } });
    await p.refuse(s("terminal=tmux", "echo a"), /Cannot start "tmux"/, { env: { PATH: p.at("bin") } });
  },
);

scenario("any name makes a session that can be joined again", async (p) => {
  const names = ["$a", "a$b", "a\\b", "a\tb", "end ", "é 日;#{x}"];
  const page = (body: (i: number) => string) =>
    names.map((name, i) => block(`bash lp session=${JSON.stringify(name)}`, body(i))).join("");
  await p.expect(page((i) => `n=${i}`), names.map(() => ""), keep);
  await p.expect(page(() => "echo $n"), names.map((_, i) => String(i)), keep);
}, ["tmux"]);

scenario("names that tmux spells alike are different sessions", (p) => {
  const tell = (name: string) => block(`bash lp terminal=tmux session=${name}`, `echo [$X]; X=${name}`);
  return p.expect(tell("a.b") + tell("a_b") + tell("a.b"), ["[]", "[]", "[a.b]"]);
}, ["tmux"]);
