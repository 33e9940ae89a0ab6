import { assert, block, scenario as anyScenario, textOf } from "../support/scenario.ts";

const scenario: typeof anyScenario = (name, body) => anyScenario(`ts: ${name}`, body);
const ts = (header: string, ...body: string[]) => block(`ts lp:ts ${header}`.trim(), ...body);

scenario("console.log is text and show is markdown, in order", async (p) => {
  const html = await p.html(
    ts("", "console.log('*a*', { n: 1 });", "show('*b*');", "console.error(ctx.mode);"),
  );
  assert.match(html, /<em>b<\/em>/);
  assert.match(textOf(html), /\*a\* \{ n: 1 \}\s+b\s+ts/);
});

scenario("types, enums and top-level await work", (p) =>
  p.expect(
    ts(
      "",
      "enum Size { S, M }",
      "interface Box<T> { item: T }",
      "class Shelf { constructor(private n: number) {} get size() { return this.n; } }",
      "const box: Box<number> = await Promise.resolve({ item: new Shelf(Size.M).size });",
      "console.log(box.item);",
    ),
    ["1"],
  ));

scenario("a session shares live variables with js, and may declare them again", (p) =>
  p.expect(
    ts(
      "session=s",
      "let n = 1; const { a, b: [c = 3] } = { a: 2, b: [] };",
      "export function up() { n++; }",
      "class K {}",
    ) +
      block("js lp:js session=s", "n += 10; up();", "console.log(n, a, c, K.name);") +
      ts("session=s", "const a = 'again'; class K { static v = 1; }") +
      ts("session=s", "console.log(a, K.v);") +
      ts("new_session=s", "console.log(typeof n);"),
    ["", "12 2 3 K", "", "again 1", "undefined"],
  ));

scenario("a session's name hides a built-in one from its blocks only", (p) =>
  p.expect(
    ts("session=s", "const name = 'wren', btoa = (s: string) => globalThis.btoa(s) + '!';") +
      ts("session=s", "console.log(name, btoa('a'));"),
    ["", "wren YQ==!"],
  ));

scenario("blocks outside a session share nothing", (p) =>
  p.expect(
    ts(
      "",
      "var a = 1; globalThis.b = 2; Deno.env.set('LEFT', '1'); setInterval(() => console.log('tick'), 1);",
    ) +
      ts(
        "",
        "await new Promise((r) => setTimeout(r, 20));",
        "console.log(typeof a, typeof b, Deno.env.get('LEFT'));",
      ),
    [/^(tick\n?)*$/, "undefined undefined undefined"],
  ));

scenario(
  "imports are relative to the page, use the project's import map, and stay in the session",
  async (p) => {
    p.write({
      "deno.json": '{ "imports": { "mapped": "./docs/lib/a.ts" } }',
      "docs/lib/a.ts": "export interface Shape { n: number }\nexport const n = 4;\nexport default 'd';",
      "docs/lib/b.json": '{ "b": 5 }',
    });
    await p.expect(
      ts(
        "session=s",
        "import d, { n as m, Shape } from './lib/a.ts';",
        "import data from './lib/b.json' with { type: 'json' };",
        "import * as path from 'node:path';",
        "const file = 'a', shape: Shape = await import(`./lib/${file}.ts`);",
        "console.log(shape.n, (await import('mapped')).n, path.basename(import.meta.filename));",
      ) +
        ts(
          "session=s",
          "console.log(d, m, data.b, path.sep, import.meta.resolve('./x').endsWith('docs/x'));",
        ),
      ["4 4 index.md", "d 4 5 / true"],
    );
    assert.ok(!p.has("deno.lock"));
  },
);

scenario("a change to an imported file reruns the block", async (p) => {
  p.write({ "docs/a.ts": "export default 'one';" });
  await p.html(ts("eval=on_change", "import a from './a.ts';", "console.log(a);"));
  p.edit("docs/a.ts", "one", "two");
  assert.deepEqual((await p.build()).outputs, ["two"]);
});

