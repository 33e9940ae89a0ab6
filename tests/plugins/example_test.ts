import { check, holds, js, judged, LIBRARY, py, verdicts } from "../support/examples.ts";
import { assert, block, type Project, scenario } from "../support/scenario.ts";
import { findProgram } from "../../core/base/files/fs.ts";

/** Runs a scenario in each JavaScript runtime. */
function inEachRuntime(name: string, body: (p: Project) => unknown) {
  for (const program of ["node", "node24", "deno", "bun"]) {
    scenario(`example in ${program}: ${name}`, (p) => {
      if (program === "node24") p.program("node", `exec ${findProgram(program, p.env)} "$@"`);
      p.options = { params: { runtime: program.replace("24", "") } };
      return body(p);
    }, program === "deno" ? [] : [program]);
  }
}

inEachRuntime("values, output and errors", (p) =>
  holds(
    p,
    js(
      "const list = [1, 2]; //=> [1, 2]",
      "list.push(3); //=> 3",
      "new Map([['a', 1]]); //=> Map(1) {'a' => 1}",
      "new Set([1, 2]); //=> Set {2, 1}",
      "new Date(0); //=> 1970-01-01T00:00:00.000Z",
      "new URL('http://a.example/b'); //=> 'http://a.example/b'",
      "console.log('a', { b: 1 }); //=> a { b: 1 }",
      "process.stdout.write('raw'); // prints raw",
      "new Promise((done) => setTimeout(done, 5, 7)); //=> 7",
      "Promise.reject(new RangeError('no')); //=> RangeError: no",
      "list = []; // throws TypeError",
      "setTimeout(() => {",
      "  list.length; //=> 3",
      "}, 5);",
    ),
    12,
  ));

inEachRuntime("the package is imported, required and guessed", (p) => {
  p.write({ ...LIBRARY, "data.json": '{"n": 1}', "old.cjs": "exports.n = 2;" });
  return holds(
    p,
    js(
      "import sum, * as all from 'tiny-sum';",
      "import { half } from 'tiny-sum/half';",
      "import here from './';",
      "sum(half(4), all.twice(1)); //=> 4",
      "here === sum; //=> true",
      "(await import('tiny-sum')).twice(2); //=> 4",
      "require('./data.json').n + require('./old.cjs').n; //=> 3",
      "require('node:path').sep; //=> '/'",
    ) + js("twice(2); //=> 4", "tinySum(1, 2); //=> 3", "T.twice(3); //=> 6"),
    8,
  );
});

inEachRuntime("a CommonJS package with only a main file", (p) => {
  p.write({
    "package.json": '{"name": "old-lib", "main": "lib/main"}',
    "lib/main.js": "module.exports = Object.assign(() => 1, { two: () => 2 });",
  });
  const page = js(
    "const a = require('old-lib');",
    "a(); //=> 1",
    "import b from 'old-lib';",
    "b.two(); //=> 2",
  );
  return holds(p, page + js("two(); //=> 2", "_.two(); //=> 2"), 4);
});

inEachRuntime("TypeScript in the fence and in the package", (p) => {
  p.write({
    "package.json": '{"name": "typed", "type": "module", "exports": "./dist/index.js"}',
    "src/index.ts":
      "import { Size } from './size.ts';\nexport type Box = {};\nexport const big: number = Size.L;",
    "src/size.ts": "export enum Size { S, L }",
  });
  const page = block(
    `ts lp imports='{"typed": "src/index.ts"}'`,
    "import { big, Box } from 'typed';",
    "interface Point { x: number }",
    "enum Color { Red, Green }",
    "const point: Point = { x: big as number }; //=> { x: 1 }",
    "Color.Green; //=> 1",
  );
  return holds(p, page, 2);
});

inEachRuntime("an example that hangs, exits or is missing something fails alone", async (p) => {
  p.write({ "package.json": '{"name": "unbuilt", "exports": "./dist/index.js"}' });
  const cases: [string, RegExp][] = [
    ["while (true); // lp: timeout=0.3", /timed out after 0.3 s/],
    ["await new Promise(() => {}); //=> 1", /can never settle/],
    ["process.exit(0); //=> 1", /ends the process, with exit code 0/],
    ["import 'no-such-package';", /Cannot import "no-such-package"/],
    ["import 'unbuilt';", /"\.\/dist\/index\.js", which has not been built/],
    ["setTimeout(() => null.x); let timer;", /TypeError/],
    ["Promise.reject(new Error('lost')); let other;", /Error: lost/],
    ["1 + //=> 2", /does not parse/],
  ];
  const report = await check(
    p,
    js("const kept = 1;") + cases.map(([code]) => block("js lp:example", code)).join("") + js("kept; //=> 1"),
  );
  assert.deepEqual(report.statuses, ["ran", ...cases.map(() => "failed"), "ran"], report.messages);
  for (const [i, [, message]] of cases.entries()) {
    assert.match(report.blocks[i + 1].error!, message);
    assert.equal(report.blocks[i + 1].errorLine, 6 + 4 * i);
  }
});

