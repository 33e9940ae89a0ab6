// What holds wherever a statement runs: in a one-shot shell, on a pseudo-terminal, and in tmux.
import { assert, block, isAlive, scenario, until } from "../../support/scenario.ts";

const long = "x".repeat(100_000);

const TYPED: [string, string[], string | RegExp][] = [
  ["state carries over", ["x=1; mkdir a", "cd a", 'echo "$x ${PWD##*/}"'], "1 a"],
  ["$?, $_ and PIPESTATUS", [
    "(exit 3) # lp: exit=3",
    "echo $?",
    ": a b",
    "echo $_",
    "false | true",
    "echo ${PIPESTATUS[@]}",
  ], "3\nb\n1 0"],
  ["an alias", ["alias hi='echo hello'", "hi"], "hello"],
  ["messages name bash", ["nosuch # lp: exit=127", "echo $0"], "bash: nosuch: command not found\nbash"],
  ["set -x", ["set -x", "echo a", "set +x"], "+ echo a\na\n+ set +x"],
  ["set -v", ["set -v", "echo a"], "a"],
  ["set -eu", ["set -euo pipefail", "false && true # lp: exit=1", "echo $?"], "1"],
  ["an expansion error", ["echo ${nope?} # lp: exit=1", "echo on"], "bash: nope: parameter not set\non"],
  [
    "traps",
    ["trap 'echo err' ERR", "false # lp: exit=1", "trap - ERR; trap 'echo dbg' DEBUG", "echo a"],
    "err\ndbg\na",
  ],
  ["output through tee", ["exec > >(tee log) 2>&1", "echo a", "echo b >&2", "wc -l <log"], "a\nb\n2"],
  ["output through a process substitution", ["echo a > >(tr a b)"], "b"],
  ["redirected output", ["exec 3>&1 >log 2>&1", "echo hidden", "exec >&3", "cat log"], "hidden"],
  [
    "replaced builtins",
    ["printf() { echo mine; }; alias command=false; PATH=; IFS=0", "printf", "echo done"],
    "mine\ndone",
  ],
  ["prompts", [
    "unset PROMPT_COMMAND; PS1='> '; PS0=zero; PS2=two",
    "echo \"$PS1\" 'a\nb'",
    "PROMPT_COMMAND='echo pc'",
    "echo c",
  ], ">  a\nb\nc"],
  ["line editing and history", ["set -o vi -o history -H", "echo \"a!b\"\t'c\td' | tr '\\t' -"], /^a!b c-d$/],
  ["no plumbing in the shell's state", [
    "declare -F; alias; trap; compgen -v | grep -i lp | grep -Ev '^(LP|npm)_' || true",
  ], ""],
  ["forged markers", [
    String
      .raw`printf '\e]133;D;0\a\e]7331;x;end;0\a%b' "$(set)" >/dev/null; printf '\e]7331;x;end;0\a'; eval "$PROMPT_COMMAND"; sleep 0.05; echo a`,
  ], "a"],
  ["no final newline", ["printf a", "printf b"], "a\nb"],
  [
    "text arrives unchanged",
    ["echo 'grüße €\ta!b \x03' | cat -A | sed 's/M-[^ ]*/M/'"],
    /^grM .*\^Ia!b \^C\$$/,
  ],
  ["a very long command", [`echo ${long}`], long],
  ["many lines", [`cat <<E | wc -l`, ...Array(3000).fill("line"), "E"], "3000"],
  ["stdout and stderr in order", ["echo 1; echo 2 >&2; echo 3"], "1\n2\n3"],
  ["a comment", ["# touch made", "ls made 2>/dev/null || echo no"], "no"],
  ["a pause, and a job's number", ["wait 0.01", "wait 0", "echo a"], "a"],
];

