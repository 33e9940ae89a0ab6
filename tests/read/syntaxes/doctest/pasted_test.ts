import { askPython, scenarioOnPythons } from "../../../support/python.ts";
import { assert, block, type Project, scenario } from "../../../support/scenario.ts";
import { check, fails, holds, pycon, TRACEBACK, tryUpdate, updated } from "../../../support/transcripts.ts";

const NEEDS = ["python3"];
const CAUSE = ["", "The above exception was the direct cause of the following exception:", ""];
const CHAIN = [">>> try: {}['k']", "... except KeyError as e: raise ValueError('bad') from e"];
const chain = (
  first: string,
  last: string,
) => [...CHAIN, TRACEBACK, "  ...", first, ...CAUSE, TRACEBACK, "  ...", last];

/** Checks one page of examples, the last of each list being right or wrong as its first item says. */
async function assertVerdicts(p: Project, examples: [boolean, ...string[]][]) {
  const { blocks } = await check(p, examples.map(([, ...lines]) => pycon(...lines)).join(""));
  assert.deepEqual(examples.filter(([isTrue], i) => blocks[i].status !== (isTrue ? "ran" : "failed")), []);
}

/** Types each command at a real prompt, and prints the transcript that its user would copy. */
const AT_PROMPT = `
import json, os, pty, re, sys
pid, terminal = pty.fork()
if pid == 0:
    os.execve(sys.executable, [sys.executable, "-q"], {**os.environ, "TERM": "dumb", "COLUMNS": "200", "PYTHON_BASIC_REPL": "1"})
seen = b""
def wait():
    global seen
    start = len(seen)
    while not re.search(rb"(>>>|\\n\\.\\.\\.|Name:) $", seen[start:]):
        seen += os.read(terminal, 65536)
wait()
for line in json.loads(sys.argv[1]):
    os.write(terminal, line.encode() + b"\\n")
    wait()
print(json.dumps(seen.decode().replace("\\r", "").split("\\n")[:-1]))
`;

scenarioOnPythons("a transcript that is copied from a real prompt holds, and update keeps it", async (p) => {
  p.env.HOME = p.dir;
  const typed = [
    "import logging, subprocess, sys, warnings",
    "logging.warning('low') or 1",
    "warnings.warn('careful')",
    "subprocess.call(['echo', 'hi'])",
    "print('a'); print('b', file=sys.stderr); print('c')",
    "print('a\\n\\nb')",
    ...["try: 1 / 0", "except Exception: logging.exception('oops')", ""],
    ...["try: {}['k']", "except KeyError as e: raise ValueError('bad') from e", ""],
    ...["try: {}['k']", "except KeyError: int('x')", ""],
    "raise ValueError(1) from KeyError(2)",
    "print('before'); 1 / 0",
    "1 +",
    "loging",
    "sys.pth",
    "e = ValueError('a'); e.__notes__ = ['first note', 'second note']",
    "raise e",
    "raise ExceptionGroup('two', [ValueError(1), ExceptionGroup('inner', [e])])",
    "set('abcdefgh'), {1: frozenset('wxyz')}",
    "object(), (n for n in [])",
    ...["name = input('Name: ')", "Ada", "name"],
    "raise KeyboardInterrupt",
  ];
  const page = pycon(...await askPython<string[]>(p, AT_PROMPT, JSON.stringify(typed)));
  await holds(p, page);
  assert.equal((await tryUpdate(p, page)).text, page);
});

