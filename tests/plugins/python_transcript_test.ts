import { assert, block, scenario } from "../support/scenario.ts";
import { check, fails, holds, pycon, TRACEBACK, updated } from "../support/transcripts.ts";

const NEEDS = ["python:doctest"];
const RAISE = ">>> raise ValueError('a\\nb')";

/** Each is one example, right or wrong. Later ones use what earlier ones define. */
const EXAMPLES = [
  [">>> 6 * 7", "42"],
  [">>> _ + 1", "43"],
  [">>> 6 * 7", "41"],
  [">>> 'a'", "'a'"],
  [">>> 'a'", '"a"'],
  [">>> 'a'", "a"],
  [">>> None"],
  [">>> None", "None"],
  [">>> 1; 2", "1", "2"],
  [">>> for n in 1, 2:", "...     n", "1", "2"],
  [">>> class Odd(Exception):", "...     pass", "..."],
  [">>> def f():", "...     '''", "...     $ x", "...     '''"],
  [">>> import json, sys, asyncio"],
  [">>> __name__", "'__main__'"],
  [">>> print('a', end='')", "a"],
  [">>> print('é日')", "é日"],
  [">>> print('a', file=sys.stderr)", "b"],
  [">>> print('a', file=sys.stderr) or 1", "1"],
  [">>> import io; sys.stdin = io.StringIO('typed')"],
  [">>> input('? ')", "? 'typed'"],
  [">>> usual, sys.stdout = sys.stdout, io.StringIO()"],
  [">>> print('a')", "a"],
  [">>> sys.stdout = usual"],
  [">>> x = 1", "...   y = 2", TRACEBACK, "IndentationError: unexpected indent"],
  [">>> print('a\\n\\nb')", "a", "<BLANKLINE>", "b"],
  [">>> print('a\\n \\nb')", "a", "<BLANKLINE>", "b"],
  [">>> print('a\\n')", "a", "<BLANKLINE>"],
  [">>> print()", "<BLANKLINE>"],
  [">>> print('a')", "a", "<BLANKLINE>"],
  [">>> print('a\\nb')", "a", "<BLANKLINE>", "b"],
  [">>> print('a\\n\\nb')  # doctest: +DONT_ACCEPT_BLANKLINE", "a", "<BLANKLINE>", "b"],
  [">>> print('a')", "a", "", "Prose, to doctest."],
  [">>> print('# a')", "# a"],
  [">>> print('a')", "# a"],
  [">>> print('a')", " a"],
  ["  >>> print(' a')", "   a"],
  [">>> 1 == 1", "1"],
  [">>> 1 == 1  # doctest: +DONT_ACCEPT_TRUE_FOR_1", "1"],
  [">>> 1", "True"],
  [">>> list(range(9))  # doctest: +ELLIPSIS", "[0, ..., 8]"],
  [">>> list(range(9))  # doctest: +ELLIPSIS", "[0, ..., 9]"],
  [">>> list(range(9))  # doctest: -ELLIPSIS", "[0, ..., 8]"],
  [">>> print('a\\nb\\nc')  # doctest: +ELLIPSIS", "a...c"],
  [">>> print('a\\nb\\nc')  # doctest: +ELLIPSIS", "a..."],
  [">>> [1, 2]  # doctest: +NORMALIZE_WHITESPACE", "[1,", "    2]"],
  [">>> [1, 2]  # doctest: +NORMALIZE_WHITESPACE", "[1,2]"],
  [">>> [1, 2]", "[1,", " 2]"],
  [">>> list(range(9))", "... # doctest: +ELLIPSIS, +NORMALIZE_WHITESPACE", "[0,   1,", "...]"],
  [">>> print('# doctest: +SKIP')", "x"],
  [">>> 1 / 0"],
  [">>> 1 / 0", "ZeroDivisionError: division by zero"],
  [">>> 1 / 0", TRACEBACK, "ZeroDivisionError: division by zero"],
  [">>> 1 / 0", TRACEBACK, "...", "ZeroDivisionError: division by zero"],
  [">>> 1 / 0", TRACEBACK, '  File "<stdin>", line 1', "    1 / 0", "ZeroDivisionError: division by zero"],
  [">>> 1 / 0", "Traceback (innermost last):", "ZeroDivisionError: division by zero"],
  [">>> 1 / 0", TRACEBACK, "ZeroDivisionError: other"],
  [">>> 1 / 0", TRACEBACK, "ZeroDivisionError"],
  [">>> 1 / 0", TRACEBACK, "  ..."],
  [">>> 1 / 1", TRACEBACK, "  ...", "ZeroDivisionError: division by zero"],
  [">>> 1 / 0  # doctest: +ELLIPSIS", TRACEBACK, "Zero...: ..."],
  [">>> 1 / 0  # doctest: +IGNORE_EXCEPTION_DETAIL", TRACEBACK, "a.ZeroDivisionError: other"],
  [">>> 1 / 0  # doctest: +IGNORE_EXCEPTION_DETAIL", TRACEBACK, "KeyError: division by zero"],
  [">>> print('a'); 1 / 0", TRACEBACK, "ZeroDivisionError: division by zero"],
  [RAISE, TRACEBACK, "ValueError: a", "b"],
  [RAISE, TRACEBACK, "ValueError: a", "c"],
  [">>> raise ValueError('a\\n\\nb')", TRACEBACK, "ValueError: a", "<BLANKLINE>", "b"],
  [">>> raise Odd(1) from KeyError()", TRACEBACK, "Odd: 1"],
  [
    ">>> json.loads('')",
    TRACEBACK,
    "json.decoder.JSONDecodeError: Expecting value: line 1 column 1 (char 0)",
  ],
  [">>> 1 +", TRACEBACK, "SyntaxError: invalid syntax"],
  [">>> 1 +"],
  [">>> sys.exit(2)", TRACEBACK, "SystemExit: 2"],
  [">>> sys.exit(0)", TRACEBACK, "SystemExit: 0"],
  [">>> sys.exit(2)"],
  [`>>> print('${TRACEBACK}\\nx')`, TRACEBACK, "x"],
  [">>> print('\\na')", "", "b"],
  [">>> x = 1", "", "Prose, to doctest."],
];

