// Whatever a command prints, an update must leave a page that is true, stable and harmless. LP_FUZZ_RUNS makes the run longer.
import * as fc from "npm:fast-check@5.0.1";
import { assert, scenario } from "../support/scenario.ts";
import { check, TRACEBACK, updated } from "../support/transcripts.ts";

const runs = { seed: 15, numRuns: Number(Deno.env.get("LP_FUZZ_RUNS") ?? 12) };
/** A run costs mostly the start of its shells, so each has several blocks. */
const BLOCKS = 4;

const SIGNS = [
  ...["a", "b", "é", "日", "", " ", "\t", "    ", "\\", "(", "*", "#", " # c", "- ", "$", "[1]", "\x1b[31m"],
  ...["...", "…", "[...]", " (re)", " (glob)", " (esc)", " (no-eol)", "<BLANKLINE>", TRACEBACK],
  "# lp: exit=3",
  ...["```", "~~~", "````", "-->", "<!--", "<!-- lp -->", "<!-- lp:output -->", "<!-- lp:end -->", "--8<-- "],
];
const COMMANDS = ["$ ", "> ", "% ", "(v) $ ", "", "  $ "].map((prompt) => `${prompt}touch ran`)
  .concat(">>> open('ran', 'w')", "... open('ran', 'w')", "```bash lp", "`lp:bash body='touch ran'`");
const line = fc.oneof(
  { weight: 3, arbitrary: fc.array(fc.constantFrom(...SIGNS), { maxLength: 3 }).map((all) => all.join("")) },
  fc.constantFrom(...COMMANDS),
);
const output = fc.tuple(fc.array(line, { maxLength: 4 }), fc.constantFrom("\n", "\n", ""))
  .map(([lines, end]) => lines.join("\n") + (lines.length ? end : ""));

/** Stands for the output in a page's lines. */
const HOLE = "\0";
const fenced = (info: string, lines: string[]) => ["```" + info, ...lines, "```"];
const indented = (lines: string[]) => lines.map((line) => "    " + line);
const HOLDERS: Record<string, (lines: string[], more: string) => string[]> = {
  fence: (lines, more) => fenced(`console lp ${more}`, lines),
  tildes: (lines, more) => [`<!-- lp: ${more} -->`, "~~~", ...lines, "~~~"],
  indented: (lines, more) => [`<!-- lp: ${more} -->`, "", ...indented(lines)],
  hidden: (lines, more) => [`<!-- lp:bash ${more}`, ...lines, "-->"],
};
const CONTAINERS: Record<string, (lines: string[]) => string[]> = {
  none: (lines) => lines,
  list: (lines) => ["1. item", "", ...lines.map((line) => line && "   " + line)],
  quote: (lines) => lines.map((line) => line ? "> " + line : ">"),
  both: (lines) => CONTAINERS.quote(CONTAINERS.list(lines)),
};
const nameIn = (table: object) => fc.constantFrom(...Object.keys(table));
const example = fc.record({
  holder: nameIn(HOLDERS),
  container: nameIn(CONTAINERS),
  match: fc.constantFrom("", "", "match=exact", "match=unordered"),
  outputs: fc.tuple(output, output),
});
type Example = typeof example extends fc.Arbitrary<infer Value> ? Value : never;

const FORMATS: Record<string, (file: string, example: Example) => string[]> = {
  shell: (file, { holder, container, match }) =>
    CONTAINERS[container](HOLDERS[holder]([`$ cat ${file}`, HOLE, "$ echo end", "end"], match)),
  Python: (file, { holder, container, match }) =>
    CONTAINERS[container](
      HOLDERS[holder](
        [`>>> print(open('${file}', encoding='utf-8').read(), end='')`, HOLE, ">>> 1", "1"],
        match,
      ),
    ),
  "shown=next": (file, { holder, container, match }) =>
    CONTAINERS[container]([
      ...fenced(`bash lp shown=next ${match}`, [`cat ${file}`]),
      ...["", "It prints:", ""],
      ...holder === "indented" ? indented([HOLE]) : fenced("text", [HOLE]),
    ]),
  cram: (file) => [`  $ cd "$TESTDIR"; cat ${file}`, `  ${HOLE}`, "  $ echo end", "  end"],
};

/** Matches the page with any lines in its holes, and with longer fences. */
function frameOf(lines: string[], eol: string) {
  const patterns = lines.map((line) =>
    line.includes(HOLE)
      ? `(?:[^\\r\\n]*${eol})*?`
      : line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/```|~~~/, "$&+") + eol
  );
  return new RegExp(`^${patterns.join("")}$`);
}

for (const [name, format] of Object.entries(FORMATS)) {
  const file = name === "cram" ? "a.t" : "README.md";
  scenario(`any output round-trips through update: ${name}`, (p) =>
    fc.assert(
      fc.asyncProperty(
        fc.array(example, { minLength: 1, maxLength: BLOCKS, size: "max" }),
        fc.constantFrom("\n", "\r\n"),
        async (examples, eol) => {
          const lines = examples.flatMap((each, i) => [...format(`out${i}`, each), "", `Prose é ${i} `, ""]);
          let page = lines.map((line) => line.replace(HOLE, "old") + eol).join("");
          const { blocks } = await check(p, page, { file });
          // The second round mends what the first one wrote.
          for (const round of [0, 1]) {
            examples.forEach(({ outputs, holder }, i) => {
              // Indented code cannot be empty.
              const last = name === "shown=next" && holder === "indented" ? "\nend" : "";
              p.write({ [`out${i}`]: outputs[round] + last });
            });
            page = await updated(p, page, { file, fill: true });
            assert.match(page, frameOf(lines, eol));
          }
          const commandsOf = (all: typeof blocks) => all.map((b) => b.statements.map(({ cmd }) => cmd));
          assert.deepEqual(commandsOf((await check(p, page, { file })).blocks), commandsOf(blocks));
          assert.ok(!p.has("ran"));
        },
      ),
      runs,
    ), name === "Python" ? ["python:doctest"] : []);
}
