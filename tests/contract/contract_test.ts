import * as contract from "../../core/contract/mod.ts";
import { articleOf, assert, block, count, type Project, scenario, textOf } from "../support/scenario.ts";

const plugin = (p: Project, name: string, source: string) => p.write({ [`lp_plugins/${name}.ts`]: source });
const says = (word: string) => `export const run = () => "${word}";`;

scenario("a plugin gets the body, the parameters and its place", async (p) => {
  plugin(
    p,
    "x",
    "export const run = (cmd, kw) => JSON.stringify([cmd, kw.n, kw.fn, kw.lang, kw.mode, kw.lp.variant, kw.abs_src, kw.lp.page.line, kw.lp.config.site_name, /^x_v_\\w{16}$/.test(kw.id)]);",
  );
  p.write({ "lp.yml": "site_name: S" });
  const seen = ["[1]\n b", 2, "/h/f", "text", "x:v", "v", p.at("docs/a.txt"), 2, "S", true];
  await p.expect("\n" + block("text lp:x:v n=2 fn=~/f src=a.txt", "[1]", " b"), [JSON.stringify(seen)], {
    env: { HOME: "/h" },
  });
});

scenario("the exports that shape a result", async (p) => {
  plugin(p, "raw", 'export const run = "cmd"; export const formatted = true;');
  plugin(p, "escaped", 'export const run = "cmd:escaped"; export const formatted = true;');
  plugin(
    p,
    "list",
    'export const structured = true, fmt_default = "xt_flat", req_kw = ["k"]; export const run = (cmd) => ({ res: cmd.map((c) => ({ cmd: c, output: c + c, exit: 0 })) });',
  );
  const html = await p.html(
    block("html lp:raw", "<b>a</b>") + block("html lp:escaped", "<b>b</b>") +
      block("json lp:list k", "['c', 'd']"),
  );
  assert.match(html, /<b>a<\/b>[^]*&lt;b&gt;b/);
  assert.deepEqual([html.includes("lp-tabs"), textOf(html).includes("$ c\ncc\n$ d\ndd")], [false, true]);
  await p.refuse("`lp:list`", /"list" needs k=/);
});

scenario("assets, shared assets and files are cached with the result", async (p) => {
  plugin(
    p,
    "a",
    `export const page_assets = { mode: ["jquery", { lib: { header: "<s>lib</s>" } }], header: { css: "https://x.example/a.css" }, md: "*once*" };
    export const run = async (cmd, kw) => ({ res: "", formatted: "[f](" + await kw.lp.publish("img/" + cmd + " (1).txt", cmd) + ")", footer: ["<u>" + cmd + "</u>"], md: "**" + cmd + "**" });`,
  );
  plugin(p, "b", `export const run = () => ({ res: "b", page_assets: { mode: "jquery" } });`);
  p.write({ "docs/sub/page.md": block("text lp:a", "one") + block("text lp:a", "two") + "`lp:b`" });
  await p.build({ strict: true });
  const html = articleOf(p.read("site/sub/page/index.html"));
  assert.deepEqual(
    ["jquery.min.js", "<s>", '<link rel="stylesheet"', "<em>once", "<u>", "<strong>"].map((part) =>
      count(html, part)
    ),
    [1, 1, 1, 1, 2, 2],
  );
  assert.match(
    html,
    /src="\.\.\/\.\.\/assets\/lp\/jquery@[^]*href="\.\.\/img\/one%20%281%29\.txt"[^]*<em>once[^]*<u>one/,
  );
  const files = p.list("site");
  p.remove("site");
  p.remove("lp_plugins");
  await p.build({ noExec: true });
  assert.deepEqual([
    articleOf(p.read("site/sub/page/index.html")),
    p.list("site"),
    p.read("site/sub/img/two (1).txt"),
  ], [html, files, "two"]);
});

