import { loadTable } from "../../plugins/python/mod.ts";
import { assert, block, count, type Project, scenario as anyScenario, textOf } from "../support/scenario.ts";

const scenario: typeof anyScenario = (name, body) =>
  anyScenario(`python extensions: ${name}`, (p) => (p.env.PYTHONPATH = p.at("py"), body(p)), ["python3"]);
const lines = (...all: string[]) => all.join("\n") + "\n";

scenario("a module is a mode, with the block's context", async (p) => {
  p.write({
    "py/where.py": "def run(cmd, kw):\n    return f\"{cmd * kw['n']} {kw['LP'].page.file.src_path}\"",
    "py/pack/__init__.py": "from .inner import run",
    "py/pack/inner.py": "async def run(cmd, kw):\n    return [cmd][0] + kw['lp'].variant",
    "py/safe.py": "run = 'cmd:escaped'",
  });
  await p.expect(
    block("text lp:where n=2", "ab") + block("text lp:pack:v", "[1]") + block("text lp:safe", "<b>"),
    ["abab index.md", "[1]v", "&lt;b&gt;"],
  );
  assert.ok(!p.has("py/__pycache__"));
});

scenario("kw['LP'] describes the block and lists the files of the docs", async (p) => {
  p.write({ "docs/img/a.txt": "", "docs/more/b.md": "", "docs/.hidden": "" });
  const code = "LP = ctx['LP']; print(LP.spec['lang'], LP.spec['line'], *(f.dest_uri for f in LP.files))";
  await p.expect(block("py lp:python", code), ["py 1 img/a.txt index.html more/b/index.html"]);
});

scenario("one block may use a language twice", async (p) => {
  p.write({ "py/twice.py": "def run(cmd, kw):\n    return cmd * 2" });
  await p.expect(
    block("text lp:twice|twice", "a") + block("python lp:python|python", "print('print(2)')") +
      block("ts lp:ts|ts", "console.log('console.log(3)')"),
    ["aaaa", "2", "3"],
  );
});

scenario("a mode asks for a parsed body, or for lines", async (p) => {
  const run = "def run(cmd, kw): return repr(cmd)";
  p.write({
    "py/data.py": lines("structured = True", run),
    "py/rows.py": lines("multi_line_to_list = True", run),
  });
  await p.expect(
    block("text lp:data", "{'a': True}") + block("text lp:rows", "one", "two # lp: n=2"),
    ["{'a': True}", "['one', {'n': 2, 'cmd': 'two'}]"],
  );
});

scenario("a mode's attributes apply", async (p) => {
  p.write({
    "py/bold.py": lines(
      "formatted, req_kw, page_assets = True, ['word'], {'header': '<i id=once></i>'}",
      "def run(cmd, kw):",
      "    url = kw['lp'].publish('a.bin', b'\\x00')",
      "    return {'res': f\"**{kw['word']}** [a]({url})\", 'footer': '<u>each</u>'}",
    ),
    "py/fresh.py": "nocache = True\nrun = 'cmd'",
  });
  const html = await p.html("`lp:bold word=a`\n\n`lp:bold word=b`\n\n" + block("text lp:fresh", "x"));
  assert.deepEqual(["<i id=", "<u>each", "<strong>"].map((part) => count(html, part)), [1, 2, 2]);
  assert.deepEqual([...p.bytes("site/a.bin")], [0]);
  assert.deepEqual((await p.build({ eval: "on_change" })).statuses, ["cached", "cached", "ran"]);
  await p.refuse("`lp:bold`\n", /: The mode "bold" needs word=/);
});

