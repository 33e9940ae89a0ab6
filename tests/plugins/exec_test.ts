import { assert, block, scenario as anyScenario, textOf } from "../support/scenario.ts";

const scenario: typeof anyScenario = (name, body, needs) => anyScenario(`exec: ${name}`, body, needs);
const exec = (lang: string, header: string, ...body: string[]) =>
  block(`${lang} lp:exec ${header}`.trim(), ...body);

/** A language, its program, a line that prints 42, and one that fails. */
const SAMPLES = [
  ["sh", "sh", "echo $((6 * 7))", "no-such-command"],
  ["bash", "bash", "echo $((6 * 7))", "no-such-command"],
  ["zsh", "zsh", "a=(42 1); echo $a[1]", "cd /no/such/folder"],
  ["fish", "fish", "math 6 x 7", "no-such-command"],
  ["perl", "perl", "print 6 * 7;", "die 'stop';"],
  ["ruby", "ruby", "puts 6 * 7", "raise 'stop'"],
  [
    "js",
    "node",
    "import { sep } from 'node:path'; console.log(42 * sep.length);",
    "throw new Error('stop');",
  ],
  ["python", "python3", "print(6 * 7)", "1 / 0"],
  ["php", "php", "echo 6 * 7;", "throw new Exception('stop');"],
  ["lua", "lua", "print(6 * 7)", "error('stop')"],
  ["awk", "awk", "BEGIN { print 6 * 7 }", "BEGIN { print ) }"],
  ["sql", "sqlite3", "select 6 * 7;", "select * from absent;"],
  ["c", "cc", 'int puts(const char *); int main(void) { puts("42"); }', "int wrong = absent;"],
  ["cpp", "c++", 'extern "C" int puts(const char *); int main() { puts("42"); }', "int wrong = absent;"],
  ["go", "go", "package main; func main() { println(6 * 7) }", "var wrong = absent"],
  ["rust", "rustc", 'fn main() { println!("{}", 6 * 7); }', "const WRONG: i32 = absent;"],
];

for (const [lang, program, right, wrong] of SAMPLES) {
  scenario(`${lang} runs, and its error names the page's line`, async (p) => {
    const page = exec(lang, "", right) + exec(lang, "", right, wrong);
    const { outputs, messages } = await p.refuse(page, /^docs\/index\.md:7: exit code/);
    assert.equal(outputs[0], "42");
    assert.match(outputs[1], /(index\.md\D{1,10}|line )7\b/);
    assert.doesNotMatch(outputs[1] + messages, /lp-tmp|\/tmp/);
  }, [program]);
}

scenario("R runs", async (p) => {
  const { outputs } = await p.refuse(exec("R", "", "6 * 7", "stop('no')"), /exit code 1/);
  assert.match(outputs[0], /^\[1\] 42\nError: no/);
}, ["Rscript"]);

scenario("with= overrides the config, which overrides the built-in interpreters", async (p) => {
  p.write({ "lp.yml": "interpreters: { rev: tac, pl: 'wc -l <{}' }" });
  await p.expect(
    exec("rev", "", "1", "2") + exec("perl", "", "a", "b") + exec("perl", `with='cat "{}"'`, "c"),
    ["2\n1", "2", "c"],
  );
  await p.refuse("Text.\n\n" + exec("perl", "with='perl -w {}'", "1;", "die;"), /index\.md:5: exit code/);
}, ["perl"]);

scenario("the errors for an unknown language and a missing program say how to fix them", async (p) => {
  await p.refuse(
    exec("cobol", "", "x"),
    /index\.md:1: Cannot run the language "cobol": .*with=.*interpreters/,
  );
  await p.refuse(
    exec("text", "with='absent {}' exit=any", "x"),
    /Cannot start "absent": it is not on PATH\. Install/,
  );
  await p.refuse(exec("sh", "with", "x"), /"with" needs a command/);
  p.write({ "lp.yml": "site_name: a\ninterpreters: { a: 1 }" });
  await assert.rejects(p.test(), /lp\.yml:2: .*a command for each language/);
});

scenario("checks, cwd, tty and timeout work as for shell blocks", async (p) => {
  p.write({ "sub/file": "" });
  const onTerminal = "[ -t 1 ] && echo terminal || echo pipe";
  await p.expect(
    exec("sh", "cwd=sub asserts=file", "ls") + exec("sh", "exit=3", "exit 3") + exec("sh", "", onTerminal) +
      exec("sh", "tty", onTerminal) + exec("sh", "tty expect=ready", "echo ready; sleep 600") +
      exec("sh", "", "exit 4 # lp: exit=4"),
    ["file", "", "pipe", "terminal", "ready", ""],
  );
  await p.refuse(exec("sh", "exit=3", "true"), /exit code 0, expected 3/);
  await p.refuse(exec("sh", "expect=b", "echo a"), /expected/);
  await p.refuse(exec("sh", "", "echo a # lp: asserts=b"), /expected/);
  await p.refuse(exec("sh", "timeout=0.2", "sleep 600"), /timed out after 0.2 s/);
});

