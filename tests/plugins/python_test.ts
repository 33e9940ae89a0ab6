import { assert, block, isAlive, scenario as anyScenario, textOf, until } from "../support/scenario.ts";

const scenario: typeof anyScenario = (name, body) => anyScenario(`python: ${name}`, body, ["python3"]);
const py = (header: string, ...body: string[]) => block(`python lp:python ${header}`.trim(), ...body);

scenario("consecutive prints share a code block, and show puts markdown between them", async (p) => {
  const html = await p.html(
    py("", "print('*a*', 1)", "print('```')", "show('*thin coverage*')", "print('z')"),
  );
  assert.match(html, /<pre[^]*<\/pre>[^]*<em>thin coverage<\/em>[^]*<pre/);
  assert.match(textOf(html), /\*a\* 1\n```\s+thin coverage\s+z/);
});

scenario("a block that prints nothing shows nothing", async (p) => {
  assert.doesNotMatch(await p.html(py("", "quiet_name = 1")), /quiet_name/);
});

scenario("print pretty-prints data structures, and prints other objects as usual", (p) =>
  p.expect(
    py("", "print(['x' * 50, 'y' * 50])") +
      py(
        "",
        "import pathlib, io",
        "print(pathlib.Path('a'), 1.5, sep='-')",
        "print([1], file=io.StringIO())",
      ),
    [`['${"x".repeat(50)}',\n '${"y".repeat(50)}']`, "a-1.5"],
  ));

scenario("escape codes do not reach the fence", async (p) => {
  const html = await p.html(py("", String.raw`print('10%\r99%', '\x1b[31mred\x1b[0m')`));
  assert.match(textOf(html), /^99% red$/m);
});

scenario("a session keeps names, and an explicit fmt shows the code too", async (p) => {
  const html = await p.html(
    block("python lp mode=python addsrc new_session=demo", "names = list(ctx)", "show('*kept*')") +
      block("python lp mode=python session=demo fmt=mk_console", "print(names)"),
  );
  assert.match(html, /<em>kept<\/em>/);
  const shown = textOf(html).split("print(names)")[1];
  const names = "DOCU_FILE DOCU_DIR DOCU_ROOT PROJECT_ROOT mode addsrc LP lang sourceblock timeout " +
    "fetched_block_fmt fn_doc session_name fmt id";
  for (const name of names.split(" ")) assert.ok(shown.includes(`'${name}'`), name);
});

scenario("a session spans pages, and new_session starts over", async (p) => {
  p.write({
    "docs/a.md": py("session=s", "n = 1"),
    "docs/b.md": py("session=s", "print(n, ctx['LP'].page.url)") + py("new_session=s", "print('n' in dir())"),
  });
  assert.deepEqual((await p.test()).outputs, ["", "1 b/", "False"]);
});

scenario("blocks outside a session share no names, variables or directory", (p) =>
  p.expect(
    py("", "import os, builtins", "x = builtins.y = os.environ['LEFT'] = '1'", "os.chdir('/')") +
      py(
        "",
        "import os, builtins",
        "print('x' in dir(), hasattr(builtins, 'y'), os.getenv('LEFT'), os.listdir())",
      ),
    ["", "False False None ['docs']"],
  ));

scenario("cwd applies, modules there import, and leave no bytecode", async (p) => {
  p.write({ "lib/birds.py": "name = 'wren'", "json.py": "raise SystemExit('shadowed')" });
  await p.expect(py("cwd=lib", "import birds", "print(birds.name)"), ["wren"]);
  assert.deepEqual(p.list("lib"), ["lib/birds.py"]);
});

scenario(
  "classes of a block pickle",
  (p) =>
    p.expect(py("", "import pickle", "class A: n = 3", "print(pickle.loads(pickle.dumps(A())).n)"), ["3"]),
);

scenario(
  "writes to file descriptors and the output of child processes are recorded in order",
  (p) =>
    p.expect(
      py(
        "",
        "import os",
        "print('a')",
        String.raw`os.write(2, b'b\n')`,
        "os.system('echo c >&2')",
        "print('é', end='')",
      ),
      ["a\nb\nc\né"],
    ),
);

scenario("stdin is empty, and closed output streams are reopened", (p) =>
  p.expect(
    py(
      "",
      "import os, sys",
      "print(repr(sys.stdin.read()))",
      "os.system('cat')",
      "sys.stdout.close()",
      "os.close(1)",
    ) +
      py("", "import os", "if os.fork(): os.wait(); print('parent')") + py("", "print('next')"),
    ["''", "parent", "next"],
  ));

scenario("sys.exit ends the block, and fails it unless the code is 0", async (p) => {
  await p.expect(py("session=s", "n = 1", "exit()", "n = 2") + py("session=s", "print(n)"), ["", "1"]);
  await p.refuse(py("", "import sys", "sys.exit(3)"), /index\.md:3: exit code 3/);
});

scenario("a crash fails the block with its output so far", async (p) => {
  const { outputs } = await p.refuse(py("", "import os", "print('so far')", "os._exit(7)"), /exit code 7/);
  assert.deepEqual(outputs, ["so far"]);
});

scenario("a traceback has the page's lines, across blocks, and no others", async (p) => {
  const { messages } = await p.refuse(
    py("session=s", "def half(n):", "    return n / 0") + py("session=s", "half(1)"),
    /^docs\/index\.md:7: Traceback[^]*line 7[^]*half\(1\)[^]*line 3, in half\s+return n \/ 0[^]*ZeroDivisionError/,
  );
  assert.equal(messages.match(/File "/g).length, 2);
  await p.refuse("text\n\n" + py("", "a = 1", "b = = 2"), /index\.md:5: [^]*SyntaxError/);
});

scenario("a time-out stops the block and its children", async (p) => {
  const start = py("session=s", "import subprocess as s", "print(s.Popen(['sleep', '600']).pid)");
  const { outputs } = await p.refuse(
    start + py("session=s timeout=0.2", "while True: pass"),
    /timed out after 0.2 s/,
  );
  await until("the child to end", () => !isAlive(outputs[0]));
});

scenario(
  "max_output stops a block that prints too much",
  (p) => p.refuse(py("max_output=1000", "while True: print('more')"), /limit of 1000 bytes/),
);

scenario("asserts and rpl see printed and shown text", async (p) => {
  const html = await p.html(py(`asserts="aa and shown" rpl=["a","aa"]`, "print('a')", "show('shown')"));
  assert.match(textOf(html), /^aa$/m);
  await p.refuse(py("asserts=absent", "print('a')"), /absent/);
});

scenario("a pipe gets the variable result, or else the output", async (p) => {
  p.write({
    "lp_plugins/echo.ts": "export const structured = true, run = (c, kw) => JSON.stringify([c, kw.n]);",
  });
  const piped = (...body: string[]) => block("python lp mode=python|echo", ...body);
  await p.expect(
    piped("result = {'a': (1, True)}") + piped("result = []", "print('text')") +
      piped("result = {'header': {'n': 2}, 'body': 'b'}"),
    ['[{"a":[1,true]},null]', '["text",null]', '["b",2]'],
  );
});

scenario("a cached build starts no interpreter, and gives the same page", async (p) => {
  const html = await p.html(py("", "print(1)", "show('**two**')"));
  const options = { cached: true, env: { LP_PYTHON: "/no/python" } };
  assert.equal(await p.html(p.read("docs/index.md"), options), html);
});

scenario("the interpreter is LP_PYTHON's, else the virtual environment's", async (p) => {
  p.program("python", 'CHOSEN=venv exec python3 "$@"');
  const page = py("", "import os", "print(os.getenv('CHOSEN'))");
  await p.expect(page, ["venv"], { env: { VIRTUAL_ENV: p.dir, LP_PYTHON: "" } });
  await p.expect(page, ["None"], { env: { VIRTUAL_ENV: p.dir, LP_PYTHON: "python3" } });
  await p.refuse(page, /Cannot start Python: LP_PYTHON names "absent"/, { env: { LP_PYTHON: "absent" } });
  p.program("broken", "echo no good; exit 4");
  await p.refuse(page, /Cannot start Python: .* exit code 4\nno good/, { env: { LP_PYTHON: "broken" } });
});

scenario("a large value for show arrives intact while a child process prints", async (p) => {
  const child = "child = subprocess.Popen('while :; do echo x; done', shell=True)";
  const { outputs } = await p.expect(
    py("", "import subprocess", child, "show('é\"' * 200_000)", "child.kill()"),
    [/é/],
  );
  assert.ok(outputs[0].includes('é"'.repeat(200_000)));
});

scenario("a printed dict keeps its order, except under compat", async (p) => {
  const page = py("", "print({'zebra': 1, 'apple': {'b': 1, 'a': 2}})");
  await p.expect(page, ["{'zebra': 1, 'apple': {'b': 1, 'a': 2}}"]);
  p.write({ "lp.yml": "compat: docutools" });
  await p.expect(page, ["{'apple': {'a': 2, 'b': 1}, 'zebra': 1}"]);
});

scenario("an expected exception shows its traceback", async (p) => {
  const html = await p.html(py("exit=1", "int('seven')"), { strict: true });
  assert.match(textOf(html), /Traceback[^]*line 2[^]*ValueError/);
});

scenario("await works at the top level, on one loop for a session", async (p) => {
  await p.expect(
    py(
      "session=s",
      "import asyncio",
      "task = asyncio.ensure_future(asyncio.sleep(0.01, 7))",
      "await asyncio.sleep(0)",
    ) +
      py("session=s", "print(await task)") + py("session=s", "print(asyncio.run(asyncio.sleep(0, 8)))"),
    ["", "7", "8"],
  );
  const { messages } = await p.refuse(
    py("", "import asyncio", "await asyncio.sleep(0)", "1 / 0"),
    /index\.md:4: /,
  );
  assert.equal(messages.match(/File "/g).length, 1);
});

scenario(
  "spawned processes know the functions of a block and its session, without a __main__ guard",
  (p) =>
    p.expect(
      py("session=s", "import multiprocessing as mp", "FACTOR = 10", "print('once')", "class Box: pass") +
        py(
          "session=s timeout=60",
          "def scale(n): return n * FACTOR, Box()",
          "for method in 'spawn', 'forkserver':",
          "    with mp.get_context(method).Pool(1) as pool: print([n for n, _ in pool.map(scale, [2, 3])])",
        ),
      ["once", "[20, 30]\n[20, 30]"],
    ),
);

scenario("a block depends on the project's modules that it imports, however deep", async (p) => {
  p.write({ "lib/__init__.py": "from .inner import n", "lib/inner.py": "n = 1", "unused.py": "" });
  await p.html(py("eval=auto", "import json, lib", "print(lib.n)"));
  const [{ inputs }] = Object.values(JSON.parse(p.read("docs/index.md.lp.json")).blocks) as {
    inputs: object;
  }[];
  assert.deepEqual(Object.keys(inputs), ["lib/__init__.py", "lib/inner.py"]);
  assert.deepEqual((await p.build()).statuses, ["cached"]);
  p.edit("lib/inner.py", "1", "22");
  assert.deepEqual((await p.build()).outputs, ["22"]);
});

anyScenario("python: plt.show() shows each open figure once, in its place", async (p) => {
  await p.expect(
    py(
      "",
      "import matplotlib; matplotlib.use('Agg')",
      "import matplotlib.pyplot as plt",
      "plt.title('A'); plt.figure(); plt.title('B'); plt.show(); print('between')",
      "plt.title('C'); plt.show(); show(plt)",
      "plt.title('D'); show(plt); plt.show()",
      "plt.title('E'); plt.gcf().show()",
    ),
    ["[A]\n[B]\nbetween\n[C]\n[D]\n[E]"],
  );
}, ["python:matplotlib"]);

anyScenario("python: an indented def arrives as written in the REPL of 3.13", (p) =>
  p.expect(
    block(
      "console lp tty timeout=20",
      "$ python3.13 -q",
      ">>> def sign(n):",
      "...     if n < 0:",
      "...         return 'minus'",
      "...     return 'plus'",
      "...",
      ">>> sign(1)",
      "'plus'",
      ">>> exit()",
    ),
    [/^'plus'$/m],
  ), ["python3.13"]);

anyScenario("python: an indented def arrives as written in IPython", async (p) => {
  const start = '"${LP_PYTHON:-python3}" -m IPython --no-banner --HistoryManager.enabled=False';
  const body = [
    "def sign(n):",
    "    if n < 0:",
    "        return 'minus'",
    "    return 'plus'",
    "",
    "print(sign(1))",
  ];
  await p.expect(block(`bash lp tty timeout=60 expect='re:(\\]|\\.\\.\\.):'`, start, ...body), [/^plus$/m], {
    env: { IPYTHONDIR: p.at("ipython") },
  });
}, ["python:IPython"]);