scenarioOnPythons("what a prompt would not show fails", (p) =>
  assertVerdicts(p, [
    [true, ">>> import asyncio, logging, subprocess, warnings"],
    [true, ">>> logging.warning('low') or 1", "1"],
    [false, ">>> logging.warning('low') or 1", "WARNING:root:high", "1"],
    [false, ">>> logging.warning('low') or 1", "1", "WARNING:root:low"],
    [false, ">>> subprocess.call(['seq', '2'])", "1", "0"],
    [true, ">>> warnings.warn('a')", "/home/ada/demo.py:7: UserWarning: a", "  warnings.warn('a')"],
    [false, ">>> warnings.warn('b')", "<stdin>:1: UserWarning: c"],
    [true, ...chain("KeyError: 'k'", "ValueError: bad")],
    [true, ...CHAIN, TRACEBACK, "ValueError: bad"],
    [false, ...chain("OSError: 'k'", "ValueError: bad")],
    [false, ...chain("KeyError: 'k'", "ValueError: good")],
    [false, ">>> raise ValueError('bad')", ...chain("KeyError: 'k'", "ValueError: bad").slice(2)],
    [true, ">>> 1 +", "SyntaxError: invalid syntax"],
    [false, ">>> 1 +", '  File "<stdin>", line 1', "SyntaxError: other"],
    [false, ">>> 1 / 0", '  File "<stdin>", line 1', "SyntaxError: invalid syntax"],
    [true, ">>> await asyncio.sleep(0, 5)", "5"],
    [true, ">>> print('db is ready')", "... is ready"],
    [false, ">>> print('db is down')", "... is ready"],
    [true, ">>> for n in 1, 2:", "...     print(n, 'done')", "...", "... done", "2 done"],
    [true, ">>> if 0: 1", "... else: 2", "2"],
    [true, ">>> len(['(', '''", "... a''',", "... 3])", "3"],
    [true, ">>> # A comment", "... 1 + \\", "... 2", "3"],
    [true, ">>> from __future__ import annotations", ">>> def g(n: Unknown): pass"],
    [true, ">>> import inspect; inspect.getsource(g)", "'def g(n: Unknown): pass\\n'"],
    [true, ">>> @staticmethod", "... def f(): pass"],
    [true, ">>> [{2, 1}, {'a,b', 'c'}]", "[{2, 1}, {'c', 'a,b'}]"],
    [false, ">>> {1, 2}", "{1, 3}"],
    [false, ">>> {1: 1, 2: 2}", "{2: 2, 1: 1}"],
    [false, ">>> '{1, 2}'", "'{2, 1}'"],
    [false, ">>> {(1, 2)}", "{(2, 1)}"],
    [false, ">>> {1, 2}  # lp: match=exact", "{2, 1}"],
    [false, ">>> print('stopped at 0x10')", "stopped at 0x20"],
    [true, ">>> 22 / 7  # doctest: +NUMBER", "3.14"],
    [false, ">>> 22 / 7  # doctest: +NUMBER", "3.16"],
    [false, ">>> 22 / 7", "3.14"],
    [false, ">>> 4  # doctest: +NUMBER", "3"],
    [true, ">>> [1 / 3, 1e-20]  # doctest: +FLOAT_CMP", "[0.3333333,  0.0]"],
    [false, ">>> 1 / 3  # doctest: +FLOAT_CMP", "0.33"],
    [true, ">>> 1  # doctest: +IGNORE_OUTPUT", "2"],
    [false, ">>> 1 / 0  # doctest: +IGNORE_OUTPUT", "2"],
    [true, ">>> ['a', b'b']  # doctest: +ALLOW_UNICODE, +ALLOW_BYTES", "[u'a', 'b']"],
    [false, ">>> ['a', b'b']  # doctest: +ALLOW_UNICODE", "[u'a', 'b']"],
    [true, ">>> int(input()) + int(input('b? '))", "1", "b? 2", "3"],
    [false, ">>> input('Who: ')", "Name: Ada", "'Ada'"],
  ]));

scenario("each member of an exception group is compared", async (p) => {
  const group = (member: string): string[] => [
    ">>> raise ExceptionGroup('one', [ValueError(1)])",
    "  + Exception Group Traceback (most recent call last):",
    '  |   File "<stdin>", line 1, in <module>',
    "  | ExceptionGroup: one (1 sub-exception)",
    "  +-+---------------- 1 ----------------",
    `    | ${member}`,
    "    +------------------------------------",
  ];
  p.env.LP_PYTHON = "python3.13";
  await fails(p, pycon(...group("TypeError: 1")), /\+ {4}\| ValueError: 1/);
  assert.equal(await updated(p, pycon(...group("TypeError: 1"))), pycon(...group("ValueError: 1")));
}, ["python3.13"]);

scenarioOnPythons("update corrects the wrong line, and keeps the true ones beside it", async (p) => {
  const page = (value: number, level: string, cause: string) =>
    pycon(
      ...[
        ">>> import logging, subprocess",
        ">>> logging.warning('low') or 1",
        "WARNING:root:low",
        `${value}`,
      ],
      ...[">>> logging.warning('low') or 1", `${value}`],
      ...[">>> logging.warning('low')", `${level}:root:low`],
      ...[">>> subprocess.call(['echo', 'hi']) + 1", "hi", `${value}`],
      ...[">>> print({1, 2}, object()); 1", "{2, 1} <object object at 0x7f00>", `${value}`],
      ...[">>> print(input('Name: ')); 1", "Name: Ada", "Ada", `${value}`],
      ...[">>> print('db is ready'); 1", "... is ready", `${value}`],
      ...[">>> 22 / 7; 1  # doctest: +NUMBER", "3.14", `${value}`],
      ...chain(cause, "ValueError: bad"),
    );
  assert.equal(await updated(p, page(2, "ERROR", "OSError: 'k'")), page(1, "WARNING", "KeyError: 'k'"));
});

scenario("update removes neither code behind dots nor an answer", async (p) => {
  for (const page of [pycon(">>> x = 1", "... y = 2"), pycon(">>> input('Who: ')", "Name: Ada", "'Ada'")]) {
    const { ok, text } = await tryUpdate(p, page);
    assert.equal(ok, false);
    assert.equal(text, page);
  }
}, NEEDS);