scenario(
  "stdin is empty, and writes to file descriptors and the output of child processes are recorded in order",
  (p) =>
    p.expect(
      ts(
        "",
        "console.log(await Deno.stdin.read(new Uint8Array(9)));",
        String.raw`process.stdout.write('b\n');`,
        "await new Deno.Command('sh', { args: ['-c', 'cat; echo c >&2'] }).spawn().status;",
        "Deno.stdout.close();",
      ) + ts("", "console.log('next');"),
      ["null\nb\nc", "next"],
    ),
);

scenario("errors have the page's lines, across blocks", async (p) => {
  const { messages } = await p.refuse(
    ts("session=s", "type A = string;", "function fail(a: A) { throw new RangeError(a); }") +
      ts("session=s", "fail('no');"),
    /^docs\/index\.md:7: RangeError: no\n\s+at fail \(docs\/index\.md:3:\d+\)\n\s+at docs\/index\.md:7:1$/,
  );
  assert.doesNotMatch(messages, /blob:|kernel/);
  await p.refuse(ts("", "1;", "const = 2;"), /index\.md:3: SyntaxError/);
  await p.refuse(ts("", "import './absent.ts';"), /absent\.ts/);
  await p.refuse(ts("", "Promise.reject(new Error('late'));"), /index\.md:2: Error: late/);
  await p.refuse(ts("", "", "show(42);"), /index\.md:3: Cannot show a value of type "Number"/);
});

scenario("Deno.exit ends the block, and a crash fails it", async (p) => {
  await p.expect(ts("session=s", "let n = 1; Deno.exit(); n = 2;") + ts("session=s", "console.log(n);"), [
    "",
    "1",
  ]);
  await p.refuse(ts("", "process.exit(3);"), /index\.md:2: exit code 3/);
  await p.refuse(ts("", "Deno.kill(Deno.pid, 'SIGKILL');"), /Deno ended with exit code 137/);
});

scenario("a loop and an endless wait time out", async (p) => {
  await p.refuse(ts("timeout=0.3", "while (true);"), /timed out/);
  await p.refuse(ts("timeout=0.3", "await new Promise((r) => setTimeout(r, 1e6));"), /timed out/);
});

scenario("show reaches other modes, and so do short forms and pipes", async (p) => {
  const echo =
    "export const structured = true, formatted = true, run = (c, kw) => JSON.stringify([c, kw.n]);";
  p.write({ "lp_plugins/data_table.ts": echo, "lp_plugins/convert.ts": echo, "lp_plugins/echo.ts": echo });
  await p.expect(
    ts("", "show([{ a: 1n }]); show('convert', { n: 1 }); console.log('end');") + "`lp:ts:convert n=2`\n\n" +
      block("ts lp mode=ts|echo", "const result = { a: [1] };"),
    ['[[{"a":"1"}],null]\n["",1]\nend', '["",2]', '[{"a":[1]},null]'],
  );
  p.write({ "lp_plugins/coverage.ts": "export const run = () => { throw new Error('no report'); };" });
  await p.refuse(ts("", "", "show('coverage');"), /index\.md:3: .*no report/);
});

