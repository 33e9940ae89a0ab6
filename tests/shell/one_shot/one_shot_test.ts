import { platform } from "../../../core/shell/platform/mod.ts";
import { assert, block, isAlive, scenario, sh } from "../../support/scenario.ts";

scenario(
  "each block has a fresh shell with no terminal and no input",
  (p) =>
    p.expect(
      sh("x=1; cd /") +
        sh('echo "[$x]"; [ "$PWD" != / ]', "cat; read y || echo end", "test -t 0 -o -t 1 || echo none"),
      ["", "[]\nend\nnone"],
    ),
);

scenario(
  "isolate gives each statement its own shell",
  (p) => p.expect(block("bash lp isolate", "x=1", 'echo "[$x]"'), ["[]"]),
);

scenario(
  "a prompt below the first line gets a hint",
  (p) => p.refuse(sh("true", "$ echo a", "a"), /:3: exit code 127.*first line has a prompt/),
);

for (const code of ['for fd in {3..253}; do eval "exec $fd>&-"; done', "enable -n printf; PATH="]) {
  scenario(`a shell that cannot report fails and does not hang: ${code}`, async (p) => {
    const { blocks } = await p.refuse(sh(code, "echo on"), /:2: exit code 1/);
    assert.match(blocks[0].output, /lp needs descriptor 217 and printf/);
  });
}

scenario("a statement's cwd is its own", async (p) => {
  p.write({ "a/f": "" });
  await p.expect(sh("ls # lp: cwd=a", "ls -d a"), ["f\na"]);
});

scenario("a failure stops the block and the page", async (p) => {
  const { blocks, statuses } = await p.refuse(
    sh("echo why; (exit 3)", "touch a") + sh("touch b"),
    /:2: exit code 3/,
  );
  assert.deepEqual([blocks[0].statements, statuses], [
    [{ cmd: "echo why; (exit 3)", output: "why", exit: 3 }],
    ["failed", "skipped"],
  ]);
  assert.ok(!p.has("a") && !p.has("b"));
});

scenario("a shell that exits gives its code, and ends its block", async (p) => {
  const { messages } = await p.expect(
    sh("sleep 30 & echo a; exit 4 # lp: exit=4") + sh("exec echo b", "echo c"),
    ["a", "b"],
  );
  assert.match(messages, /:7: This statement does not run/);
  await p.refuse(sh("kill -9 $$"), /exit code 137/);
});

scenario(
  "an EXIT trap has run before the next block",
  (p) => p.expect(sh("trap 'sleep 0.1; touch f' EXIT") + sh("ls f"), ["", "f"]),
);

// The portable platform cannot find an orphan that has left its session.
if (platform.name === "linux") {
  scenario("background children serve later blocks, and end with the run, daemons too", async (p) => {
    const chatty = "while echo tick; do : >> alive; sleep 0.01; done & echo $! > a";
    const daemon = `env -i setsid sh -c 'trap "" TERM HUP; echo $$ > b; exec sleep 60' >/dev/null 2>&1 &`;
    await p.expect(
      sh(chatty, daemon) +
        sh("sleep 0.1; rm alive", "until [ -f alive -a -s b ]; do sleep 0.01; done # lp: timeout=20"),
      [/.*/, ""],
    );
    assert.deepEqual([isAlive(p.read("a")), isAlive(p.read("b"))], [false, false]);
  }, ["setsid"]);
}

scenario("start-up files are not read", async (p) => {
  p.write({ ".bashrc": "echo rc; x=rc", ".bash_profile": "x=profile" });
  await p.expect(sh("echo [$x]") + block("bash lp tty", "echo [$x]"), ["[]", "[]"], {
    env: { HOME: p.dir, PROMPT_COMMAND: "x=pc" },
  });
  assert.ok(!p.has(".bash_history"));
});

scenario("the user's history file is out of a block's reach", async (p) => {
  const history = "ls\n".repeat(600);
  p.write({ ".bash_history": history });
  const body = ["HISTFILESIZE=1", "set -o history", "echo a"];
  await p.expect(sh(...body) + block("bash lp tty", ...body), ["a", "a"], {
    env: { HISTFILE: p.at(".bash_history") },
  });
  assert.equal(p.read(".bash_history"), history);
});

scenario("keys need a terminal, and expect is one more assertion", async (p) => {
  await p.refuse(sh("send-keys: C-c"), /session=NAME/);
  await p.refuse(block("bash lp expect=b", "echo a"), /expected "b"/);
});

scenario(
  "bytes that are not UTF-8 become U+FFFD",
  (p) => p.expect(sh(String.raw`printf '\302\260 \377 \303'`), ["° \ufffd \ufffd"]),
);

scenario(
  "a missing bash is named",
  (p) => p.refuse(sh("echo a"), /Cannot start "bash"/, { env: { PATH: "/nowhere" } }),
);

scenario(
  "wait_after pauses after its statement",
  (p) =>
    p.expect(
      sh("a=${EPOCHREALTIME/./} # lp: wait_after=0.2", "echo $((${EPOCHREALTIME/./} - a >= 190000))"),
      ["1"],
    ),
);
