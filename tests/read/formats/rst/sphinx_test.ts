import { update } from "../../../../mod.ts";
import { assert, scenario, viewsOf } from "../../../support/scenario.ts";

/** A directive with its head lines, such as options, and its content. */
const directive = (head: string, content: string): string =>
  `.. ${head.replaceAll("\n", "\n   ")}\n\n${content.replace(/^(?=.)/gm, "   ")}\n\n`;
const pair = (code: string, output: string, options = ""): string =>
  directive("testcode::", code) + directive(`testoutput::${options && `\n${options}`}`, output);
const RAISED = "Traceback (most recent call last):\n  ...\n";

/** Each name says whether Sphinx passes the page. */
const PAGES: Record<string, string> = {
  pass_doctest: directive("doctest::", ">>> a = 1\n\n>>> a + 1\n2\n\nProse.\n\n  >>> a\n  1"),
  fail_doctest: directive("doctest::\n:hide:", ">>> 1\n2"),
  pass_own_class: directive("doctest::", ">>> class A: pass\n>>> A\n<class 'A'>"),
  pass_name_from_doctest_block: ">>> n = 1\n\n" + directive("doctest::", ">>> n\n1"),
  fail_unshown_value: directive("doctest::", ">>> 1"),
  pass_late_setup: directive("doctest::", ">>> n\n2") + directive("testsetup::", "import os\nn = 2"),
  fail_setup: directive("testsetup::", "1 / 0") + directive("doctest::", ">>> 1\n1"),
  pass_early_cleanup: directive("testcleanup::", "del n") + directive("doctest::", ">>> n = 1\n>>> n\n1"),
  fail_cleanup: directive("doctest::", ">>> n = 1") + directive("testcleanup::", "del m"),
  pass_groups: directive("testsetup:: *", "n = 0") + directive("doctest:: a", ">>> n += 1") +
    directive("doctest:: b", ">>> n\n0") + directive("doctest:: a, b", ">>> n += 5") +
    directive("doctest:: a", ">>> n\n6") + directive("doctest:: b", ">>> n\n5"),
  fail_other_group: directive("doctest:: a", ">>> n = 1") + directive("doctest::", ">>> n\n1"),
  fail_in_second_group: directive("testsetup:: a", "n = 1") + directive("testsetup:: b", "n = 2") +
    directive("doctest:: a, b", ">>> n\n1"),
  pass_crossed_outputs: directive("testcode:: a", "print(1)") + directive("testcode:: b", "print(2)") +
    directive("testoutput:: a", "1") + directive("testoutput:: b", "2"),
  pass_script: pair("def f():\n    return 1\n\nf()\nprint(f())", "1"),
  fail_script: pair("print(1)", "2"),
  fail_unshown_output: directive("testcode::", "print(1)"),
  pass_empty_line: pair('print("a\\n\\nb")', "a\n\nb"),
  fail_after_empty_line: pair('print("a")', "a\n\nb"),
  pass_indented_output: pair('print("  a")', "  a", ":hide:"),
  pass_exception: pair('raise ValueError("a")', `${RAISED}ValueError: other detail`),
  fail_exception: pair('raise ValueError("a")', `${RAISED}KeyError: a`),
  fail_detail: pair('raise ValueError("a")', `${RAISED}ValueError: b`, ":options: -IGNORE_EXCEPTION_DETAIL"),
  pass_ellipsis: pair('print("abcdef")', "a...f"),
  fail_no_ellipsis: pair('print("abcdef")', "a...f", ":options: -ELLIPSIS"),
  pass_whitespace: directive("doctest::\n:options: +NORMALIZE_WHITESPACE", ">>> [1, 2]\n[1,\n   2]"),
  fail_true_for_1: directive("doctest::", ">>> True\n1"),
  pass_skip: directive("doctest::\n:options: +SKIP", ">>> 1\n2") + pair("print(1)", "2", ":options: +SKIP"),
  pass_skipif: directive("doctest::\n:skipif: 1 < 2", ">>> 1\n2") +
    directive("testsetup::\n:skipif: True", "1 / 0"),
  fail_skipif: directive("doctest::\n:skipif: 1 > 2", ">>> 1\n2"),
  pass_either_output: pair("print(1)", "2", ":skipif: True") + directive("testoutput::\n:skipif: False", "1"),
  pass_old_version: directive("doctest::\n:pyversion: < 3.3", ">>> 1\n2"),
  fail_new_version: directive("doctest::\n:pyversion: ~= 3.3, != 3.4.*", ">>> 1\n2"),
  pass_global_setup: directive("testcode::\n:skipif: missing is None", "1 / 0") +
    pair("print(missing)", "None"),
};