const example: typeof scenario = (name, body, needs = []) =>
  scenario(`example: ${name}`, body, ["node", ...needs]);

example("a deno.json chooses Deno, and names the package", async (p) => {
  await holds(p, js("typeof Deno; //=> 'undefined'"), 1);
  p.write({
    "deno.jsonc": '{ // A comment.\n"name": "@a/lib", "exports": "./mod.ts", }',
    "mod.ts": "export const n: number = 1;",
  });
  await holds(p, js("import { n } from '@a/lib';", "[typeof Deno, n]; //=> ['object', 1]"), 1);
});

example("a name that is declared but has no value gives a clear error", async (p) => {
  const ts = (...lines: string[]) => block("ts lp", ...lines);
  const { blocks } = await check(
    p,
    ts("namespace M { export const a = 1; }", "M.a; //=> 1") + ts("declare const x: number;", "x; //=> 1"),
  );
  assert.match(blocks[0].error!, /M is declared, but has no value: lp removes a TypeScript namespace/);
  assert.match(blocks[1].error!, /x is not defined/);
});

example("an object is converted by a prototype that was written as an object literal", async (p) => {
  const report = await check(
    p,
    js(
      "function Price(cents) { this.cents = cents; }",
      "Price.prototype = { toJSON() { return this.cents / 100; } };",
      "new Price(250); //=> 2.5",
      "new Price(250); //=> 2.6",
    ),
  );
  assert.deepEqual(verdicts(report), [true, false]);
});

example("a runtime that is unknown or missing is an error", async (p) => {
  await p.refuse(
    block("js lp runtime=rhino", "1; //=> 1"),
    /runtime="rhino": expected one of node, deno, bun/,
  );
  await p.refuse(block("js lp globals=3", "1; //=> 1"), /globals=3: expected a dict/);
  await p.refuse(block("ruby lp:example", "1"), /needs a fence in the language js, ts or python, not "ruby"/);
});

example("a scope behaves as a script does", (p) =>
  holds(
    p,
    js(
      "early(); //=> 1",
      "function early() { return 1; }",
      "var n = 1;",
      "var n = n + 1; //=> 2",
      "Promise.resolve().then(() => n++);",
      "n; //=> 2",
      "loose = 5;",
    ) +
      js(
        "const early = 'again';",
        "[early, n, loose]; //=> ['again', 3, 5]",
        "'loose' in globalThis; //=> false",
      ) +
      block("js lp isolate", "typeof early; //=> 'undefined'") +
      block(`js lp globals='{"P": "node:path"}'`, "P.sep; //=> '/'"),
    7,
  ));

example(
  "a result inside a function or a loop is checked once, and gets a note if it never runs",
  async (p) => {
    const report = await holds(
      p,
      js(
        "for (const n of [1, 2]) {",
        "  n * 2; //=> 2",
        "  console.log(n);",
        "  //=> 1",
        "  //=> 2",
        "}",
        "function unused() {",
        "  return 1; //=> 2",
        "}",
        "try {",
        "  null.x; // throws TypeError",
        "} catch (error) {",
        "  error.name; //=> 'TypeError'",
        "}",
      ),
      4,
    );
    assert.deepEqual(report.notes.map(({ line }) => line), [9]);
  },
);

example("each assert call that ran has a verdict", async (p) => {
  const report = await check(
    p,
    js(
      "assert.equal(1, 1);",
      "for (const n of [1, 2]) assert.ok(n < 2);",
      "assert.throws(() => assert.fail());",
      "console.assert(false, 'oh');",
      "if (false) assert.fail();",
    ),
  );
  assert.deepEqual(verdicts(report), [true, false, true, false]);
});

example("a failed set-up is one error, and a later block names it", async (p) => {
  const report = await check(p, js("const a = null.x;", "a; //=> 1", "2; //=> 2") + js("a; //=> 1"));
  assert.deepEqual(verdicts(report), [false, true, false]);
  assert.match(report.blocks[0].error!, /no comment announces: TypeError.*\n +at README\.md:2$/);
  assert.match(report.blocks[1].error!, /"a" has no value, because line 2 failed/);
});

