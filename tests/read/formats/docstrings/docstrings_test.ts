import { askPython, scenarioOnPythons } from "../../../support/python.ts";
import { assert, type Project, scenario } from "../../../support/scenario.ts";
import { check, fails, holds, linesOf, tryUpdate, updated } from "../../../support/transcripts.ts";

const NEEDS = ["python3"];
const IN_A = { file: "a.py" };
const EXAMPLES = { params: { examples: true } };
const documented = (...lines: string[]) => linesOf('"""', ...lines, '"""');

/** Runs the real doctest on the modules in some files, and prints the place, verdict and source of each example. */
const DOCTEST = `
import doctest, importlib, json, sys
found = []
class Runner(doctest.DocTestRunner):
    def note(self, example, holds):
        found.append([file, example.source.strip(), holds or not example.want and not self.has_raised])
    def report_success(self, out, test, example, got): self.note(example, True)
    def report_failure(self, out, test, example, got):
        self.has_raised = False
        self.note(example, False)
    def report_unexpected_exception(self, out, test, example, info):
        self.has_raised = True
        self.note(example, False)
for file in sys.argv[1:]:
    module = importlib.import_module(file[:-3].replace("/", ".").removesuffix(".__init__"))
    for test in doctest.DocTestFinder().find(module):
        Runner(optionflags=doctest.ELLIPSIS).run(test)
print(json.dumps(found))
`;

/** Asserts that lp finds the examples that doctest finds, with the same verdicts. Gives their number. */
async function assertSameAsDoctest(p: Project, folder: string) {
  const files = p.list(folder).filter((file) => file.endsWith(".py") && p.read(file).includes(">>>"));
  const theirs = await askPython<unknown[]>(p, DOCTEST, ...files);
  const { blocks, errors } = await p.test({ paths: [folder], ...EXAMPLES });
  assert.deepEqual(errors, []);
  const ours = blocks.flatMap(({ page, statements }) =>
    statements.filter(({ exit }) => exit !== null).map(({ cmd, matches }) => [page, cmd.trim(), matches])
  );
  const [one, other] = [ours, theirs].map((list) => new Set(list.map((each) => JSON.stringify(each))));
  assert.deepEqual({ onlyLp: [...one.difference(other)], onlyDoctest: [...other.difference(one)] }, {
    onlyLp: [],
    onlyDoctest: [],
  });
  return one.size;
}

for (const [name, least] of [["toolz", 200], ["boltons", 400]] as const) {
  scenario(`lp and doctest agree on the docstrings of ${name}`, async (p) => {
    await askPython(p, `import shutil, ${name}; shutil.copytree(${name}.__path__[0], "${name}"); print(0)`);
    assert.ok(await assertSameAsDoctest(p, name) >= least);
  }, [`python:${name}`]);
}

scenarioOnPythons(
  "lp and doctest agree on which strings are docstrings, and on what they hold",
  async (p) => {
    p.write({
      "pack/__init__.py": "",
      "pack/a.py": String.raw`"""\
>>> 'module é'
'module é'
"""
import typing
text = """
>>> 'only a string'
"""
__test__ = {"extra": """
>>> 'in __test__'
'wrong'
"""}
def replaced():
    """
    >>> 'replaced'
    """
def replaced():
    r'''
    >>> print('raw\n1')
    raw
    1

    Prose, which is no output.
        >>> 'indented'
        'indented'
    '''
    def inner():
        """
        >>> 'inside a function'
        """
class Outer:
	"""
	>>> print('tab\tand\\nescape\u00e9 \é')
	tab     and
	escapeé \é
	>>> 1 + \
2
	3"""
	class Inner:
		async def method(self): "Text.\n\n>>> 'one line'\n'one line'"
	@property
	def value(self):
		("Text.\n"  # A comment
		 ">>> 'joined'\n"
		 "'joined'")
	@value.setter
	def value(self, new):
		"""
		>>> 'setter'
		"""
try:
    def guarded():
        """
        >>> # Only a comment
        >>> 'guarded'
        'guarded'
        """
finally:
    pass
if typing.TYPE_CHECKING:
    def either():
        """
        >>> 'one branch'
        """
else:
    def either():
        """
        >>> 'other branch'
        'other branch'
        """
if __name__ == "__main__":
    def main():
        """
        >>> 'main'
        """
`,
    });
    assert.equal(await assertSameAsDoctest(p, "pack"), 10);
  },
);

