// Full-screen programs, queries and questions, on both kinds of terminal.
import * as fc from "npm:fast-check@5.0.1";
import { ScreenTracker } from "../../../core/shell/session/screen_tracker.ts";
import { assert, block, scenario, scenariosOn, textOf } from "../../support/scenario.ts";

const MENU = `import curses
def main(screen):
    at = 0
    while True:
        screen.addstr(0, 0, "Pick one")
        for n, name in enumerate(["apple", "pear"]):
            screen.addstr(n + 1, 0, ("> " if n == at else "  ") + name)
        key = screen.getch()
        if key == 10:
            return at
        at = int(key == curses.KEY_DOWN)
print("picked", curses.wrapper(main))
`;
const VIM = "vim -u NONE -N -n -i NONE";

for (const terminal of ["pty", "tmux"]) {
  const s = (...body: string[]) => block("bash lp session=s cols=40 rows=6", ...body);
  const test = scenariosOn(terminal);

  test("a curses program's screen lasts across keys and blocks, and is gone with it", (p) => {
    p.write({ "menu.py": MENU });
    return p.expect(
      s("python3 menu.py # lp: expect=pear") +
        s("send-keys: Down # lp: expect='re:> pear$' asserts=['Pick one']") +
        // The text is on the screen before the key has had its effect.
        s("send-keys: Up # lp: expect=apple") + s("send-keys: Enter # lp: expect=picked", "echo back"),
      [
        "Pick one\n> apple\n  pear",
        "Pick one\n  apple\n> pear",
        "Pick one\n> apple\n  pear",
        "picked 0\nback",
      ],
    );
  }, ["python3"]);

  test("vim takes keys and lines, and neither is a command", async (p) => {
    p.write({ "a.txt": "one\ntwo\n" });
    const { blocks } = await p.expect(
      s(`${VIM} a.txt # lp: expect=two`) + s("send-keys: dd # lp: expect='not one'") + s(":wq", "cat a.txt"),
      [/^one\ntwo\n~\n~\n~\n"a.txt"/, /^two\n~\n~\n~\n~/, "two"],
    );
    assert.deepEqual(blocks[2].statements.map(({ cmd }) => cmd), ["", "cat a.txt"]);
  }, ["vim"]);

  test("less scrolls by a line", (p) =>
    p.expect(
      s("seq 50 | less # lp: expect='re:^:'") + s("send-keys: j # lp: expect=6") +
        s("send-keys: q", "echo back"),
      ["1\n2\n3\n4\n5\n:", "2\n3\n4\n5\n6\n:", "back"],
    ), ["less"]);

  test("fzf is seen whole below the command, and leaves its choice", (p) =>
    p.expect(
      s("printf 'apple\\npear\\n' | fzf --height 4 --reverse # lp: expect='2/2 and pear'") +
        s("send-keys: Down # lp: expect='> pear'") + s("send-keys: Enter # lp: expect='not apple'"),
      [/^>\n {2}2\/2.*\n> apple\n {2}pear$/, /^>\n {2}2\/2.*\n {2}apple\n> pear$/, "pear"],
    ), ["fzf"]);

  test("a wizard that has repainted once is seen whole from then on", (p) => {
    p.write({
      "wizard.sh": String.raw`printf 'Kind\n> a\n  b\e[2A'; read -sn1; printf '\r\e[JKind b\nName '
        read -s name; printf '\r\e[KName is %s\n' $name`,
    });
    return p.expect(
      s("bash wizard.sh # lp: expect=b") + s("send-keys: x # lp: expect=Name") + s("Ann"),
      ["Kind\n> a\n  b", "Kind b\nName", "Kind b\nName is Ann"],
    );
  });

  test("the terminal answers queries, and an answer that nobody reads does no harm", (p) => {
    const ask = (query: string, end: string) =>
      s(`stty -echo; printf '${query}'; IFS= read -rd '${end}' a; stty echo; echo "\${a//$'\\e'/}"`);
    return p.expect(
      ask("\\e[3;7H\\e[6n\\e[H", "R") + ask("\\e[c", "c") + ask("\\e]11;?\\e\\\\", "\\") +
        s(`printf '\\e[6n.\\e[c.'`, "echo fine"),
      ["[3;7", /^\[\?\d/, "]11;rgb:0d0d/0f0f/1313", terminal === "tmux" ? /fine$/ : "..\nfine"],
    );
  });

  test("an answer stands behind its question", (p) =>
    p.expect(
      s(`read -p 'Port [80]: ' n; echo "Using $n" # lp: expect=Port`, "8080") +
        s(
          "read -p 'Your choice > ' a; read -p 'Sure? ' b # lp: expect=choice",
          "tea # lp: expect=Sure",
          "yes",
        ) +
        s("echo 'Name?'; read a; echo hi $a # lp: expect=Name", "Ann") +
        s(
          "read -p 'Keys: ' a; echo [$a] # lp: expect=Keys",
          "send-keys: ab",
          "send-keys: c Enter # lp: expect=]",
        ) +
        s("read -p 'Later: ' a # lp: expect=Later") + s("now"),
      [
        "Port [80]: 8080\nUsing 8080",
        "Your choice > tea\nSure? yes",
        "Name?\nAnn\nhi Ann",
        "Keys: abc\n[abc]",
        "Later: ",
        "Later: now",
      ],
    ));
}

scenario("no format shows an answer as a command, nor one that was not echoed", async (p) => {
  const body = [
    "read -p 'User: ' u; read -sp 'Pin: ' n; echo; echo ${#n} # lp: expect=User",
    "ann # lp: expect=Pin",
    "4711",
  ];
  const formats = ["mk_cmd_out", "xt_flat", "mk_console", "svg", "replay"];
  const text = textOf(
    await p.html(formats.map((fmt) => block(`bash lp tty timeout=30 fmt=${fmt}`, ...body)).join("")),
  );
  assert.equal(text.match(/^User: ann\nPin: ?\n4/gm)?.length, formats.length, text);
  assert.doesNotMatch(text + p.read("docs/index.md.lp.json"), /\$ ann|4711/);
});

scenario("a transcript types nothing to a program that waits for the terminal's own answer", (p) =>
  p.expect(
    block(
      "console lp tty timeout=30",
      `$ printf '\\e[6n'; read -sd R a; read -p 'Name: ' n; echo "\${a#*[} $n"`,
      "Name: Ann",
      "1;1 Ann",
    ),
    ["Name: Ann\n1;1 Ann"],
  ));

Deno.test("lines, colours and progress bars do not start the emulator", async () => {
  const display = new ScreenTracker({ cols: 80, rows: 24 }, () => {});
  display.begin("shell");
  display.addOutput("\x1b[32mok\x1b[0m\r\n10%\r\x1b[K100%\r\n");
  await display.ready;
  assert.equal(display.isEmulating, false);
});

Deno.test("a screen and its answers are the same wherever the output is cut", async () => {
  const output =
    "top\r\n\x1b[?1049h\x1b[2;3H\x1b[38;5;99m日本\x1b[6n\x1b]11;?\x07\x1b[99999999S\x1b[H\x1b[0mend\x1b[c";
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(fc.nat(output.length), { maxLength: 30 }), async (cuts) => {
      const display = new ScreenTracker({ cols: 20, rows: 4 }, () => {});
      display.begin("shell");
      for (const [i, at] of [0, ...cuts.sort((a, b) => a - b)].entries()) {
        display.addOutput(output.slice(at, cuts[i]));
        if (at % 2) await display.ready;
      }
      await display.ready;
      assert.deepEqual(display.answers, ["\x1b[2;7R", "\x1b]11;rgb:0d0d/0f0f/1313\x1b\\", "\x1b[?1;2c"]);
      assert.equal(display.drawn(false)?.text, "end");
    }),
    { seed: 19, numRuns: 60 },
  );
});