scenario("objects show their own HTML and PNG, and a hook rewrites the page", async (p) => {
  const html = await p.html(ts(
    "",
    "show({ _repr_html_: () => '<b>OLD</b>' });",
    "show({ _repr_png_: () => new Uint8Array([1, 2]) });",
    "ctx.lp.afterPage((html) => html.replaceAll('OLD', 'new'));",
  ));
  assert.match(html, /<b>new<\/b>/);
  assert.deepEqual([...p.bytes("site/" + /<img src="([^"]+)"/.exec(html)[1])], [1, 2]);
});

scenario("the project's node_modules can be imported", async (p) => {
  p.write({
    "package.json": '{ "dependencies": { "five": "1.0.0" } }',
    "node_modules/five/package.json": '{ "name": "five", "version": "1.0.0" }',
    "node_modules/five/index.js": "module.exports = 5;",
  });
  await p.expect(ts("", "import n from 'five';", "console.log(n, (await import('fi' + 've')).default);"), [
    "5 5",
  ]);
  await p.refuse(ts("", "import 'six';"), /"six"/);
});

scenario("a large value for show arrives intact while a child process prints", async (p) => {
  const { outputs } = await p.expect(
    ts(
      "",
      "const child = new Deno.Command('sh', { args: ['-c', 'while :; do echo x; done'] }).spawn();",
      "await show('é😀\"'.repeat(100_000)); child.kill(); await child.status;",
    ),
    [/é/],
  );
  assert.ok(outputs[0].includes('é😀"'.repeat(100_000)));
});

scenario("setting process.exitCode fails the block, and does not affect the next one", async (p) => {
  await p.refuse(ts("", "process.exitCode = 1;"), /index\.md:1: exit code 1/);
  await p.expect(ts("session=s exit=3", "Deno.exitCode = 3;") + ts("session=s", "console.log('next');"), [
    "",
    "next",
  ]);
});

scenario("pending work is waited for, and its error fails the block", async (p) => {
  await p.refuse(
    ts("", "", "setTimeout(() => { throw new Error('late'); }, 20);"),
    /index\.md:3: Error: late/,
  );
  const { notes } = await p.expect(
    ts("", "Deno.readTextFile('docs/index.md').then(() => setTimeout(() => show('shown late'), 30));") +
      ts("exit=1", "Deno.readTextFile('absent');"),
    ["shown late", /NotFound/],
  );
  assert.deepEqual(notes, []);
});

scenario("work that never ends is left running, with a note", async (p) => {
  const { notes } = await p.expect(
    ts(
      "session=s",
      "const server = Deno.serve({ hostname: '127.0.0.1', port: 0, onListen() {} }, () => new Response('up'));",
      "setInterval(() => console.log('tick'), 500);",
      "console.log('started');",
    ) +
      ts("session=s", "console.log(await (await fetch(`http://127.0.0.1:${server.addr.port}`)).text());"),
    ["started", /^up$/m],
    { strict: true },
  );
  assert.deepEqual(notes.map(({ line, message }) => [line, /leaves work running/.test(message)]), [[
    1,
    true,
  ]]);
});

scenario("a promise that can never settle fails the block, with no timeout", async (p) => {
  const page = ts("", "await show('so far');", "await new Promise(() => {});");
  const { outputs } = await p.refuse(page, /index\.md:3: The block awaits a promise that can never settle/);
  assert.deepEqual(outputs, ["so far"]);
  await p.refuse(ts("stderr=hide", "await new Promise(() => {});"), /never settle/);
});

scenario("the cases of node:test and Deno.test run, and one that fails fails the block", async (p) => {
  const imports = "import test, { describe, it } from 'node:test'; import assert from 'node:assert';";
  await p.expect(
    ts("", imports, "test('a', () => console.log('ran'));", "test.skip('b', () => assert.fail());"),
    ["ran"],
  );
  await p.refuse(ts("", imports, "test('a', async () => assert.equal(1, 2));"), /index\.md:3: [^]*1 == 2/);
  await p.refuse(ts("", imports, "describe('a', () => { it('b', () => assert.fail('inner')); });"), /inner/);
  await p.refuse(ts("", imports, "await test('a', (t) => t.test('b', () => assert.fail('sub')));"), /sub/);
  await p.refuse(ts("", "Deno.test('a', () => { throw new Error('own'); });"), /index\.md:2: Error: own/);
});

scenario("check finds a wrong type before anything runs, and knows the session's names", async (p) => {
  p.write({ "docs/lib.ts": "export const n = 1;" });
  await p.expect(
    ts("session=s", "const a = 1;") +
      ts("session=s check timeout=60", "import { n } from './lib.ts';", "console.log(a + n, typeof show);"),
    ["", "2 function"],
  );
  const wrong = ["Deno.writeTextFileSync('ran', '');", "const text: string = 1;"];
  await p.refuse(ts("check", ...wrong), /index\.md:3: TS2322[^]*at docs\/index\.md:3:7$/);
  assert.ok(!p.has("ran"));
});