scenario("a docstring has a copy of its module's globals, and no file sees another's changes", async (p) => {
  const module = (name: string) =>
    linesOf(
      "from pack import seen",
      "print('importing')",
      "n = 1",
      "def first():",
      ...["'''", ">>> n = 2", "", "Prose.", "", ">>> n, __name__", `(2, '${name}')`, "'''"].map((line) =>
        `    ${line}`
      ),
      "def second():",
      ...["'''", ">>> seen.append(n); seen", "[1]", "'''"].map((line) => `    ${line}`),
    );
  p.write({
    "src/pack/__init__.py": "seen = []\n",
    "src/pack/a.py": module("pack.a"),
    "src/pack/json.py": module("pack.json"),
    "src/pack/plain/b.py": module("pack.plain.b"),
    "src/space/c.py": module("space.c"),
    "tools/json.py": documented(">>> own", "1") + "own = 1\n",
    "tools/my-tool.v2.py": documented(">>> own", "2") + "own = 2\n",
  });
  const { statuses, messages } = await p.test({ paths: ["src", "tools"], jobs: 1, ...EXAMPLES });
  assert.equal(messages, "");
  assert.deepEqual(statuses, Array(14).fill("ran"));
}, NEEDS);

scenario("one process serves many files, unless one leaves a program running or dies", async (p) => {
  const noteParent = ">>> import os; print(os.getppid(), file=open('parents', 'a'), flush=True)";
  p.write({
    "a.py": documented(noteParent),
    "b.py": documented(noteParent, ">>> import subprocess; child = subprocess.Popen(['sleep', '60'])"),
    "c.py": documented(noteParent),
    "d.py": documented(">>> import os; os._exit(3)"),
    "e.py": documented(">>> 1", "1"),
  });
  const { statuses, messages } = await p.test({ paths: ["."], jobs: 1, ...EXAMPLES });
  assert.deepEqual(statuses, ["ran", "ran", "ran", "failed", "ran"]);
  assert.match(messages, /d.py:2: Python ended with exit code 3/);
  const [a, b, c] = p.read("parents").split("\n");
  assert.equal(a, b);
  assert.notEqual(b, c);
}, NEEDS);

scenario("a file that does not parse or import is one error, and the others are still updated", async (p) => {
  const stale = documented(">>> 1", "2", "", ">>> 1", "2");
  const broken = { "a.py": stale + "def f(:\n", "b.py": stale + "\nimport absent\n" };
  p.write(broken);
  const { messages, text } = await tryUpdate(p, stale, { file: "c.py", paths: ["."], ...EXAMPLES });
  assert.deepEqual(messages.match(/^\w.py:\d+/gm)!.sort(), ["a.py:8", "b.py:9"]);
  assert.match(messages, /Cannot import the module[^]*No module named 'absent'/);
  assert.equal(text, stale.replaceAll("2", "1"));
  for (const [file, content] of Object.entries(broken)) assert.equal(p.read(file), content);
}, NEEDS);

scenario("finding docstrings runs nothing of the project", async (p) => {
  p.program("python3", `echo > ${p.at("ran")}`);
  const trap = `open(${JSON.stringify(p.at("ran"))}, 'w')\n`;
  p.write({ "ast.py": trap, "sitecustomize.py": trap, "a.py": documented(">>> 1", "1") + trap });
  const env = { LP_PYTHON: p.at("bin/python3"), PYTHONPATH: p.dir };
  assert.deepEqual((await p.test({ paths: ["a.py"], env, params: { eval: "never" } })).statuses, ["skipped"]);
  assert.equal(p.has("ran"), false);
}, NEEDS);

scenario("a file without examples needs no Python, and is not parsed", async (p) => {
  const text = "def f(:\n" + 'table = [">>> ", 1 >> 2]\n'.repeat(100_000);
  assert.equal((await check(p, text, { ...IN_A, env: { PATH: "", LP_PYTHON: "" } })).messages, "");
});

scenario("update changes only the value, however the file is saved", async (p) => {
  const files: ((value: string) => string)[] = [
    (value) => `def f():\n    """Text.\n\n    >>> 1\n    ${value}"""  # 日本 """\n`,
    (value) => `def f():\r\n\t'''\r\n\t>>> 1\r\n\t${value}\r\n\r\n\tProse.\r\n\t'''`,
    (value) => `def f():\n    """>>> 1\n    ${value}\n    """\n`,
    (value) => `\ufeff"""\n\`\`\`pycon\n>>> 1\n${value}\n\`\`\`\n"""\n`,
  ];
  for (const file of files) assert.equal(await updated(p, file("2"), IN_A), file("1"));
  const closed = (...lines: string[]) =>
    `def f():\n    """\n    >>> print('a\\\\\\\\b "c' + chr(34))${lines.join("")}"""\n`;
  assert.equal(await updated(p, closed(), { ...IN_A, fill: true }), closed('\n    a\\\\b "c\\"'));
}, NEEDS);