example("a runner that dies fails its statement, and the page goes on", async (p) => {
  const report = await check(
    p,
    js("const a = 1; //=> 1", "process.kill(process.pid, 'SIGKILL');", "a; //=> 1") + js("2; //=> 2"),
  );
  assert.deepEqual(verdicts(report), [true, false, true]);
  assert.match(report.messages, /README\.md:3: Node ended with exit code/);
});

example("huge and circular values stay within max_output", async (p) => {
  const report = await check(
    p,
    block(
      "js lp max_output=40000",
      "const ring = {}; ring.self = ring;",
      "ring; //=> { self: ... }",
      "new Array(1e9).fill(0, 0, 2); //=> [0, 0, ...]",
      "'x'.repeat(1e7); //=> 'x'",
      "for (;;) console.log('more');",
    ) + js("1; //=> 1"),
  );
  assert.deepEqual(verdicts(report), [true, true, false, false, true]);
  assert.match(report.messages, /too large to compare[^]*limit of 40000 bytes/);
  assert.ok(JSON.stringify(report.blocks).length < 40000);
});

example("lp: comments work on one statement", async (p) => {
  const page = js(
    "Math.random(); //=> 2 // lp: match=any",
    "null.x; //=> 1",
    "// lp: skip_this",
    "1; //=> 1",
  );
  await holds(p, page, 2);
  await p.refuse(js("null.x; //=> 1 // lp: match=any"), /TypeError/);
  await p.refuse(js("1; //=> 1 // lp: cwd=a"), /index\.md:2: "cwd" has no effect on one statement/);
});

example("an error in an argument of an assert call is no failed assertion", async (p) => {
  const [js1, js2, py1] = judged(
    await check(p, js("assert.ok(null.x);", "assert.ok(0);") + py("assert 1 / 0")),
  );
  assert.match(js1.error!, /no comment announces: TypeError/);
  assert.match(js2.error!, /the assertion fails/);
  assert.match(py1.error!, /no comment announces: ZeroDivisionError/);
}, ["python3"]);

example("the runner's input stays blocking, so that an idle runner does not poll it", (p) =>
  holds(
    p,
    js(
      "const flags = /flags:\\s+(\\d+)/.exec(fs.readFileSync('/proc/self/fdinfo/0', 'utf8'))[1];",
      "parseInt(flags, 8) & fs.constants.O_NONBLOCK; //=> 0",
    ),
    1,
  ));

const python: typeof scenario = (name, body) => scenario(`example in Python: ${name}`, body, ["python3"]);

python("values, output and errors", (p) =>
  holds(
    p,
    py(
      "import asyncio, datetime, decimal",
      "é = {'b': (1,), 'a': {2, 3}}  # => {'a': {3, 2}, 'b': (1,)}",
      "2 ** 70  #=> 1180591620717411303424",
      "b'\\xff'  # => b'\\xff'",
      "decimal.Decimal('1.5')  # => Decimal('1.5')",
      "datetime.date(2020, 1, 2)  # => 2020-01-02",
      "await asyncio.sleep(0, 5)  # returns 5",
      "int('x')  # raises ValueError",
      "{}['k']  # => KeyError: 'k'",
      "for n in range(2):",
      "    print(n, 'a')",
      "#> 0 a",
      "#> 1 a",
      "n += 1  # => 2",
      "def twice(n):",
      "    return n * 2  # => 4",
      "assert twice(2) == 4",
    ) + block("pycon lp", ">>> twice(n)", "4"),
    13,
  ));

python("near misses are wrong", async (p) => {
  const lines = [
    "(1, 2)  # => [1, 2]",
    "1  # => True",
    "'1'  # => 1",
    "print(1)  #> None",
    "assert 1 > 2",
    "2**70 + 1  # => 1180591620717411303424",
  ];
  assert.deepEqual(verdicts(await check(p, py(...lines))), lines.map(() => false));
});

python("an example that hangs, exits or is missing something fails alone", async (p) => {
  const broken = [
    "while True: pass  # lp: timeout=0.3",
    "exit(0)",
    "import no_such_module",
    "1 +",
    "while True: print(1)",
  ];
  const report = await check(
    p,
    py("kept = 1") + broken.map((code) => block("python lp:example max_output=9999", code)).join("") +
      py("kept  # => 1"),
  );
  assert.deepEqual(report.statuses, ["ran", ...broken.map(() => "failed"), "ran"], report.messages);
  const causes = [/timed out/, /exit code 0/, /No module named/, /does not parse/, /max_output/];
  for (const [i, cause] of causes.entries()) assert.match(judged(report)[i].error!, cause);
});

python(
  "a shell script in a Python fence stays one",
  (p) => p.expect(py("a=1", "echo $a # => 1") + py("b=2"), ["1", ""]),
);