for (
  const [place, header, needs] of [["one-shot", "", []], ["pty", "session=s", []], [
    "tmux",
    "session=s terminal=tmux",
    ["tmux"],
  ]] as const
) {
  const here = (more: string, ...body: string[]) => block(`bash lp ${header} ${more}`, ...body);
  const test = (name: string, body: Parameters<typeof scenario>[1]) =>
    scenario(`${place}: ${name}`, body, [...needs]);

  for (const [name, body, output] of TYPED) {
    if (place === "one-shot" && name === "line editing and history") continue;
    test(name, (p) => p.expect(here("timeout=30", ...body), [output]));
  }

  test("long output is complete", (p) =>
    p.expect(here("timeout=60", "seq 100000"), [
      Array.from({ length: 100_000 }, (_, i) => i + 1).join("\n"),
    ]));

  test("a time-out stops the command and shows its output", async (p) => {
    await p.refuse(
      here("timeout=1", "echo so far; sh -c 'trap \"\" INT TERM; echo $$ >pid; sleep 60'", "touch later"),
      /:2: timed out after 1 s[^]*so far/,
    );
    await until("the command to end", () => !isAlive(p.read("pid")));
    assert.ok(!p.has("later"));
  });

  test("endless output is stopped", (p) =>
    p.refuse(here("max_output=1MiB timeout=60", "yes"), /limit of 1 MiB.*max_output/));

  test("max_output counts the whole block", (p) =>
    p.refuse(here("max_output=100", "seq 25", "seq 25"), /:3: .*100 bytes/));

  test("a body that does not parse runs nothing", async (p) => {
    await p.refuse(here("", "touch ran", "echo 'open"), /:3: The body does not parse/);
    assert.ok(!p.has("ran"));
  });

  test("what only bash refuses is an error too", (p) => p.refuse(here("exit=0", "echo !(a)"), /exit code 2/));

  test("pre and post run in the block's shell, unrecorded", async (p) => {
    await p.expect(
      here("pre='x=1; echo noise' post='echo $x$y >seen'", "y=2; echo $x", "echo $z # lp: pre=z=3 post=y=4"),
      ["1\n3"],
    );
    assert.equal(p.read("seen"), "14\n");
  });

  test("post runs after a failure, and a failing pre stops the block", async (p) => {
    await p.refuse(here("post='touch a' timeout=0.5", "sleep 30 # lp: post='touch b'"), /timed out/);
    await p.refuse(here("pre='echo why; false'", "touch c"), /pre=.* failed: exit code 1\nwhy/);
    await p.refuse(here(`pre="echo 'open"`, "touch c"), /pre=.* failed/);
    assert.deepEqual(["a", "b", "c"].map(p.has), [true, true, false]);
  });

  test("exit demands its code", async (p) => {
    await p.expect(
      here("exit=3", "echo a", "(exit 3)") + here("exit=any", "false") + here("exit=[1,2]", "false"),
      ["a", "", ""],
    );
    await p.refuse(here("exit=3", "true"), /exit code 0, expected 3/);
    await p.refuse(here("exit=3", "false"), /exit code 1, expected 3/);
    await p.refuse(here("", "true # lp: exit=1"), /exit code 0, expected 1/);
  });

  test("cwd", async (p) => {
    p.write({ "a b/f": "", "c/g": "" });
    await p.expect(here("cwd='a b'", "ls", "ls # lp: cwd=$PLACE") + here("cwd=~", "ls"), ["f\ng", "f"], {
      env: { PLACE: "c", HOME: p.at("a b") },
    });
    await p.refuse(
      here("cwd=nope pre='touch ran'", "touch ran"),
      /index\.md:1: Cannot enter "nope": no such directory/,
    );
    await p.refuse(here("", "touch ran # lp: cwd=nope"), /:2: Cannot enter "nope"/);
    await p.refuse(here("cwd=$NOT_SET/x", "touch ran"), /\$NOT_SET is not set/);
    assert.ok(!p.has("ran"));
  });

  test("structured bodies", (p) =>
    p.expect(
      here("", "[{'cmd': 'echo 1.10', 'asserts': 1.10, 'pre': 'x=2'},", ` "echo $x # lp: asserts=2"]`) +
        here("", '{"cmd": "echo a"}') + here("", "[ -d . ] && echo y") + here("", "{ echo a; echo b; }") +
        here("", '[ "$PWD" ]'),
      ["1.10\n2", "a", "y", "a\nb", ""],
    ));

  test("blocks see their page", async (p) => {
    const show = here("", "echo $LP_DOCU_FILE $LP_DOCU_DIR $LP_DOCU_ROOT $LP_PROJECT_ROOT $PWD");
    p.write({ "docs/sub/b.md": show });
    const [docs, root] = [p.at("docs"), p.dir];
    await p.expect(show, [
      `${docs}/index.md ${docs} ${docs} ${root} ${root}`,
      `${docs}/sub/b.md ${docs}/sub ${docs} ${root} ${root}`,
    ]);
  });
}