scenario("update leaves a docstring whose lines are not the file's to its author", async (p) => {
  const text = 'def f():\n    "Text.\\n>>> 1\\n2"\n';
  const result = await tryUpdate(p, text, IN_A);
  assert.match(result.messages, /a.py:2: .*correct it by hand/);
  assert.equal(result.text, text);
}, NEEDS);

scenario("docstrings are checked in the sandbox", async (p) => {
  p.write({ "a.py": documented(">>> open('made', 'w').close(); 1", "1"), "b.py": documented(">>> 1", "2") });
  assert.deepEqual((await p.test({ paths: ["a.py", "b.py"], sandbox: true })).statuses, ["ran", "failed"]);
  assert.equal(p.has("made"), false);
}, ["python3", "bwrap"]);

scenario("--changed runs each file again whose imports have changed", async (p) => {
  const module = documented(">>> value", "1") + "from shared import value\n";
  p.write({ "shared.py": "value = 1\n", "a.py": module, "b.py": module, ".cache/.keep": "" });
  const options = {
    paths: ["a.py", "b.py"],
    changed: true,
    jobs: 1,
    env: { XDG_CACHE_HOME: p.at(".cache") },
  };
  assert.deepEqual((await p.test(options)).statuses, ["ran", "ran"]);
  p.write({ "shared.py": "value = 22\n" });
  assert.deepEqual((await p.test(options)).statuses, ["failed", "failed"]);
}, NEEDS);

/** Prints a file's syntax tree without its docstrings. */
const CODE = `
import ast, json
tree = ast.parse(open("a.py", "rb").read())
for node in tree.body[1:]: node.body[0] = ast.Pass()
print(json.dumps(ast.dump(tree)))
`;

scenario("update writes any output into any docstring, and the code stays the same", async (p) => {
  const pieces = [
    ...[
      '"',
      '"""',
      "'",
      "'''",
      "\\",
      "\\n",
      "\\N{",
      "\n",
      "\n\n",
      "\t",
      " ",
      "a",
      "é",
      "日",
      "😀",
      "\u2028",
      "{}",
    ],
    ...[
      ">>> ",
      "... ",
      "...",
      "# ",
      " (re)",
      "<BLANKLINE>",
      "```",
      "Traceback (most recent call last):",
      "# lp: x",
    ],
  ];
  let seed = 30;
  const below = (limit: number): number => (seed = seed * 48271 % 0x7fffffff) % limit;
  const pick = <T>(items: T[]): T => items[below(items.length)];
  for (const header of ["", "# coding: ascii\n"]) {
    const outputs = Array.from(
      { length: 150 },
      () => Array.from({ length: 1 + below(6) }, () => pick(pieces)).join(""),
    );
    const functions = outputs.map((_, i) => {
      const [quotes, indent] = [pick(['"""', "'''"]), pick(["  ", "    ", "\t"])];
      const lines = [
        `${pick(["", "r", "u"])}${quotes}`,
        `>>> show(${i})`,
        `old${pick(["", `\n${indent}`])}${quotes}`,
      ];
      return linesOf(`def f${i}():`, ...[...lines, `return ${i}`].map((line) => indent + line));
    });
    const show = "show = lambda i: print(__import__('json').load(open('outputs.json', 'rb'))[i])\n";
    p.write({ "outputs.json": JSON.stringify(outputs), "a.py": header + show + functions.join("") });
    const before = await askPython(p, CODE);
    const text = await updated(p, p.read("a.py"), IN_A);
    assert.doesNotMatch(text, /old/);
    assert.equal(await askPython(p, CODE), before);
  }
}, NEEDS);

scenario("a docstring may hold a pasted chain of tracebacks, with its empty lines", async (p) => {
  const chain = (cause: string) =>
    documented(
      ">>> raise ValueError(1) from KeyError(2)",
      ...[cause, "", "The above exception was the direct cause of the following exception:", ""],
      ...["Traceback (most recent call last):", "  ...", "ValueError: 1", "", "Prose."],
    );
  assert.equal(await updated(p, chain("KeyError: 3"), IN_A), chain("KeyError: 2"));
}, NEEDS);

scenario("errors name the line of the source file", async (p) => {
  await holds(p, "\n\n" + documented(">>> 1", "1"), IN_A);
  await fails(p, "\n\n" + documented("Text.", "", ">>> 1", "1", ">>> 1 / 0"), /a.py:8: it raised/, IN_A);
}, NEEDS);