const cells = (value: number) => [
  ...["In [1]: x = 1", "   ...: x + 1", `Out[1]: ${value}`, ""],
  ...["In [2]: def f():", "   ...:     print('hi')", "   ...: ", "", "In [3]: f(); x;", "hi", ""],
  ...["In [4]: [x, _]", "Out[4]: ", "[1,", " 2]", "", "In [5]: type(x)", "Out[5]: int", ""],
  ...["In [6]: %timeit x", "9 ns per loop", "", "In [7]: 1 / 0", "-".repeat(75)],
  "ZeroDivisionError                         Traceback (most recent call last)",
  ...["Cell In[7], line 1", "----> 1 1 / 0", "", "ZeroDivisionError: division by zero"],
];

scenarioOnPythons("IPython's prompts are checked and updated", async (p) => {
  const { notes } = await fails(p, block("ipython lp", ...cells(3)), /\+Out\[1\]: 2/);
  assert.match(notes[0].message, /only IPython itself/);
  assert.equal(await updated(p, block("ipython lp", ...cells(3))), block("ipython lp", ...cells(2)));
});

scenario("IPython's prompts are taken under examples, and not under transcripts", async (p) => {
  const page = block("python", "In [1]: 1", "Out[1]: 1");
  assert.deepEqual((await check(p, page, { transcripts: true })).statuses, []);
  assert.deepEqual((await check(p, page, { params: { examples: true } })).verdicts, [true]);
}, NEEDS);

scenario("an unknown flag fails only its own example", async (p) => {
  const page = pycon(">>> x = 1  # doctest: +NOPE", ">>> x", "1") + pycon(">>> x", "1");
  const { verdicts } = await fails(p, page, /README.md:2: Cannot use "# doctest: \+NOPE"/);
  assert.deepEqual(verdicts, [false, true, true]);
}, NEEDS);

scenario("a block whose examples are all skipped is skipped", async (p) => {
  const skipped = [">>> 1  # doctest: +SKIP", "2"];
  const { statuses } = await holds(p, pycon(...skipped, ">>> # Done") + pycon(...skipped, ">>> 1", "1"));
  assert.deepEqual(statuses, ["skipped", "ran"]);
}, NEEDS);

for (
  const [file, text] of Object.entries({
    "pytest.ini": "[pytest]\ndoctest_optionflags = ELLIPSIS\n  NUMBER\naddopts = -q\n",
    "setup.cfg": "[metadata]\nname = a\n\n[tool:pytest]\r\ndoctest_optionflags = NUMBER OTHER",
    "pyproject.toml":
      '[tool.pytest.ini_options]\ndoctest_optionflags = [\n  "NUMBER", # why = this\n]\n[tool.b]\n',
  })
) {
  scenario(`doctest_optionflags is read from ${file}`, async (p) => {
    p.write({ [file]: text });
    const { verdicts } = await check(
      p,
      pycon(">>> 22 / 7", "3.14", ">>> 22 / 7  # doctest: -NUMBER", "3.14"),
    );
    assert.deepEqual(verdicts, [true, false]);
  }, NEEDS);
}

scenario("doctest_global_setup runs first, and the rest of conf.py does not run", async (p) => {
  p.write({
    "docs/conf.py": "open('ran', 'w')\ndoctest_global_setup = '''\nimport math\n'''\n",
    "a.py": '"""\n>>> math.floor(1.5)\n1\n"""\n',
  });
  await holds(p, pycon(">>> math.floor(1.5)", "1"), { file: "docs/use/a.md" });
  assert.deepEqual((await p.test({ paths: ["a.py"] })).statuses, ["ran"]);
  assert.equal(p.has("ran"), false);
  p.edit("docs/conf.py", "import math", "import absent");
  await fails(p, pycon(">>> 1", "1"), /doctest_global_setup of "docs\/conf.py"[^]*line 3/, {
    file: "docs/a.md",
  });
}, NEEDS);

scenario("stderr is masked in the cache, and is compared from there", async (p) => {
  p.env.API_TOKEN = "hunter2-hunter2";
  const page = (line: string) =>
    block(
      "pycon lp eval=on_change",
      ">>> import os, sys",
      ">>> print(os.environ['API_TOKEN'], file=sys.stderr)",
      line,
    );
  assert.deepEqual((await holds(p, page("***"), { file: "docs/index.md" })).statuses, ["ran"]);
  await p.build();
  assert.doesNotMatch(p.read("docs/index.md.lp.json"), /hunter2/);
  assert.deepEqual((await holds(p, page("***"), { file: "docs/index.md" })).statuses, ["cached"]);
  await fails(p, page("other"), /in the cached result/, { file: "docs/index.md" });
}, NEEDS);

scenario("a cached result that has only the last exception of a chain still holds", async (p) => {
  p.write({
    "docs/index.md": block("pycon lp eval=on_change", ...chain("KeyError: 'k'", "ValueError: bad")),
  });
  await p.build();
  const withoutAlternatives = (key: string, value: unknown) => key === "alternatives" ? undefined : value;
  p.write({
    "docs/index.md.lp.json": JSON.stringify(JSON.parse(p.read("docs/index.md.lp.json")), withoutAlternatives),
  });
  assert.deepEqual((await p.test()).statuses, ["cached"]);
}, NEEDS);
