/** What shown lines mean in a Python transcript. */
import { plainText } from "../../base/text/control_characters.ts";
import type { Statement } from "../../model/result.ts";
import type { Sides } from "./comparison.ts";
import { type Case, linesOf, requiredOf, spelled } from "./notations.ts";
import { ASIDE, asRegex, fits, patternOf, readingOf, type Seen } from "./patterns.ts";

const BLANK_LINE = "<BLANKLINE>";
const TRACEBACK = /^Traceback \((?:most recent call last|innermost last)\):\s*$/;
/** What the kernel puts in place of a traceback's frames. */
const FRAMES = "  ...";
const QUIET_EXIT = /(?:^|\n)Traceback \(most recent call last\):\n {2}\.{3}\nSystemExit(?:: (?:None|0))?$/;

const squeezed = (text: string): string => text.trim().split(/\s+/).join(" ");
/** `a.b.Error: detail` as `Error`. */
const exceptionName = (line = ""): string => line.split(":", 1)[0].split(".").at(-1)!.trim();

export const showsException = (shown: readonly string[]): boolean =>
  shown.some((line) => TRACEBACK.test(line));

/** The first line of the exception that ends a statement's output. */
export const exceptionIn = (output: string): string =>
  plainText(output).split(`:\n${FRAMES}\n`).at(-1)!.split("\n", 1)[0];

/** `exit()` only ends the reader's REPL, unless the page shows it as the exception that doctest takes it for. */
export function withoutQuietExit(statement: Statement, shown: readonly string[]): Statement {
  if (!statement.exit || showsException(shown)) return statement;
  const output = statement.output.replace(QUIET_EXIT, "");
  return output === statement.output ? statement : { ...statement, output, exit: 0 };
}

/** Where a page's traceback starts, and where its exception does. Chained ones count by the last. */
function tracebackIn(shown: readonly string[]): { start: number; message: number } | undefined {
  const last = shown.findLastIndex((line) => TRACEBACK.test(line));
  if (last < 0) return undefined;
  const message = shown.findIndex((line, i) => i > last && /^\w/.test(line));
  return {
    start: shown.findIndex((line) => TRACEBACK.test(line)),
    message: message < 0 ? requiredOf(shown, []) : message,
  };
}

export function pythonSides(each: Case): Sides {
  const { shown, flags = {}, statement } = each;
  const reading = readingOf(each.match, each.mask);
  if (flags.ELLIPSIS === false) reading.gaps = reading.dots = false;
  if (flags.NORMALIZE_WHITESPACE) reading.normalize = squeezed;
  const texts = shown.map((line) => line.trim() === BLANK_LINE && !flags.DONT_ACCEPT_BLANKLINE ? "" : line);
  const patterns = texts.map((line) => patternOf(line, reading));
  let lines = linesOf(each, reading);
  // A line that stands for an empty one counts at the end of the output too, unless more output is shown below it.
  const sure = requiredOf(shown, []);
  const goesOn = lines.length > 0 && patterns.slice(sure).some(({ test }) => test(lines.at(-1)!));
  if (texts.at(sure - 1) === "" && !goesOn) lines = linesOf({ ...each, match: "exact" }, reading);

  const raised = statement.exit
    ? lines.findLastIndex(({ plain }, i) => TRACEBACK.test(plain) && lines[i + 1]?.plain === FRAMES)
    : -1;
  const traceback = raised < 0 ? undefined : tracebackIn(shown);
  if (raised >= 0) lines = lines.toSpliced(raised + 1, 1);
  if (traceback) {
    // What was printed before the exception need not be shown.
    if (traceback.start === 0) lines = lines.slice(raised);
    patterns[traceback.start] = {
      ...patterns[traceback.start],
      isLiteral: false,
      test: ({ plain }) => TRACEBACK.test(plain),
    };
    patterns.fill(ASIDE, traceback.start + 1, traceback.message);
  }
  const header = raised < 0 ? -1 : traceback?.start === 0 ? 0 : raised;
  // To doctest, an empty line ends the output, and what follows is prose.
  const blank = shown.findIndex((line, i) => i >= (traceback?.message ?? 0) && !line.trim());
  // Below an empty first line it is output all the same, if there is any, since otherwise anything would match.
  const required = requiredOf(
    blank < 0 || (blank === 0 && lines.length) ? shown : shown.slice(0, blank),
    lines,
  );

  const matchesAsWhole = (count: number): boolean => {
    if (raised >= 0 && !traceback) return false;
    const wanted = texts.slice(traceback?.message ?? 0, count).map((line) => each.mask(line).trimEnd()).join(
      "\n",
    );
    const got = lines.slice(header + 1).map(({ plain }) => plain.trimEnd()).join("\n");
    if (traceback && flags.IGNORE_EXCEPTION_DETAIL) {
      return exceptionName(wanted.split("\n")[0]) === exceptionName(got.split("\n")[0]);
    }
    if (!flags.DONT_ACCEPT_TRUE_FOR_1 && ["True 1", "False 0"].includes(`${got} ${wanted}`)) return true;
    const [want, have] = flags.NORMALIZE_WHITESPACE ? [squeezed(wanted), squeezed(got)] : [wanted, got];
    return flags.ELLIPSIS ? fits(want.split("..."), have) : !!flags.NORMALIZE_WHITESPACE && want === have;
  };
  const spell = (line: Seen, index: number): string => {
    if (index === header) return `${line.plain}\n${FRAMES}`;
    if (!line.plain.trim()) {
      return line.plain && each.match === "exact" || flags.DONT_ACCEPT_BLANKLINE
        ? asRegex(line.plain)
        : BLANK_LINE;
    }
    const isSign = line.plain.trim() === BLANK_LINE || (index === 0 && line.plain.startsWith("...")) ||
      (raised >= 0 && TRACEBACK.test(line.plain));
    return isSign ? asRegex(line.plain) : spelled(lines, index, each);
  };
  return { patterns, lines, reading, required, spell, matchesAsWhole };
}