scenario("hooks run in order; they and nocache rerun, and are warned about when they may not", async (p) => {
  plugin(
    p,
    "hook",
    'export const run = (cmd, kw) => (kw.lp.afterPage((html) => html.replace("MARK", "MARK" + cmd)), "kept");',
  );
  plugin(p, "fresh", 'export const nocache = true; export const run = () => "new";');
  assert.match(
    await p.html("MARK\n\n" + block("text lp:hook", "1") + block("text lp:hook", "2") + "`lp:fresh`"),
    /MARK21/,
  );
  assert.deepEqual((await p.build({ eval: "auto" })).statuses, ["ran", "ran", "ran"]);
  const { statuses, warnings } = await p.build({ cached: true });
  assert.deepEqual([statuses, warnings.length], [["cached", "cached", "skipped"], 3]);
  plugin(
    p,
    "hook",
    'export const run = (_, kw) => (kw.lp.afterPage(() => { throw new Error("late"); }), "");',
  );
  assert.match((await p.tryBuild()).messages, /index\.md:3: The block's post-page hook failed: late/);
});

scenario("a declared file and the plugin's own source count for the cache", async (p) => {
  p.write({
    "lp_plugins/x/mod.ts":
      'import { end } from "./end.ts"; export const run = async (_, kw) => await kw.lp.readText("f") + end;',
    "lp_plugins/x/end.ts": 'export const end = "!";',
    f: "a",
  });
  await p.html("`lp:x`");
  const again = async () =>
    Object.values((({ statuses, outputs }) => ({ statuses, outputs }))(await p.build({ eval: "on_change" })))
      .flat();
  assert.deepEqual(await again(), ["cached", "a!"]);
  p.write({ f: "b" });
  assert.deepEqual(await again(), ["ran", "b!"]);
  p.edit("lp_plugins/x/end.ts", "!", "?");
  assert.deepEqual(await again(), ["ran", "b?"]);
});

scenario(
  "a result is stale once its mode comes from elsewhere, or a Python module behind it changes",
  async (p) => {
    p.write({
      "py/x/__init__.py": "from .inner import run",
      "py/x/inner.py": "from word import WORD\nrun = lambda *_: WORD",
      "py/word.py": "WORD = 'a'",
      "docs/index.md": "`lp:x`",
    });
    const outputs = async () =>
      (await p.build({ eval: "on_change", env: { PYTHONPATH: p.at("py") } })).outputs;
    assert.deepEqual(await outputs(), ["a"]);
    p.write({ "py/word.py": "WORD = 'bb'" });
    assert.deepEqual(await outputs(), ["bb"]);
    plugin(p, "x", says("c"));
    assert.deepEqual(await outputs(), ["c"]);
  },
  ["python3"],
);

scenario(
  "script blocks outside a session do not even share modules",
  (p) =>
    p.expect(
      block("python lp:python", "import json; json.mine = 1") +
        block("python lp:python", "import json; print(hasattr(json, 'mine'))"),
      ["", "False"],
    ),
  ["python3"],
);

scenario("a plugin reaches its block's session", async (p) => {
  plugin(
    p,
    "x",
    'export const run = async (_, { lp }) => (await (await lp.shell()).run("echo $v")).output + await lp.directory();',
  );
  await p.expect(block("bash lp session=s", "v=1; mkdir d; cd d") + "`lp:x session=s`", [
    "",
    `1\n${p.at("d")}`,
  ]);
});

scenario("a pipe hands text or data on", async (p) => {
  plugin(p, "data", "export const run = (cmd) => ({ res: { header: { n: 2 }, body: [cmd] } });");
  plugin(p, "twice", "export const structured = true; export const run = (cmd, kw) => cmd[0].repeat(kw.n);");
  await p.expect(block("bash lp:bash|data|twice", "echo ab"), ["abab"]);
});

const FAULTS: [string, RegExp][] = [
  ['export const run = () => { throw new Error("boom"); };', /"x" failed: boom/],
  ["export const run = () => 42;", /"x" failed: it returned 42, expected a string/],
  ["export const run = () => {};", /it returned undefined/],
  ["export const run = () => ({ res: [1] });", /neither a string nor a list/],
  ['export const run = () => ({ res: "", footer: 3 });', /one of its assets is 3/],
  ['export const run = () => ({ res: "", page_assets: { mode: "nope" } });', /shared asset "nope"/],
  [
    'import "left-pad"; export const run = "cmd";',
    /Cannot import "left-pad": .*"npm:NAME@VERSION"\n +at .*x\.ts:1/,
  ],
  ["export const walk = 1;", /its export "run" is undefined/],
  ["export const run = (", /"x" failed: .*/],
  ['export const run = (_, kw) => kw.lp.publish("../../x", "");', /Cannot publish/],
];
for (const [source, message] of FAULTS) {
  scenario(
    `a faulty plugin fails its block: ${source.slice(13, 70)}`,
    (p) => (plugin(p, "x", source), p.refuse("`lp:x`", message)),
  );
}

scenario("a plugin that prints, strays or never answers does not take the run down", async (p) => {
  plugin(
    p,
    "noisy",
    'export const run = async () => { console.log("noise"); Promise.reject(new Error("stray")); await new Promise((r) => setTimeout(r, 20)); return "ok"; };',
  );
  plugin(p, "quits", "export const run = () => Deno.exit(0);");
  plugin(p, "stuck", "export const run = () => new Promise(() => {});");
  p.write({ "docs/a.md": "`lp:noisy`", "docs/b.md": "`lp:quits`", "docs/c.md": "`lp:stuck timeout=0.1`" });
  const { blocks } = JSON.parse((await p.lp(["test", "--json"])).stdout);
  assert.deepEqual(blocks.map((b: { output: string; error?: string }) => b.error ?? b.output), [
    "ok",
    'The plugin "quits" failed: it called exit(0)',
    "timed out after 0.1 s (timeout=0.1)",
  ]);
});

scenario("the first match wins, and lp plugins list says which it is", async (p) => {
  const env = { LP_PLUGIN_PATH: p.at("more") };
  p.write({
    "more/bash/mod.ts": says("path"),
    "docs/near.ts": says("near"),
    "far.js": says("far"),
    "lp_plugins/unused.ts": "throw 1;",
  });
  await p.expect("`lp:bash`\n`lp:./near.ts`\n" + block("text lp mode=./far.js"), ["path", "near", "far"], {
    env,
  });
  plugin(p, "bash", says("folder"));
  await p.expect("`lp:bash`", ["folder"], { env });
  p.write({
    "lp.yml": "modes:\n  bash: ./far.js\n  web: { from: 'https://x.example/a.ts', allow: { read: [d] } }",
  });
  await p.expect("`lp:bash`", ["far"], { env });
  const { stdout } = await p.lp(["plugins", "list"]);
  assert.match(
    stdout,
    /^bash +far\.js$[^]*^mermaid +built-in$[^]*^unused +lp_plugins\/unused\.ts\nweb +https:\S+ +\(sandboxed, read: d\)$/m,
  );
});

Deno.test("the contract's exports", () =>
  assert.deepEqual(
    Object.keys(contract),
    "ANNOTATION BlockFailure CHECKS RUNNER_HINT ScratchFolder after afterSeconds allowsExit checkAsserts checkParams compileCondition denoFolder encodeSegment endOf escapeHtml escapeMarkdown escapeRegExp exitError failsUnseen fence findProgram hintOnPlaceholder holdsText inTries indent invalidParams isDict isInside isParameter isPlainCommand isStartFailure joinParams lazy lenientParam libraryText listOf maskOf messageOf misshapenIn missingCommand misspellings newer parseParams parseStructured plainText readOutput realPath removeFile repositoryOf retryFor setupOf shellQuote sourceUrl statOf stopMessage strayWordsIn surroundingsOf tailOf textOf together unmetExit valuesToMask waitOptionsOf walkFiles walkFolder withTimeout writeAtomically writeFile"
      .split(" "),
  ));

scenario("a cached result follows the language of its block's fence", async (p) => {
  plugin(p, "x", 'export const run = () => ({ res: "", formatted: "> ````$lang\\n> ```$lang\\n> ````" });');
  p.write({ "a.rb": ":docs:a\nquoted\n:docs:a\n" });
  const build = async (lang: string) => {
    p.write({
      "docs/index.md": block(`${lang} lp:python`, "print(1); show('```ini\\nown\\n```')") +
        block(`${lang} lp:ts`, "console.log(2)") + block(`${lang} lp:show_src delim=a dir=a.rb`) +
        block(`${lang} lp:x`),
    });
    const { statuses } = await p.build({ eval: "on_change", format: "gfm" });
    return [statuses[0], ...p.read("site/index.md").match(/(?<=```)[^`\n]+/g)!].join(" ");
  };
  assert.equal(await build("json"), "ran json ini json json json $lang");
  assert.equal(await build("yaml"), "cached yaml ini yaml yaml yaml $lang");
  assert.equal(await build("_"), "cached python ini ts ruby $lang");
}, ["python3"]);

scenario("a plugin may change its block's variables, also where a built-in mode has called it", async (p) => {
  plugin(p, "data_table", 'export const run = (_, kw) => kw.lp.env.ADDED = "set";');
  await p.expect(block("python lp:python", 'show([{"a": 1}])') + block("bash lp", "echo ${ADDED-unset}"), [
    /^/,
    "unset",
  ]);
}, ["python3"]);