const ORACLE = `
import doctest, json, sys
verdicts = []
class Runner(doctest.DocTestRunner):
    def report_success(self, *_): verdicts.append(True)
    def report_failure(self, *_): verdicts.append(False)
    report_unexpected_exception = report_failure
text = open("examples.txt", encoding="utf-8").read()
Runner().run(doctest.DocTestParser().get_doctest(text, {"__name__": "__main__"}, "", "", 0))
print(json.dumps(verdicts))
`;

scenario("lp gives doctest's verdict on each example", async (p) => {
  p.write({ "examples.txt": EXAMPLES.flat().join("\n") + "\n" });
  const theirs = JSON.parse((await p.run([p.env.LP_PYTHON ?? "python3", "-c", ORACLE])).stdout);
  const { verdicts } = await check(p, pycon(...EXAMPLES.flat()));
  assert.deepEqual([theirs.length, new Set(theirs).size], [EXAMPLES.length, 2]);
  assert.deepEqual(EXAMPLES.filter((_, i) => verdicts[i] !== theirs[i]), []);
}, NEEDS);

scenario("beyond doctest, lp's own wildcards work, and output need not be shown", async (p) => {
  await holds(
    p,
    pycon(">>> object()", "<object object at ...>", ">>> 12", "\\d+ (re)", ">>> 3", ">>> 4", "4  # four") +
      pycon(">>> 1 / 0  # doctest: +SKIP", "never", ">>> # only a comment", ">>> exit()"),
  );
  await holds(p, pycon(">>> print('\\n# a\\n')", "<BLANKLINE>", "# a"));
  await fails(p, block("pycon lp match=exact", ">>> 3"), /\+3/);
  await fails(p, pycon(">>> print(1); 1 / 0", "1", "..."), /exception that the page does not show/);
}, NEEDS);

