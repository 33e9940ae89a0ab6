/** Compares output with the lines of a Python transcript, by the rules of doctest. */
import { plainText } from "../../../base/text/control_characters.ts";
import type { Comparison, ComparisonInput } from "../../../model/comparison.ts";
import type { Statement } from "../../../model/result.ts";
import type { Correction, Example } from "../../../model/transcript.ts";
import { type ComparedLines, LineComparison } from "../../../shell/match/line_comparison.ts";
import {
  type ActualLine,
  asRegex,
  IGNORED_LINE,
  matchesPieces,
  patternOf,
  patternOptionsOf,
} from "../../../shell/match/line_patterns.ts";
import { actualLinesOf, requiredCountOf, spellLine } from "../common/output_lines.ts";

const BLANK_LINE = "<BLANKLINE>";
const TRACEBACK = /^Traceback \((?:most recent call last|innermost last)\):\s*$/;
/** What the Python mode prints in place of a traceback's stack. */
const STACK = "  ...";
const QUIET_EXIT = /(?:^|\n)Traceback \(most recent call last\):\n {2}\.{3}\nSystemExit(?:: (?:None|0))?$/;

const squeezed = (text: string): string => text.trim().split(/\s+/).join(" ");
/** Gives `Error` for `a.b.Error: detail`. */
const exceptionName = (line = ""): string => line.split(":", 1)[0].split(".").at(-1)!.trim();

const showsException = (expected: readonly string[]): boolean =>
  expected.some((line) => TRACEBACK.test(line));

/** The first line of the exception that ends a statement's output. */
const exceptionIn = (output: string): string =>
  plainText(output).split(`:\n${STACK}\n`).at(-1)!.split("\n", 1)[0];

/** At a real prompt `exit()` prints nothing. So it counts as success, unless the page shows doctest's `SystemExit`. */
export function statementToJudge(statement: Statement, { lines, flags }: Example): Statement | undefined {
  if (flags?.SKIP) return undefined;
  if (!statement.exit || showsException(lines)) return statement;
  const output = statement.output.replace(QUIET_EXIT, "");
  return output === statement.output ? statement : { ...statement, output, exit: 0 };
}

/** The indexes of the first line of an expected traceback and of its exception. Of chained ones, the last counts. */
function tracebackIn(expected: readonly string[]): { start: number; message: number } | undefined {
  const last = expected.findLastIndex((line) => TRACEBACK.test(line));
  if (last < 0) return undefined;
  const message = expected.findIndex((line, i) => i > last && /^\w/.test(line));
  return {
    start: expected.findIndex((line) => TRACEBACK.test(line)),
    message: message < 0 ? requiredCountOf(expected, []) : message,
  };
}

function comparedLinesOf(input: ComparisonInput): ComparedLines {
  const { expected, example: { flags = {} } = {}, statement } = input;
  const options = patternOptionsOf(input.match, input.mask);
  if (flags.ELLIPSIS === false) options.gaps = options.dots = false;
  if (flags.NORMALIZE_WHITESPACE) options.normalize = squeezed;
  const texts = expected.map((line) =>
    line.trim() === BLANK_LINE && !flags.DONT_ACCEPT_BLANKLINE ? "" : line
  );
  const patterns = texts.map((line) => patternOf(line, options));
  let lines = actualLinesOf(input, options);
  // A <BLANKLINE> at the end must match an empty line, unless the page shows more of the output below it.
  const sure = requiredCountOf(expected, []);
  const hasMoreOutput = lines.length > 0 && patterns.slice(sure).some(({ test }) => test(lines.at(-1)!));
  if (texts.at(sure - 1) === "" && !hasMoreOutput) {
    lines = actualLinesOf({ ...input, match: "exact" }, options);
  }

  const raised = statement.exit
    ? lines.findLastIndex(({ plain }, i) => TRACEBACK.test(plain) && lines[i + 1]?.plain === STACK)
    : -1;
  const traceback = raised < 0 ? undefined : tracebackIn(expected);
  if (raised >= 0) lines = lines.toSpliced(raised + 1, 1);
  if (traceback) {
    // The page need not list what was printed before the exception.
    if (traceback.start === 0) lines = lines.slice(raised);
    patterns[traceback.start] = {
      ...patterns[traceback.start],
      isLiteral: false,
      test: ({ plain }) => TRACEBACK.test(plain),
    };
    patterns.fill(IGNORED_LINE, traceback.start + 1, traceback.message);
  }
  const header = raised < 0 ? -1 : traceback?.start === 0 ? 0 : raised;
  // To doctest, an empty line ends the output, and what follows is prose.
  const blank = expected.findIndex((line, i) => i >= (traceback?.message ?? 0) && !line.trim());
  // If that empty line is the first one and the command printed something, the rest counts as output. Otherwise
  // any output would match.
  const required = requiredCountOf(
    blank < 0 || (blank === 0 && lines.length) ? expected : expected.slice(0, blank),
    lines,
  );

  const matchesAsWhole = (count: number): boolean => {
    if (raised >= 0 && !traceback) return false;
    const wanted = texts.slice(traceback?.message ?? 0, count).map((line) => input.mask(line).trimEnd()).join(
      "\n",
    );
    const got = lines.slice(header + 1).map(({ plain }) => plain.trimEnd()).join("\n");
    if (traceback && flags.IGNORE_EXCEPTION_DETAIL) {
      return exceptionName(wanted.split("\n")[0]) === exceptionName(got.split("\n")[0]);
    }
    if (!flags.DONT_ACCEPT_TRUE_FOR_1 && ["True 1", "False 0"].includes(`${got} ${wanted}`)) return true;
    const [want, have] = flags.NORMALIZE_WHITESPACE ? [squeezed(wanted), squeezed(got)] : [wanted, got];
    return flags.ELLIPSIS
      ? matchesPieces(want.split("..."), have)
      : !!flags.NORMALIZE_WHITESPACE && want === have;
  };
  const spell = (line: ActualLine, index: number): string => {
    if (index === header) return `${line.plain}\n${STACK}`;
    if (!line.plain.trim()) {
      return line.plain && input.match === "exact" || flags.DONT_ACCEPT_BLANKLINE
        ? asRegex(line.plain)
        : BLANK_LINE;
    }
    const isMarkup = line.plain.trim() === BLANK_LINE || (index === 0 && line.plain.startsWith("...")) ||
      (raised >= 0 && TRACEBACK.test(line.plain));
    return isMarkup ? asRegex(line.plain) : spellLine(lines, index, input);
  };
  return { patterns, lines, options, required, spell, matchesAsWhole };
}

class DoctestComparison extends LineComparison {
  readonly exception?: Comparison["exception"];

  constructor(input: ComparisonInput) {
    const { expected, match, statement: { exit, output } } = input;
    super(expected, comparedLinesOf(input), match === "unordered");
    if (exit) this.exception = { summary: exceptionIn(output), isShown: showsException(expected) };
  }

  override *corrections(): Iterable<Correction> {
    // The `...` in the traceback of an exception that is gone must not stay behind as a wildcard.
    const isExceptionGone = !this.exception && showsException(this.expected);
    for (const correction of isExceptionGone ? [this.rewritten()] : super.corrections()) {
      const [first = ""] = correction;
      // Dots right below the command would be read as more of the command.
      if (!/^\.\.\.(?: |$)/.test(typeof first === "number" ? this.expected[first] : first)) yield correction;
    }
  }
}

export const compare = (input: ComparisonInput): Comparison => new DoctestComparison(input);
