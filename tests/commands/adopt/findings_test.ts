import { adopt, shell } from "../../support/adopt.ts";
import { assert, block, type Project, scenario } from "../../support/scenario.ts";

/** Tries each text as a page of its own. The pattern is for the finding and the reason of its last example. */
async function assertFindings(p: Project, cases: [page: string, conclusion: RegExp][], ...flags: string[]) {
  p.write(Object.fromEntries(cases.map(([page], i) => [`docs/${100 + i}.md`, page])));
  const { blocks, stderr } = await adopt(p, "docs", ...flags);
  for (const [i, [page, conclusion]] of cases.entries()) {
    const { finding, reason } = blocks.findLast((each) => each.page === `docs/${100 + i}.md`) ?? {};
    assert.match(`${finding}: ${reason}`, conclusion, `${page}gives ${finding}: ${reason}\n${stderr}`);
  }
}

const [python, js] = ["pycon", "js"].map((lang) => (...lines: string[]) => block(lang, ...lines));

scenario("an example is true only if something was compared", (p) =>
  assertFindings(p, [
    [shell("$ echo a", "a"), /^true/],
    [shell("$ cat gone", "cat: gone: No such file or directory"), /^true/],
    [shell("// One:", "$ echo a", "a", "", "// Two:", "$ echo b", "b"), /^true/],
    [shell("$ read -p 'Name: ' x; echo hi $x", "Name: Ada", "hi Ada"), /^true: .*on a terminal/],
    [shell("$ echo a"), /^runs/],
    [shell("$ seq 3", "..."), /^runs/],
    [shell("$ cat only-shown.txt", "a"), /^runs/],
    [shell("$ false"), /^unsure/],
  ]), ["bwrap"]);

scenario("an example that lacks something cannot run, and the reason names that thing", async (p) => {
  const { port } = new URL(p.host(() => new Response("hi")));
  await assertFindings(p, [
    [shell("$ no-such-tool --help", "usage"), /^cannot run: the program "no-such-tool"/],
    [shell("$ no-such-tool 2>/dev/null | cat"), /^cannot run: the program "no-such-tool"/],
    [shell("$ ls gone | sort"), /^cannot run: "gone" is missing/],
    [shell("$ cat a.ini 2>/dev/null | wc -l", "3"), /^cannot run: "a.ini" is missing/],
    [shell("$ echo *.csv", "a.csv"), /^cannot run: "\*.csv" is missing/],
    [shell("$ cd elsewhere", "$ ls"), /^cannot run: "elsewhere" is missing/],
    [shell("$ echo $API_HOST", "a"), /^cannot run: the variable "API_HOST"/],
    [shell(`$ cat </dev/tcp/127.0.0.1/${port}`, "hi"), /^cannot run: it needs a server/],
    [shell("$ sleep 600 # lp: timeout=0.2", "done"), /^cannot run: it has not ended after 0.2 s/],
    [shell("$ tool <your name>", "ok"), /^cannot run: .*does not parse/],
    [shell("$ git log"), /^cannot run: it needs a git repository/],
    [shell("$ n=$(no-such-tool)") + shell("$ echo n=$n", "n=1"), /^cannot run: it needs the step at line 2/],
    [python(">>> import no_such_module as m"), /^cannot run: the module "no_such_module"/],
    [python(">>> m.version", "1"), /^cannot run: nothing defines the name "m"/],
  ]);
}, ["bwrap", "git", "python3"]);

scenario("an example is wrong if it has what it needs, and is stable and close", (p) =>
  assertFindings(p, [
    [shell("$ seq 3", "1", "2", "4"), /^wrong/],
    [shell("$ echo left", "right"), /^wrong/],
    [shell("$ seq 3", "1", "3", "2"), /^wrong/],
    [shell("$ sort --upside-down /dev/null"), /^wrong: the page uses "--upside-down"/],
    [shell("$ no-such-tool") + shell("$ seq 3", "1", "2", "4"), /^wrong/],
    [shell("$ mkdir out", "$ seq 2 > out/a") + shell("$ cat out/a", "1", "3"), /^wrong/],
    [shell("$ echo 2020-02-02T10:00:00Z", "2020-02-02T11:00:00Z"), /^wrong/],
    [python(">>> import json", ">>> json.write(1)"), /^wrong: the page uses "write"/],
    [js("({ a: 1 }); //=> '{a: 2}'"), /^wrong/],
    [js("var os = require('os');", "var os = require('node:os');") + js("os.EOL; //=> 'x'"), /^wrong/],
    [python(">>> print({'a': [1, 2], 'b': 3})", "{'b': 3,", " 'a': [2, 1]}"), /^wrong/],
    [js("[1, 2].join(' and '); //=> 'x'"), /^wrong/],
  ]), ["bwrap", "python3"]);

