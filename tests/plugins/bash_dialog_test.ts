import { platform } from "../../core/shell/platform/mod.ts";
import { assert, block, scenario } from "../support/scenario.ts";
import { check, fails, holds, tryUpdate, updated } from "../support/transcripts.ts";

const TERMINALS: [header: string, needs: string[]][] = [
  ["tty", []],
  ["session=s", []],
  ["session=s terminal=tmux", ["tmux"]],
];
const ASK = `$ read -p 'Port [80]: ' port; echo "Using \${port:-80}"`;

for (const [header, needs] of TERMINALS) {
  const talk = (...lines: string[]) =>
    block(`console lp timeout=20 ${header}`, ...lines, "$ echo back", "back");

  scenario(`${header}: questions get the page's answers`, async (p) => {
    p.program("twice", `echo 'Name: first'; for n in 1 2; do read -p 'Name: ' x; echo "Hi $x"; done`);
    await holds(
      p,
      talk(ASK, "Port [80]: 8080", "Using 8080") + talk(ASK, "Port [80]:", "Using 80") +
        talk(ASK, "Port [80]: 81  # any free one", "Using 81") +
        talk("$ twice", "Name: first", "Name: Ann", "Hi Ann", "Name: Zoë", "Hi Zoë") +
        talk(`$ read -sp 'Password: ' x; echo; echo \${#x}`, "Password: abc", "3") +
        talk(`$ read -n1 -p 'Sure? ' x; echo; echo "[$x]"`, "Sure? y", "[y]") +
        talk(
          `$ read -n1 -p 'A? '; echo; read -sp 'B? ' x; echo; read -p 'C? ' y; echo $x$y`,
          "A? a",
          "B? b",
          "C? c",
          "bc",
        ) +
        talk(`$ read -ep 'Long: ' x; echo \${#x}`, `Long: ${"x".repeat(300)}`, "300"),
    );
    await fails(p, talk(ASK, "Port [80]: 8080", "Using 81"), /-Using 81\n\+Using 8080/);
  }, needs);

  // The portable platform cannot tell a slow program from a question. Its own tests show what happens there.
  if (platform.name === "linux") {
    scenario(`${header}: a slow program gets nothing typed, and neither does an empty prompt`, async (p) => {
      await holds(p, talk("$ printf 'Next: '; sleep 0.6; echo touch ran", "Next: touch ran"));
      await fails(p, talk("$ printf 'Next: '; sleep 0.6; echo", "Next: touch ran"), /differs/);
      await fails(p, talk("$ bash -s </dev/tty 2>/dev/null", "touch ran"), /differs/);
      assert.ok(!p.has("ran"));
    }, needs);
  }

  scenario(`${header}: typed text never reaches the shell`, async (p) => {
    for (const read of ["read -n1 -p 'Go: '", "read -d';' -p 'Go: '", "read -t 0.05 -p 'Go: '"]) {
      const { verdicts } = await check(p, talk(`$ ${read}`, "Go: ; touch ran", "Go: touch ran"));
      assert.deepEqual([verdicts, p.has("ran")], [[false, true], false], read);
    }
  }, needs);

  scenario(`${header}: Python's REPL, which ends by an end of file`, async (p) => {
    const repl = [
      ">>> def f(x):",
      "...     return x * 2",
      "...",
      ">>> f(21)",
      "42",
      ">>> list(map(print, 'abc'))",
    ];
    await holds(p, talk("$ python3 -q", ...repl, "a", "...", "[None, None, None]"));
    await holds(
      p,
      talk("$ python3", "Python 3...", "...", ">>> input('Name: ')", "Name: Ann", "'Ann'", ">>> exit()"),
    );
  }, [...needs, "python3"]);

  scenario(`${header}: node's REPL`, async (p) => {
    p.env.NODE_REPL_HISTORY = "";
    await holds(p, talk("$ node", "...", "> const a = [1, 2]", "undefined", "> a.length * 21", "42"));
  }, [...needs, "node"]);

  scenario(`${header}: sqlite3, and an update of what it answers`, async (p) => {
    p.env.SQLITE_HISTORY = p.at("history");
    const page = (sum: string) =>
      talk("$ sqlite3", "...", "sqlite> select 1", "   ...> + 2;", sum, "sqlite> select 'a # b';", "a # b");
    assert.equal(await updated(p, page("4")), page("3"));
  }, [...needs, "sqlite3"]);
}

scenario("a question that has changed fails, and update keeps its answer", async (p) => {
  const page = block("console lp tty", ASK, "Port: 8080", "Using 8080");
  await fails(p, page, /No line goes on from the prompt "Port \[80\]: "/);
  const { ok, text } = await tryUpdate(p, page);
  assert.deepEqual([ok, text], [false, page]);
});

scenario("without a terminal, nothing is typed", async (p) => {
  const { claims } = await fails(p, block("console lp", ASK, "Port [80]: 8080", "Using 8080"), /differs/);
  assert.deepEqual(claims.map(({ output }) => output), ["Using 80"]);
});

scenario("what update writes is never typed", async (p) => {
  p.program(
    "repl",
    `while read -p 'db> ' line; do [ "$line" = help ] && echo 'db> touch ran' || $line; done`,
  );
  await updated(p, block("console lp tty", "$ repl", "db> help", "old", "db> echo 1", "1"));
  p.program("repl", `while read -p 'db> ' line; do [ "$line" = help ] && echo other || $line; done`);
  await check(p, p.read("README.md"));
  assert.ok(!p.has("ran"));
});
