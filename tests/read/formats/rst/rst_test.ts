import { elementsOf } from "../../../../core/read/formats/rst/parse_elements.ts";
import { rst } from "../../../../core/read/formats/rst/mod.ts";
import { update } from "../../../../mod.ts";
import { scanText } from "../../../support/scan.ts";
import { assert, type Project, scenario, viewsOf } from "../../../support/scenario.ts";

const EVERY_PLACE = `
=========
 Overline
=========

>>> "top level"
'top level'

Title
>>>>>

One line::

    literal

      deeper

Two lines, and
a block ::

  two

::

\tafter a tab

Escaped \\::

    a quote

Term::
    a definition

    >>> "in a definition"

* An item::

    in an item

  and more::

      still in it

* >>> "on the marker's line"
  1

  #. Nested::

       in a nested item

(a) Lettered::

      in a lettered item

:field: with a block::

     in a field

   and text.

-v, --verbose  An option::

                  in an option

               and text.

.. note:: A note::

      in a note

   .. code-block:: python
      :caption: Sum
      :linenos:

      in_a_directive = 1

      more = 2

.. [1] A footnote::

     in a footnote

   and text.

.. a comment::

   >>> "in a comment"

..

   >>> "after an empty comment"

..
   .. code:: sh

      commented out

.. _target:

.. |name| replace:: text::

.. raw:: html

   >>> "raw"

.. SOURCECODE:: text

   upper case

| >>> "in a line block"

A paragraph
>>> "goes on"

No block follows::

The end::

   last`;

/** The code blocks that docutils finds in these files. */
async function docutilsBlocks(p: Project, files: string[]): Promise<Record<string, string[]>> {
  const script = `${import.meta.dirname}/docutils_blocks.py`;
  const { code, stdout, stderr } = await p.run([p.env.LP_PYTHON ?? "python3", script, ...files]);
  assert.equal(code, 0, stderr);
  return JSON.parse(stdout);
}

const ownBlocks = (text: string): string[] =>
  elementsOf(text.split("\n")).flatMap((each) => each.kind === "code" ? [each.fence.body.join("\n")] : []);

const updated = async (p: Project, ...paths: string[]) =>
  viewsOf(await update({ ...p.optionsWith({ paths }), fill: true }));

scenario("lp finds the code blocks that docutils finds", async (p) => {
  p.write({ "a.rst": EVERY_PLACE });
  const { "a.rst": expected } = await docutilsBlocks(p, ["a.rst"]);
  assert.equal(expected.length, 18);
  assert.deepEqual(ownBlocks(EVERY_PLACE), expected);
}, ["python:docutils"]);

scenario("lp agrees with docutils on random nestings of these elements", async (p) => {
  let seed = 30;
  const random = (count: number): number => (seed = seed * 48271 % 0x7fffffff) % count;
  const under = (marker: string, width: number, lines: string[]): string[] =>
    lines.map((line, i) => i === 0 && marker ? marker + line : line && " ".repeat(width) + line);
  const body = (depth: number): string[] =>
    Array.from({ length: 1 + random(3) }, () => ["Text.", "", ...element(depth), ""]).flat().slice(0, -1);
  const element = (depth: number): string[] => {
    const code = [`>>> ${seed}`, "out"];
    return [
      () => code,
      () => ["Then::", "", ...under("", 1 + random(4), [...code, "", "  more"])],
      () => [".. code:: py", "", ...under("", 2 + random(3), code)],
      () => [".. comment", "", ...under("", 3, code)],
      () => under("- ", 2, body(depth + 1)),
      () => under("12. ", 4, body(depth + 1)),
      () => under(":name: ", 2, body(depth + 1)),
      () => under(".. note:: ", 3, body(depth + 1)),
      () => ["term", ...under("", 4, body(depth + 1))],
      () => under("", 2, body(depth + 1)),
    ][random(depth > 2 ? 4 : 10)]();
  };
  const files = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`${i}.rst`, body(0).join("\n")]));
  p.write(files);
  const expected = await docutilsBlocks(p, Object.keys(files));
  assert.ok(Object.values(expected).flat().length > 100);
  for (const [name, text] of Object.entries(files)) assert.deepEqual(ownBlocks(text), expected[name], text);
}, ["python:docutils"]);