scenario(
  "a check counts in a block comment, and not in a string or a commented-out line",
  async (p) => {
    const checked = [
      "int a; /* lp: asserts=absent */ int b;",
      "/**\n * lp: exit=0\n *   asserts=absent\n * It isn't there.\n */",
      "/* Prose.\n * lp: asserts=absent */",
      "(* lp: asserts=absent *)",
      "{- lp: asserts=absent -}",
      "--[[ lp: asserts=absent ]]",
      "#= lp: asserts=absent =#",
      "<# lp: asserts=absent #>",
      "! lp: asserts=absent",
      "ls /* # lp: asserts=absent\nls */",
    ];
    for (const code of checked) await p.refuse(exec("c", "with=:", code), /expected "absent" /);
    await p.expect(exec("c", "with=:", 'puts("/* lp: asserts=absent */");'), [""]);
    await p.refuse(block("ts lp:ts", "/* lp: asserts=absent */"), /expected "absent" /);
    await p.expect(block("ts lp:ts", "/*", "f(); // lp: asserts=absent", "*/"), [""]);
  },
);

scenario("exec runs in its session's shell, whose secrets are masked", (p) =>
  p.expect(
    block("bash lp session=s", "export API_TOKEN=$(printf 'hunter%s' 22222)") +
      exec("sh", "session=s", "echo $API_TOKEN"),
    ["", "***"],
  ));

scenario("shown=next is compared", async (p) => {
  const page = (shown: string) => exec("sh", "shown=next", "echo a") + block("text", shown);
  await p.expect(page("a"), ["a"]);
  await p.refuse(page("b"), /index\.md/);
});

scenario("the language and its command are part of the cache key", async (p) => {
  assert.match(
    textOf(await p.html(exec("sh", "eval=on_change", "echo $((6 * 7))"))),
    /echo \$\(\(6 \* 7\)\)[^]*42/,
  );
  assert.deepEqual((await p.build()).statuses, ["cached"]);
  p.edit("docs/index.md", "sh lp", "bash lp");
  assert.deepEqual((await p.build()).statuses, ["ran"]);
  p.write({ "lp.yml": "interpreters: { bash: cat }" });
  assert.deepEqual((await p.build()).outputs, ["echo $((6 * 7))"]);
});

scenario("a fence's language chooses no mode, and lp says so", async (p) => {
  const page = block("zsh lp", "echo ${BASH_VERSION:+bash}") + block("zsh lp:bash", "true") +
    block("fish lp", "true");
  const { notes } = await p.expect(page, ["bash", "", ""], { strict: true });
  assert.deepEqual(notes.map(({ line, message }) => [line, /runs in bash.*sh lp:exec/.test(message)]), [[
    1,
    true,
  ], [9, true]]);
  await p.refuse(block("python lp", "print('a')"), /Did you mean "python lp:python"\?/);
  await p.refuse(block("perl lp", "my $x = 1;"), /Did you mean "perl lp:exec"\?/);
  await p.refuse(block("python lp:bash", "false"), /exit=1$/);
});

for (const shell of ["zsh", "fish"]) {
  scenario(`a command that ${shell} does not find gets a warning`, async (p) => {
    const { warnings } = await p.expect(exec(shell, "", "no-such-tool | cat", "echo done"), [/done$/]);
    assert.deepEqual(warnings.map(({ message }) => message.split(".")[0]), [
      'The command "no-such-tool" was not found',
    ]);
  }, [shell]);
}

/** A language, its program, and code that sets a secret, prints it and fails. */
const SETTERS = [
  ["sh", "sh", "set -eu; A_TOKEN=$(echo zq7)madevalue; echo $A_TOKEN; exit 3"],
  ["zsh", "zsh", "A_TOKEN=$(echo zq7)madevalue; echo $A_TOKEN; exit 3"],
  ["perl", "perl", "$ENV{A_TOKEN} = 'zq7' . 'madevalue'; print $ENV{A_TOKEN}; exit 3;"],
  ["ruby", "ruby", "ENV['A_TOKEN'] = 'zq7' + 'madevalue'; puts ENV.delete('A_TOKEN'); exit 3"],
  [
    "js",
    "node",
    "process.env.A_TOKEN = 'zq7' + 'madevalue'; console.log(process.env.A_TOKEN); process.exit(3)",
  ],
  [
    "python",
    "python3",
    "import os; os.environ['A_TOKEN'] = 'zq7' + 'madevalue'; print(os.environ.pop('A_TOKEN')); os._exit(3)",
  ],
];

for (const [lang, program, code] of SETTERS) {
  scenario(`a secret that ${lang} sets for itself is masked`, async (p) => {
    await p.expect(exec(lang, "exit=3", code) + exec(lang, "exit=3 mask=false", code), [
      "***",
      "zq7madevalue",
    ]);
  }, [program]);
}

scenario("logging Python's variables is invisible to the program, and works up to a timeout", async (p) => {
  p.write({ "lib/sitecustomize.py": "print('own')" });
  const look = exec(
    "python",
    "",
    "import os, sys",
    "print(os.environ['PYTHONPATH'], str(sys.path[1:]).count('lp-tmp'))",
  );
  await p.expect(look, ["own\nlib 0"], { env: { PYTHONPATH: "lib" } });
  const hang =
    "import os, time; os.environ['A_TOKEN'] = 'zq7' + 'madevalue'; print(os.getenv('A_TOKEN')); time.sleep(60)";
  assert.deepEqual((await p.refuse(exec("python", "timeout=3", hang), /timed out/)).outputs, ["***"]);
}, ["python3"]);