scenario("lp's verdicts on directives are those of Sphinx's doctest builder", async (p) => {
  p.write({
    "docs/conf.py": 'extensions = ["sphinx.ext.doctest"]\ndoctest_global_setup = "missing = None"\n',
    "docs/index.rst": "Index\n=====\n",
    ...Object.fromEntries(Object.entries(PAGES).map(([name, text]) => [`docs/${name}.rst`, text])),
  });
  const failing = Object.keys(PAGES).filter((name) => name.startsWith("fail")).sort();
  const python = p.env.LP_PYTHON ?? "python3";
  const { stdout } = await p.run([python, "-m", "sphinx", "-b", "doctest", "docs", "built"]);
  const sections = stdout.split(/^Document: /m).slice(1);
  const bySphinx = sections.filter((text) => /^Failed example:/m.test(text)).map((text) =>
    text.split("\n")[0]
  );
  assert.deepEqual(bySphinx.sort(), failing);

  const report = await p.test({ examples: true });
  assert.deepEqual(report.errors, []);
  const byLp = new Set(report.blocks.filter(({ status }) => status === "failed").map(({ page }) => page));
  assert.deepEqual([...byLp].sort(), failing.map((name) => `docs/${name}.rst`), report.messages);
}, ["python:sphinx"]);

scenario("update corrects testoutput, and a doctest of two groups once", async (p) => {
  const page = (output: string, value: string) =>
    pair('print("a\\n\\nb")', output, ":hide:") + directive("doctest:: a, b", `>>> 1 + 1\n${value}`);
  p.write({ "a.rst": page("old", "3") });
  assert.equal(viewsOf(await update(p.optionsWith({ paths: ["a.rst"] }))).messages, "");
  assert.equal(p.read("a.rst"), page("a\n\nb", "2"));
}, ["python3"]);

scenario("a wrong option is an error at its directive", async (p) => {
  p.write({ "a.rst": "Text\n\n" + directive("doctest::\n:pyversion: new", ">>> 1\n1") });
  assert.match((await p.test({ paths: ["a.rst"] })).messages, /^a\.rst:3: Cannot use ":pyversion: new"/);
});

scenario("doctest_default_flags in conf.py takes the place of Sphinx's own flags", async (p) => {
  p.write({
    "conf.py":
      "import doctest\ndoctest_default_flags = (\n  doctest.NORMALIZE_WHITESPACE  # | doctest.SKIP\n)\n",
    "a.rst": pair('print("a b")', "a\nb") + pair('raise ValueError("a")', `${RAISED}ValueError: b`),
  });
  assert.deepEqual((await p.test({ paths: ["a.rst"] })).statuses, ["ran", "failed"]);
}, ["python3"]);

scenario("without examples, a doctest block runs only if a directive below may need it", async (p) => {
  p.write({ "a.rst": `>>> n = 1\n\n>>> 1\n2\n\n${directive("doctest::", ">>> n\n1")}>>> m = 1 / 0\n` });
  const report = await p.test({ paths: ["a.rst"] });
  assert.equal(report.messages, "");
  assert.deepEqual(report.blocks.map(({ line }) => line), [1, 6]);
  assert.match(report.notes![0].message, /has no directive, so it does not run/);
}, ["python3"]);