Deno.test("an example without a mark is listed, and only examples takes it", async () => {
  const page = ">>> 1\n1\n\nRun::\n\n  $ echo a\n  a\n\n.. code-block:: console\n\n   $ echo b\n";
  assert.deepEqual((await scanText(page, {}, rst)).unmarked, [1, 6, 9]);
  assert.deepEqual((await scanText(page, { defaults: { transcripts: true } }, rst)).blocks, []);
  const { blocks } = await scanText(page, { defaults: { examples: true } }, rst);
  assert.deepEqual(blocks.map(({ mode, bodyLine }) => [mode, bodyLine]), [["python", 1], ["bash", 6], [
    "bash",
    11,
  ]]);
});

Deno.test("a mark that reStructuredText reads as something else gets a warning", async () => {
  const { warnings } = await scanText(".. lp::\n\nText\n\n.. lp:\n\n   $ echo a\n", {}, rst);
  assert.deepEqual(warnings.map(({ line }) => line), [1, 5]);
});

scenario("comments mark blocks, hide them, and give them parameters", async (p) => {
  const page = [
    ".. lp:bash\n\n   name=world",
    `${rst.comment!("lp:")}\n\nGreet it::\n\n   $ echo hello $name\n   hello world`,
    ".. lp: shown=next\n\n.. code:: sh\n\n   echo a\n\nIt prints::\n\n   a",
    ".. lp: skip_this\n.. doctest::\n\n   >>> 1\n   2",
    "Not this::\n\n   $ false\n",
  ];
  p.write({ "a.rst": page.join("\n\n") });
  const report = await p.test({ paths: ["a.rst"] });
  assert.equal(report.messages, "");
  assert.deepEqual(report.statuses, ["ran", "ran", "ran", "skipped"]);
});

scenario("update keeps a byte order mark, CRLF, tabs, and the lack of a last line break", async (p) => {
  const page = (a: string, b: string) =>
    `\ufeff.. lp:page examples\r\n\r\n* >>> 1 + 1\r\n  ${a}\r\n\r\nThen::\r\n\r\n\t$ echo a; echo b\r\n\t${b}`;
  p.write({ "a.rst": page("3", "c") });
  assert.equal((await updated(p, "a.rst")).messages, "");
  assert.deepEqual(p.bytes("a.rst"), new TextEncoder().encode(page("2", "a\r\n\tb")));
}, ["python3"]);

scenario("update keeps the structure of a page, whatever the output", async (p) => {
  const outputs = [
    "  indented\n    twice",
    "\nfirst is empty",
    "a\n\n\nb\n=====\n\n.. note::\n\n   c::",
    "a\u2028b\u0085c",
    ">>> 1\n$ ls\n... x",
    "* item\n:field: x\n..",
    "\ttab",
  ];
  const page = [
    ".. lp:page examples",
    ...outputs.flatMap((_, i) => [
      `>>> print(open("${i}.out").read())\nold`,
      `- Run::\n\n    $ cat ${i}.out\n    old`,
      `.. lp: shown=next\n\n.. code:: sh\n\n   cat ${i}.out\n\n::\n\n   old`,
    ]),
    "The end.\n",
  ].join("\n\n");
  p.write({ "a.rst": page, ...Object.fromEntries(outputs.map((text, i) => [`${i}.out`, text])) });
  assert.equal((await updated(p, "a.rst")).messages, "");
  assert.equal((await p.test({ paths: ["a.rst"] })).messages, "");
  assert.doesNotMatch(p.read("a.rst"), /old/);
  const { "a.rst": blocks } = await docutilsBlocks(p, ["a.rst"]);
  assert.equal(blocks.length, outputs.length * 4);
  const squeezed = (text: string) => text.replace(/[ \t]+/g, " ");
  assert.deepEqual(ownBlocks(p.read("a.rst")).map(squeezed), blocks.map(squeezed));
}, ["python:docutils"]);
