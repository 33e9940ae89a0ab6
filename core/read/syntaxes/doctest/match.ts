/** Compares output with the lines of a Python transcript, by the rules of doctest and of a real prompt. */
import { plainText } from "../../../base/text/control_characters.ts";
import type { Comparison, ComparisonInput } from "../../../model/comparison.ts";
import type { Statement } from "../../../model/result.ts";
import type { Correction, Example } from "../../../model/transcript.ts";
import { LineComparison } from "../../../shell/match/compare_and_diff_lines.ts";
import { comparedLinesOf } from "./prepare_lines_to_compare.ts";
import { continuesCommand } from "./continuation.ts";
import { differsInStyle } from "./normalize_output.ts";
import { cellNumberOf } from "./prompts.ts";
import { isHeader, STACK, SYNTAX_ERROR_PLACE, syntaxErrorLayoutOf } from "./tracebacks.ts";

const QUIET_EXIT = /(?:^|\n)Traceback \(most recent call last\):\n {2}\.{3}\nSystemExit(?:: (?:None|0))?$/;
/** What the Python mode prints before the value of an IPython cell. It leaves the number to the page. */
const CELL_VALUE = /^Out\[\]:/m;

/** The first line of the exception that ends a statement's output. */
const exceptionIn = (output: string): string =>
  plainText(output).split(`:\n${STACK}\n`).at(-1)!.split("\n", 1)[0];

const mapOutputs = (statement: Statement, change: (output: string) => string): Statement => ({
  ...statement,
  output: change(statement.output),
  alternatives: statement.alternatives?.map(change),
});

/** At a real prompt `exit()` prints nothing. So it counts as success, unless the page shows doctest's `SystemExit`. */
export function statementToJudge(statement: Statement, example: Example): Statement | undefined {
  if (example.flags?.SKIP || (example.skipIf && statement.kind === "comment")) return undefined;
  if (statement.exit && !example.lines.some(isHeader) && QUIET_EXIT.test(statement.output)) {
    return { ...mapOutputs(statement, (output) => output.replace(QUIET_EXIT, "")), exit: 0 };
  }
  if (example.isSphinxTest && statement.output.includes("__main__.")) {
    // Sphinx runs examples in a namespace without a name, so their classes are shown without a module.
    const forms = [statement.output, ...statement.alternatives ?? []];
    const alternatives = [...forms.slice(1), ...forms.map((form) => form.replaceAll("__main__.", ""))];
    return { ...statement, alternatives };
  }
  const number = cellNumberOf(example);
  return number
    ? mapOutputs(statement, (output) => output.replace(CELL_VALUE, `Out[${number}]:`))
    : statement;
}

/** Compares the page with one form of the output. */
class DoctestComparison extends LineComparison {
  readonly exception?: Comparison["exception"];

  /** @param summary The first line of the exception that the statement raised, if it raised one. */
  constructor(readonly input: ComparisonInput, summary?: string) {
    const sides = comparedLinesOf(input);
    super(input.expected, sides, input.match === "unordered");
    if (summary !== undefined) {
      this.exception = { summary, type: summary.split(":", 1)[0], isShown: sides.showsException };
    }
  }

  /**
   * A score for how similar the two sides are. One matching line outweighs all the lines that are missing or left over.
   */
  get likeness(): number {
    const { steps, sides: { patterns } } = this;
    const kept =
      steps.filter((step) => step.kind === "keep" && patterns[step.pattern].kind === "line").length;
    const unpaired = steps.filter(({ kind }) => kind === "add" || kind === "drop").length;
    return kept + 1 / (2 + unpaired);
  }

  differsOnlyInStyle(): boolean {
    const actual = this.sides.lines.map(({ text }) => text).join("\n");
    const expected = this.sides.patterns.slice(0, this.count).map(({ text }) => text).join("\n");
    return !this.matches && !this.exception && differsInStyle(expected, actual);
  }

  override *corrections(): Iterable<Correction> {
    const { expected, input: { statement: { asked }, example } } = this;
    // The page has the answer to a question that has changed, or a second statement behind `...`. Neither is output.
    const dropsCode = /^\.\.\. \S/.test(expected[0] ?? "") &&
      this.steps.some((step) => step.kind === "drop" && /^\.\.\. /.test(expected[step.pattern]));
    if (asked || dropsCode) return;
    const hasTraceback = expected.some(isHeader) ||
      (!!syntaxErrorLayoutOf(expected) && expected.some((line) => SYNTAX_ERROR_PLACE.test(line)));
    // The `...` in the traceback of an exception that is gone must not stay behind as a wildcard.
    const isExceptionGone = hasTraceback && !this.sides.lines.some(({ plain }) => isHeader(plain)) &&
      !this.exception;
    for (const correction of isExceptionGone ? [this.rewritten()] : super.corrections()) {
      const [first = ""] = correction;
      const line = typeof first === "number" ? expected[first] : first;
      if (!continuesCommand(example?.cmd ?? "", line)) yield correction;
    }
  }
}

/** Compares the page with the form of the output that it shows: one that matches, or else the one that is most like it. */
export function compare(input: ComparisonInput): Comparison {
  const { statement } = input;
  const summary = statement.exit ? exceptionIn(statement.output) : undefined;
  let best = new DoctestComparison(input, summary);
  for (const output of statement.alternatives ?? []) {
    if (best.matches || !input.expected.some((line) => line.trim())) break;
    const other = { ...input, statement: { ...statement, output }, unmaskedOutput: undefined };
    const comparison = new DoctestComparison(other, summary);
    if (comparison.matches || comparison.likeness > best.likeness) best = comparison;
  }
  return best;
}