scenario("a traceback as the REPL prints it is compared by its exceptions", async (p) => {
  const chained = [
    TRACEBACK,
    "  ...",
    "KeyError: 1",
    "",
    "During handling of the above exception, another exception occurred:",
    "",
  ];
  await holds(
    p,
    pycon(
      ">>> try: {}[1]",
      "... except KeyError: raise ValueError(2)",
      ...chained,
      TRACEBACK,
      "  ...",
      "ValueError: 2",
    ) +
      pycon(">>> print('a'); 1 / 0", "a", TRACEBACK, "  ...", "ZeroDivisionError: ..."),
  );
}, NEEDS);

scenario("transcripts, shown=next and hidden blocks share one namespace", async (p) => {
  p.write({ "code.py": "name = 'ours'\n", "mine.py": "n = 2\n" });
  const page = "<!-- lp:python\nx = 1\n-->\n\n" + pycon(">>> from mine import n", ">>> x += n") +
    block("python lp:python shown=next", "x += 1; print(x)") + block("", "4") +
    block("bash lp", ">>> x", "4");
  assert.deepEqual((await holds(p, page)).verdicts, [true, true, true, true]);
}, NEEDS);

scenario("update writes values, empty lines and tracebacks as doctest reads them", async (p) => {
  const page = (...outputs: string[][]) =>
    pycon(
      ...[">>> print('a\\n\\nb')", ">>> {}[1]", ">>> {}[2]", ">>> 3"].flatMap((
        cmd,
        i,
      ) => [cmd, ...outputs[i]]),
    );
  const frame = '  File "<stdin>", line 1';
  assert.equal(
    await updated(
      p,
      page(["a"], ["1"], [TRACEBACK, frame, "KeyError: 0"], [TRACEBACK, "  ...", "KeyError: 3"]),
    ),
    page(["a", "<BLANKLINE>", "b"], [TRACEBACK, "  ...", "KeyError: 1"], [TRACEBACK, frame, "KeyError: 2"], [
      "3",
    ]),
  );
}, NEEDS);

scenario("update does not move a line of dots to where it would continue the command", async (p) => {
  const page = (...lines: string[]) => pycon(">>> if 1: print('... else')", ...lines);
  assert.equal(await updated(p, page("a", "... else")), page("\\.\\.\\. else (re)"));
}, NEEDS);

scenario("an example that exceeds a limit fails at its line", async (p) => {
  await fails(p, pycon(">>> 1", ">>> while True: pass  # lp: timeout=0.3"), /README.md:3: .*time/);
  await fails(p, pycon(">>> while True: print(1)  # lp: max_output=1000"), /README.md:2: .*max_output/);
  await fails(p, pycon(">>> input()"), /README.md:2: [^]*EOFError/);
}, NEEDS);

scenario("shown=next may show a script's error, which must then match", async (p) => {
  const failing = (header: string, ...shown: string[]) =>
    block(`python lp:python shown=next ${header}`, "print('a')", "int('x')") + block("", ...shown);
  const message = "ValueError: invalid literal for int() with base 10: 'x'";
  await holds(p, failing("", "a", TRACEBACK, "...", message));
  await holds(p, block("python lp:python shown=next", "print('usage')", "exit(2)") + block("", "usage"));
  await holds(
    p,
    block("ts lp:ts shown=next", "throw new Error('no')") + block("", "Error: no", "    at ..."),
  );
  await fails(p, failing("", "a"), /differs[^]*\+ValueError/);
  await fails(p, failing("", "a", "..."), /exit code 1, which the wildcard/);
  await fails(p, failing("match=any", "a"), /needs success/);
  await fails(p, failing("exit=0", "a", "...", message), /ValueError/);
  await fails(p, block("python lp:python shown=next", "exit(2)") + block(""), /exit code 2/);
}, ["python3"]);