scenario("lp is unsure where the page may be right", (p) =>
  assertFindings(p, [
    [shell("$ echo user $USER", "user ann"), /^unsure: its result changes/],
    [shell("$ date +%Y", "1999"), /^unsure: .*the clock/],
    [shell("$ uname", "Plan9"), /^unsure: .*this machine/],
    [shell("$ echo made file a", "made file <name>"), /^unsure: .*placeholder/],
    [shell("$ seq 3 # the order may vary", "1", "3", "2"), /^unsure: a remark/],
    [shell("$ echo one two three", "quite another text"), /^unsure: .*far from/],
    [shell(`$ echo '"a"  b'`, "'a'", "b"), /^unsure: .*layout/],
    [shell("$ ls", "one.txt"), /^unsure: .*own folder/],
    [python('>>> print("hi")', "'hi'"), /^unsure: .*style/],
    [js("({ a: 1, b: 2 }); //=> { a: 1 }"), /^unsure: .*leaves out keys/],
    [js("({ a: 1 }); //=> '{a: 1}'"), /^unsure: .*style/],
    [
      python(">>> int('x')", "<...>", "ValueError: invalid literal for int() with base 10: 'x'"),
      /^unsure: .*placeholder/,
    ],
    [js("var n = 1; //=> 1", "var n = 2; //=> 2") + js("n * 2; //=> 2"), /^unsure: .*"n".*several ways/],
    [python(">>> print({'a': [1, 2], 'b': 3})", "{'b': 3,", " 'a': [1, 2]}"), /^unsure: .*layout/],
    [python(">>> from glob import glob", ">>> glob.glob('none')", "[]"), /^unsure: .*AttributeError/],
    [python(">>> ['a', 'you']", "[u'a', u'you']"), /^unsure: .*style/],
    [python(">>> divmod(7, 2)", "3, 1"), /^unsure: .*style/],
    [js("console.log(process.argv[9]); //=> '--a'"), /^unsure: .*this machine/],
    [js("// On a platform with another locale:", "(1.5).toLocaleString(); //=> '1;5'"), /^unsure: a remark/],
    [js("[1].forEach(String); //=> 1"), /^unsure: .*no value/],
    [js("let n = 1;") + js("n = 2; //=> 2") + js("n; //=> 3"), /^unsure: .*has changed/],
  ]), ["bwrap", "python3"]);

scenario("a difference that comes from the author's surroundings is no mistake", (p) => {
  p.write({ "THANKS": "Ann and Bob\n" });
  const longParagraph = `On macOS it differs. ${"This sentence only fills the paragraph. ".repeat(8)}\n\n`;
  return assertFindings(p, [
    [shell('$ basename "$PWD"', "ann"), /^unsure: .*this machine/],
    [shell("$ tool() { echo tool 2.5; }", "$ tool -V", "tool 1.0"), /^unsure: .*version/],
    [longParagraph + shell("$ seq 3", "1", "2", "4"), /^unsure: .*another system/],
    [shell("$ dd status=none if=THANKS", "Ann and"), /^unsure: .*sample input/],
    [shell("$ cat t.tsv", "a       12345", "$ cut -f2 t.tsv", "12345"), /^unsure: .*tabs/],
    [shell("$ cat t.txt", "a  12345", "$ cut -f2 t.txt", "12345"), /^wrong/],
    [shell("$ echo a; b-c", "a", "b-c: command not found"), /^unsure/],
  ]);
}, ["bwrap"]);

scenario("exercises and shortened transcripts are no mistakes", (p) =>
  assertFindings(p, [
    [shell("$ seq 2 | # your answer here", "2"), /^cannot run: .*for the reader/],
    [
      shell("$ cat n.txt", "a b 1", "", "# Put your command here", "", "$ head n.txt", "a b 2"),
      /^cannot run: .*for the reader/,
    ],
    [shell("# Only the end is shown", "$ seq 4", "2", "3", "4"), /^unsure: a remark/],
    [shell("$ cat n.txt", "a", "...", "$ wc -l n.txt", "9 n.txt"), /^unsure: .*a part of its input/],
    [shell("$ printf drop", "drop$ "), /^unsure: .*layout/],
    [
      shell("$ n=ab", "$ echo $n", "older text", "$ n=$n-other-text", "$ echo $n", "older-other-text"),
      /^unsure/,
    ],
    [shell("$ echo sample.txt 1", "sample.txt 2"), /^wrong/],
    [shell("$ sh -c 'wc -w <gone.txt; true'", "12"), /^cannot run: "gone.txt"/],
  ]), ["bwrap"]);

