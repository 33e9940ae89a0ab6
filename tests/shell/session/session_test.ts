// One suite for both kinds of terminal.
import { platform } from "../../../core/shell/platform/mod.ts";
import { assert, block, isAlive, scenario, scenariosOn, sh, until } from "../../support/scenario.ts";

for (const terminal of ["pty", "tmux"]) {
  const s = (more: string, ...body: string[]) => block(`bash lp session=s ${more}`, ...body);
  const test = scenariosOn(terminal);

  test("a session is a terminal of the given size, without pagers", (p) =>
    p.expect(
      s("", "stty size; echo $TERM $PAGER; test -t 0 -a -t 1") +
        block("bash lp session=t cols=50 rows=9", "stty size") +
        block("bash lp session=t cols=60", "stty size; echo $COLUMNS") +
        block("bash lp session=t", "stty size"),
      ["40 120\nxterm-256color cat", "9 50", "9 60\n60", "9 60"],
    ));

  test("a restricted shell is driven like any program", (p) =>
    p.expect(s("expect='$ '", "PS1='$ ' bash --norc -r", "cd /"), ["bash: cd: restricted"]));

  test("new_session and kill_session end the shell with its children", async (p) => {
    await p.expect(
      s("", "x=1; nohup sleep 60 >/dev/null 2>&1 & echo $! >a") +
        block("bash lp new_session=s kill_session", "echo [$x]; x=2; echo $$ >b") +
        sh("ps -o stat= -p $(cat a),$(cat b) | grep -v Z || echo gone") + s("", "echo [$x]"),
      [/^\[1\] \d+$/, "[]", "gone", "[]"],
    );
  }, ["ps"]);

  test("a non-zero exit is a warning, a failure under --strict, and silent where it is named", async (p) => {
    const { warnings, blocks } = await p.expect(s("", "false", "(exit 2) # lp: exit=2", "echo on"), ["on"]);
    assert.deepEqual([warnings.map(({ line }) => line), blocks[0].statements.map(({ exit }) => exit)], [[2], [
      1,
      2,
      0,
    ]]);
    assert.deepEqual((await p.refuse(s("", "false"), /exit code 1/, { strict: true })).statuses, ["failed"]);
  });

  test("a shell that exits fails its block", (p) =>
    p.refuse(s("timeout=600", "sleep 60 &", "exit 0"), /:3: the session's shell exited/));

  test("after an intended exit, the name gets a new shell", async (p) => {
    await p.expect(s("", "x=1", "exit # lp: exit=any") + s("", "echo [$x]"), [/^(exit)?$/, "[]"]);
  });

  test("expect waits for output, and the program keeps running until Ctrl-C", (p) =>
    p.expect(
      s("", "echo ready") + s("", "sleep 0.2; touch up; echo ready; sleep 60 # lp: expect=ready") +
        sh("ls up") +
        s("", "send-keys: C-c # stop it", "echo $?"),
      ["ready", "ready", "up", "130"],
    ));

  test("expect that a finished command never met fails at once", (p) =>
    p.refuse(s("timeout=600 expect=b", "echo a"), /expected "b"/));

  test("expect sees a background job's later output", (p) =>
    p.expect(s("", "(sleep 0.2; echo listening) & # lp: expect=listening", "echo next"), [
      /^\[1\] \d+\nlistening\n(.*Done.*\n)?next/,
    ]));

  test("expect=false records until the time is up", (p) =>
    p.expect(s("", "echo a; sleep 60 # lp: expect=false timeout=1", "send-keys: C-c", "echo b"), ["a\nb"]));

  test("expect= keeps the output of a quick command, and asserts sees it", (p) =>
    p.expect(s("expect= asserts=pear", "sleep 60 &", "echo pear", "false"), ["pear"]));

  test("expect= moves on, and the next statement waits its turn", (p) =>
    p.expect(s("", "sleep 0.9; x=late # lp: expect=", "echo $x", "echo 1 # lp: expect=1", "echo 2"), [
      "late\n1\n2",
    ]));

  test("in a nested sh too, a statement that came too early gets its turn", (p) =>
    p.expect(s("", "sh", "sleep 0.9; x=late # lp: expect=", "echo $x", "stty -a | grep -o -e '-*icanon'"), [
      "late\nicanon",
    ]));

  test("a REPL is driven line by line", (p) =>
    p.expect(
      s("expect='>>>'", "python3 -q", "x = 'it'", "def f():", '    return x + "\'s"', "", "print(f())") +
        s("expect='>>>'", "42", "exit()") + s("", "echo back"),
      ["it's", "42", "back"],
    ), ["python3"]);

  test("expect never matches a REPL's echo", async (p) => {
    await p.refuse(
      s("", "python3 -q # lp: expect='>>>'", "ready = 1 # lp: expect=ready timeout=0.5"),
      /timed out.*"ready"/,
    );
  }, ["python3"]);

  test("a program's end does not meet an expect, nor does a REPL's earlier answer", async (p) => {
    await p.refuse(
      s("", "read -p 'Sure? (y/n) ' a; echo no # lp: expect=Sure", "y # lp: expect=yes"),
      /expected "yes"/,
    );
    await p.refuse(
      s("", "sleep 60 # lp: expect=", "send-keys: C-c # lp: expect=graceful"),
      /expected "graceful"/,
    );
    const late = "import time; time.sleep(.3); print('OLD') # lp: expect=";
    await p.refuse(s("", "python3 -q # lp: expect=>>>", late, "1+1 # lp: expect=OLD timeout=1"), /far:\n2$/);
  }, ["python3"]);

  test("a line waits for the REPL's prompt, past an answer that arrives in pieces", (p) =>
    p.expect(
      s(
        "",
        "python3 -q # lp: expect=>>>",
        "import time; print('half', end='', flush=True); time.sleep(.3); print() # lp: expect=",
        "1+1 # lp: expect=>>>",
        "name = input('Name? ') # lp: expect=Name?",
        "Ada # lp: expect=>>>",
        "name # lp: expect=>>>",
      ),
      [/^2\n(Name\? Ada\n)?'Ada'$/],
    ), ["python3"]);

  test("a REPL takes lists and the empty line that ends a function", (p) =>
    p.expect(
      s(
        "",
        "python3 -q # lp: expect=>>>",
        "def f(): # lp: expect=",
        "  return 7 # lp: expect=",
        "",
        "f() # lp: expect=7",
      ) + s("expect=>>>", "['a', 'b']"),
      ["7", "['a', 'b']"],
    ), ["python3"]);

  test("what follows a statement that ends by itself is cut as shell, and runs in its cwd", async (p) => {
    p.write({ "a/f": "" });
    await p.expect(
      s("", "echo a; sleep 0.4 # lp: expect=a") + s("cwd=a", "for i in *", "do echo $i", "done") +
        s("", "send-keys: 'sleep 0.6' Enter", "echo z") +
        s("", "send-keys: 'echo 1' Enter 'echo 2' Enter"),
      ["a", "f", "z", "1\n2"],
    );
  });

  test("a syntax error in a nested sh is told at once", (p) =>
    p.refuse(s("timeout=600 exit=0", "sh", "cat <<< a"), /exit code 2/));

  test("node", (p) =>
    p.expect(
      s("expect=>", "node") +
        s("expect=>", "answer = 6 * 7", `'${"x".repeat(150)}'.length`, "[1].map((x) => x + 1)"),
      [/^Welcome/, "42\n150\n[ 2 ]"],
    ), ["node"]);

  test("a question is answered by a line, or by keys", (p) =>
    p.expect(
      s("", "read -p 'Name: ' a; echo hi $a # lp: expect=Name:", "Ann") +
        s("", "read -sp Pass: a; echo got $a # lp: expect=Pass:", "word") +
        s("", "read a; echo [$a] # lp: expect=", "send-keys: 'a b' Space c Enter"),
      ["Name: Ann\nhi Ann", "Pass:\ngot word", "[a b c]"],
    ));

  test("keys have their tmux names", (p) =>
    p.expect(
      s(
        "",
        "echo go; head -c 9 | od -An -tx1 # lp: expect=go",
        "send-keys: Up Escape Tab C-a M-x Enter # lp: expect=0a",
      ),
      [/1b 5b 41 1b 09 01 1b 78 0a$/],
    ));

  test("C-d ends input", (p) =>
    p.expect(s("", "wc -l # lp: expect=", "a # lp: expect=", "send-keys: C-d", "echo b"), ["1\nb"]));

  test("keys at the prompt edit the line and reach the history", (p) =>
    p.expect(
      s("", "echo again") + s("", "send-keys: Up Enter") + s("", "send-keys: 'echo half'") +
        s("", "echo 'a\tb'"),
      ["again", /again$/, /.*/, "a\tb"],
    ));

  for (const [start, rest] of [["bash # lp: expect=", "exit"], ["bash --norc", "exit"], ["sh", ""]]) {
    test(`a nested shell needs no expect: ${start}`, (p) =>
      p.expect(
        s("", "x=outer", start) +
          s("", "echo [$x] 'a\tb!c'", "for i in 1 2\ndo echo $i\ndone", "false # lp: exit=1") +
          s("", "exit") + s("", "echo $x"),
        ["", "[] a\tb!c\n1\n2", rest, "outer"],
      ));
  }

  test("a nested sh whose prompt is changed still reports exit codes", (p) =>
    p.expect(
      s(
        "",
        "sh",
        'PS1="(x) $PS1"',
        "false # lp: exit=1",
        "PS1='[a]$ '",
        "echo ${no?} # lp: exit=2",
        "echo b",
      ),
      [/^sh: .*not set.*\nb$/],
      { strict: true },
    ));

  test("Ctrl-C in a nested sh leaves nothing of the prompt", (p) =>
    p.expect(s("", "sh", "echo a; sleep 60 # lp: expect=a", "send-keys: C-c", "echo $?"), ["a\n130"]));

  test("a time-out suggests expect", (p) =>
    p.refuse(s("timeout=0.3", "cat"), /waits for input.*add expect=/));

  test("exec bash is followed", (p) => p.expect(s("", "x=1", "exec bash", "echo [$x]"), ["[]"]));

  test("a subshell that waits is no nested shell", (p) =>
    p.expect(s("", "(printf '> '; sleep 0.2; echo a)"), ["> a"]));

  test("job control", (p) =>
    p.expect(s("", "echo a; sleep 60 # lp: expect=a", "send-keys: C-z", "jobs"), [/Stopped +sleep 60$/]));

  test(
    "stty and clear",
    (p) => p.expect(s("", "stty -echo", "echo a", "stty sane", "echo gone; clear; echo b"), ["a\nb"]),
    ["clear"],
  );

  test("cwd stays in effect, and pre runs beside a REPL", async (p) => {
    p.write({ "a/f": "" });
    await p.expect(
      s("cwd=a", "ls") + s("cwd=a", "cat # lp: expect=") + s("pre='touch g'", "send-keys: C-d", "ls"),
      ["f", "", "f  g"],
    );
  });

  test("starting the shell does not count toward the time-out", async (p) => {
    p.program("bash", 'sleep 0.7; exec /bin/bash "$@"');
    await p.expect(s("timeout=0.6", "echo a"), ["a"]);
  });
}

scenario(
  "tty gives one block a terminal of its own",
  (p) =>
    p.expect(block("bash lp tty", "x=1; test -t 1 && echo yes") + block("bash lp tty", "echo [$x]"), [
      "yes",
      "[]",
    ]),
);

scenario("sessions end with the run, with all their children", async (p) => {
  // The portable platform cannot find an orphan that has left its session, so the child stays in it there.
  const child = "sh -c 'echo $$ >a; exec sleep 60'";
  await p.expect(
    block(
      "bash lp session=s",
      `${platform.name === "linux" ? `setsid -f ${child}` : `(${child} &)`}; until [ -s a ]; do :; done`,
      "sh -c 'echo $$ >b; echo up; exec sleep 60' # lp: expect=up",
    ),
    ["up"],
  );
  await until("both to end", () => !isAlive(p.read("a")) && !isAlive(p.read("b")));
}, ["setsid"]);

scenario(
  "the default time-out of a session is named",
  (p) => p.refuse(block("bash lp session=s", "sleep 60"), /timed out after 5 s/),
);

scenario("more sessions than Deno has threads", (p) => {
  const names = Array.from({ length: 80 }, (_, i) => `s${i}`);
  return p.expect(names.map((name) => block(`bash lp session=${name}`, `echo ${name}`)).join(""), names);
});