scenario("a faulty mode fails with its name and the reason", async (p) => {
  p.write({ "py/bad.py": "def run(cmd, kw):\n    return 1 / kw['n']" });
  await p.refuse("`lp:bad n=0`\n", /plugin "bad" failed: [^]*bad\.py", line 2[^]*ZeroDivisionError/);
  await p.refuse("`lp:bad n=1`\n", /plugin "bad" failed: it returned 1\.0/);
});

scenario("show can call a mode that is also written in Python", async (p) => {
  p.write({ "py/convert.py": "formatted = True\ndef run(cmd, kw): return kw['pdf']" });
  await p.expect(block("python lp:python", "show('convert', pdf='menu.pdf')"), ["menu.pdf"]);
});

scenario("renderers match by name, type or predicate, in every form", async (p) => {
  p.write({
    "py/lp_python_plugins/__init__.py": "import atexit\nfrom . import first, second",
    "py/lp_python_plugins/first.py": lines(
      "def register(fmts):",
      "    fmts['stars'] = fmts['git_changelog'] = lambda v, **kw: v + '!' * kw.get('n', 1)",
      "    fmts[lambda v, kw: v == 7] = lambda v, **kw: {'res': 'seven', 'page_assets': {'footer': '<hr id=f>'}}",
    ),
    "py/lp_python_plugins/second.py":
      "register = {'fractions.Fraction': lambda v, **kw: f'{v.numerator} parts'}",
  });
  await p.expect(
    "`lp:python show=stars n=3`\n\n`lp:python:stars n=3`\n\n`lp:python show=git_changelog`\n\n" +
      block("python lp:python", "import fractions as f", "show(f.Fraction(2, 3))", "show('stars', n=2)") +
      block("python lp:python", "show('five stars')", "show('stars', md=True)"),
    ["stars!", "stars!!!", "git_changelog!", "2 parts\nstars!!", "five stars\nstars"],
  );
  const html = await p.html(block("python lp:python", "show('before')", "show(7)", "show(7)"));
  assert.deepEqual(["before", "seven", "<hr id=f>"].map((part) => count(html, part)), [1, 2, 1]);
  await p.refuse("`lp:python show=nope`\n", /Cannot show "nope".*stars/);
});

scenario("post-page hooks run in order, and once=True adds a hook once per page", async (p) => {
  p.write({
    "py/lp_python_plugins.py": lines(
      "from functools import partial",
      "from lcdoc.mkdocs.tools import add_post_page_func",
      "from lcdoc.mkdocs.lp.plugs import python",
      "def stamp(output, page, config, word='once'):",
      "    return output.replace('END', f'{word}({page.title}) END')",
      "def mark(value, word, **kw):",
      "    add_post_page_func(python.Session.kw, stamp, once=True)",
      "    add_post_page_func(python.lpkw(), partial(stamp, word=word))",
      "register = {'mark': mark}",
    ),
  });
  const html = await p.html("# T\n\n`lp:python:mark word=a`\n\n`lp:python:mark word=b`\n\nEND\n");
  assert.match(textOf(html), /^once\(T\) a\(T\) b\(T\) END/m);
});

scenario("the lcdoc modules of docutools can be imported and used", async (p) => {
  p.write({ "lp.yml": "repo_url: https://example.org/r\n" });
  const { messages } = await p.expect(
    block(
      "python lp:python",
      "from lcdoc.tools import *",
      "from lcdoc.mkdocs.tools import make_img, srclink",
      "from lcdoc.mkdocs.lp.plugs.python import config",
      "write_file('out/a.txt', 'one\\n@@'); insert_file('out/a.txt', 'two', sep='@'); app.warning('odd', n=1)",
      "print(srclink('out/a.txt', config(), match='two')['url'])",
      "show(make_img(lambda path: write_file(path, '<svg/>'), fn='img/a'))",
    ),
    [/^https:\/\/example\.org\/r\/blob\/main\/out\/a\.txt#L3\n!\[\]/],
  );
  assert.match(messages, /odd n=1/);
  assert.equal(p.read("docs/img/a.svg"), "<svg/>");
  await p.refuse(block("python lp:python", "from lcdoc.lp import err", "err('stop', n=2)"), /:3: stop n=2/);
});

function tableOf(p: Project, ...source: string[]) {
  p.write({ "docs/mdreplace.py": lines(...source) });
  return loadTable(p.at("docs/mdreplace.py"), { cwd: p.dir, env: p.env, config: { site_name: "Birds" } });
}

scenario("a replace table has values, functions and admonitions", async (p) => {
  await using table = await tableOf(
    p,
    "import time",
    "from lcdoc.mkdocs.replace import admons, BuiltInReplacements, css",
    "def table(config):",
    "    return {'site': config.site_name, 'rows': ['a', 'b'], 'now': time.ctime, 'wide': css.fullwidth,",
    "            'up': BuiltInReplacements.pthbase, 'bad': lambda: 1 / 0, **admons.admons('dev'),",
    "            'here': lambda **kw: {'line': kw['line'] + kw['page'].title + kw['config']['site_name']}}",
  );
  const { site, rows, now, up, here, bad, dev, wide } = Object.fromEntries(table.entries);
  const page = { file: p.at("docs/a/b.md"), path: "docs/a/b.md", docsPath: "a/b.md" };
  const context = { line: "x ", page, config: { site_name: "B" }, markdown: "# Title" };
  assert.deepEqual([site, rows, dev.admonition.title], ["Birds", ["a", "b"], "Developer Tip"]);
  assert.match(wide, /^<style>/);
  assert.match(await now(context), /\d\d:\d\d/);
  await assert.rejects(bad(context), /mdreplace\.py", line 5[^]*ZeroDivisionError/);
  assert.deepEqual(await Promise.all([up(context), here(context)]), ["../../", { line: "x TitleB" }]);
});

scenario("a table that fails to load names its file and line", async (p) => {
  const complaint = async (...source: string[]) => {
    p.write({ "docs/mdreplace.py": lines(...source), "docs/index.md": "" });
    return (await p.lp(["test"])).stderr;
  };
  assert.match(
    await complaint("a = 1", "table = {'a': b}"),
    /docs\/mdreplace\.py:2: Cannot load the table: [^]*NameError/,
  );
  assert.match(await complaint("", "", "table = = 1"), /docs\/mdreplace\.py:3: [^]*SyntaxError/);
  assert.match(await complaint("other = 1"), /docs\/mdreplace\.py:1: .*"table" is None/);
});

scenario("a Python file that is named by its path is refused, and the error says how to name it", (p) => {
  p.write({ "docs/x.py": "run = 'cmd'" });
  return p.refuse("`lp:./x.py`", /:1: .*goes by its name, with its folder on PYTHONPATH/);
});