scenario("what an author types, cleans up or sorts by a locale is no mistake", (p) =>
  assertFindings(p, [
    [
      shell("$ cat > a.txt", "hi") + shell("$ wc -l a.txt", "1 a.txt"),
      /^cannot run: it needs the step at line 2/,
    ],
    [shell("$ touch x1") + shell("$ touch x2 x3", "$ echo x*", "x2 x3", "$ rm x*"), /^unsure: .*has left/],
    [
      block('json title="x.json"', "[1]") +
      shell("$ echo long enough to be close *.json", "long enough to be close"),
      /^wrong/,
    ],
    [shell("$ touch x1 x2 x3", "$ echo x*", "x1 x3", "x2"), /^unsure: .*order of files/],
    [shell("$ printf 'a\\nB\\n' | sort", "a", "B"), /^unsure: .*locale/],
  ]), ["bwrap"]);

scenario("lp sets the scene as a reader would", async (p) => {
  p.write({
    "pyproject.toml": '[project.scripts]\nhello = "pkg.cli:main"\n',
    "src/pkg/__init__.py": "",
    "src/pkg/cli.py": "def main():\n    print('hello')\n",
    "docs/beside.txt": "beside\n",
    "Makefile": "all:\n\t@echo own\n",
  });
  await assertFindings(p, [
    [shell("$ hello", "hello"), /^true: .*project/],
    [python(">>> import pkg", ">>> pkg.__name__", "'pkg'"), /^true: .*project/],
    [shell("$ head beside.txt", "beside"), /^true: .*cwd=docs/],
    [block("make", "all:", "\t@echo shown") + shell("$ make", "shown"), /^true/],
    [block("make", "other:", "\t@echo shown") + shell("$ make all", "own"), /^true/],
    [block('json title="a.json"', "[1]") + shell("$ wc -l a.json", "1 a.json"), /^true/],
    [block("python", "import json") + python(">>> json.dumps(1)", "'1'"), /^true/],
    [js("let n = 1;") + js("n = 2; //=> 2") + js("n; //=> 1"), /^true: .*alone/],
  ]);
}, ["bwrap", "make", "python3"]);

scenario("a missing method is no mistake if a plugin of the project adds it", (p) => {
  p.write({ "plugins/half.js": "Math.half = (n) => n / 2;\n" });
  return assertFindings(p, [
    [js("Math.half(4); //=> 2"), /^unsure: it may have to load plugins\/half.js, which adds "half"/],
    [js("require('../plugins/half.js');", "JSON.half(4); //=> 2"), /^wrong: the page uses "half"/],
    [js("Math.third(6); //=> 2"), /^wrong: the page uses "third"/],
  ]);
}, ["bwrap", "node"]);

scenario("no page sees the files of another", (p) =>
  assertFindings(
    p,
    [
      [shell("$ echo a > left.txt; cat left.txt", "a"), /^true/],
      [shell("$ head left.txt", "a"), /^cannot run: "left.txt"/],
    ],
    "--jobs",
    "1",
  ), ["bwrap"]);

scenario("without a sandbox, only stated results and their steps run, and never an installer", async (p) => {
  const outside = (name: string) => `touch ${p.at(name)}`;
  p.program("pip", outside("installed"));
  await assertFindings(
    p,
    [
      [shell("$ pip install a", "Done"), /^cannot run: it installs software/],
      [shell(`$ ${outside("unneeded")}`), /^cannot run: .*--no-sandbox/],
      [shell("$ seq 2 > a.txt") + shell("$ cat a.txt", "1", "2"), /^true/],
      [shell("$ head gone.txt", "a"), /^cannot run: "gone.txt"/],
      [shell("$ seq 3", "1", "2", "4"), /^wrong/],
    ],
    "--no-sandbox",
    "--yes",
  );
  for (const name of ["installed", "unneeded", "a.txt"]) assert.ok(!p.has(name), name);
});
