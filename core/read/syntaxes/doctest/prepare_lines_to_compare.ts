/** Prepares the expected lines of a Python example, and one form of its actual output, for comparison. */
import type { ComparisonInput } from "../../../model/comparison.ts";
import type { ComparedLines } from "../../../shell/match/compare_and_diff_lines.ts";
import {
  type ActualLine,
  actualLineOf,
  asRegex,
  IGNORED_LINE,
  type LinePattern,
  patternOf,
  type PatternOptions,
  patternOptionsOf,
  textTestOf,
} from "../../../shell/match/line_patterns.ts";
import { actualLinesOf, requiredCountOf, spellLine } from "../common/read_and_escape_output_lines.ts";
import {
  canonical,
  type DoctestFlags,
  hasEquivalents,
  WARNING_PLACE,
  withExpectedNumbers,
} from "./normalize_output.ts";
import { cellNumberOf } from "./prompts.ts";
import {
  actualLayoutOf,
  exceptionName,
  isHeader,
  isSameHeader,
  layoutOf,
  stackBelow,
  SYNTAX_ERROR,
  syntaxErrorLayoutOf,
  type TracebackLayout,
} from "./tracebacks.ts";

const BLANK_LINE = "<BLANKLINE>";

export interface DoctestLines extends ComparedLines {
  /** Whether the page shows an exception in a form that fits the one which was raised. */
  showsException: boolean;
}

const squeezed = (text: string): string => text.trim().split(/\s+/).join(" ");
const plainOf = (lines: readonly ActualLine[]): string[] => lines.map(({ plain }) => plain);

/** A pattern that also matches the lines which are equivalent to its own. */
function loosePatternOf(line: string, options: PatternOptions, flags: DoctestFlags): LinePattern {
  const pattern = patternOf(line, options);
  if (pattern.kind !== "line" || !hasEquivalents(line, flags)) return pattern;
  const expected = canonical(line, flags);
  const loose = patternOf(expected, options);
  const isEquivalent = ({ plain }: ActualLine): boolean =>
    loose.test(actualLineOf(withExpectedNumbers(canonical(plain, flags), expected, flags), options));
  return { ...pattern, isLiteral: false, test: (actual) => pattern.test(actual) || isEquivalent(actual) };
}

/** The lines of source that Python prints below warnings. Whether it does depends on its version and on the prompt. */
const warningSourcesIn = (lines: readonly string[]): number[] =>
  [...lines.keys()].filter((i) => i > 0 && /^ {2}\S/.test(lines[i]) && WARNING_PLACE.test(lines[i - 1]));

/** The tracebacks on the page. Their lines are compared as text if the output has no traceback. */
function shownLayoutOf(
  expected: readonly string[],
  actual: readonly string[],
  hasRaised: boolean,
): TracebackLayout {
  const { headers, exceptions } = actualLayoutOf(actual);
  if (!headers.length) return layoutOf([]);
  const isSyntaxError = hasRaised && SYNTAX_ERROR.test(actual[exceptions.at(-1)!] ?? "");
  return (isSyntaxError && syntaxErrorLayoutOf(expected)) || layoutOf(expected);
}

/** The lines of the output that are compared with a page of this layout, and where their headers and exceptions are. */
function comparedOutputOf(
  all: readonly ActualLine[],
  shown: TracebackLayout,
  hasRaised: boolean,
): { lines: ActualLine[]; headers: Set<ActualLine>; exceptions: string[] } {
  const texts = plainOf(all);
  const { starts, stack, headers, exceptions } = actualLayoutOf(texts);
  // The page need not list what was printed before the exception, nor the first exceptions of a chain.
  const from = hasRaised && shown.starts[0] === 0 ? starts.at(-shown.starts.length) ?? starts[0] : 0;
  const lacksHeader = shown.starts.length > shown.headers.length;
  const dropped = new Set([...stack, ...warningSourcesIn(texts), ...lacksHeader ? headers.slice(-1) : []]);
  return {
    lines: all.filter((_, i) => i >= from && !dropped.has(i)),
    headers: new Set(headers.map((i) => all[i])),
    exceptions: exceptions.filter((i) => i >= from).map((i) => texts[i]),
  };
}

/** Whether two whole texts match, by the rules of doctest that span lines. */
function matchesAsText(
  wanted: string,
  got: string,
  flags: DoctestFlags,
  { match, variation }: ComparisonInput,
): boolean {
  if (!flags.DONT_ACCEPT_TRUE_FOR_1 && ["True 1", "False 0"].includes(`${got} ${wanted}`)) return true;
  const normalize = flags.NORMALIZE_WHITESPACE ? squeezed : String;
  const matches = (want: string, have: string): boolean =>
    textTestOf(flags.ELLIPSIS ? want.split("...") : [want], variation)(have);
  if ((flags.ELLIPSIS || flags.NORMALIZE_WHITESPACE) && matches(normalize(wanted), normalize(got))) {
    return true;
  }
  if (match === "exact") return false;
  // An array's padding depends on the digits that FLOAT_CMP ignores.
  const [want, have] = [wanted, got].map((text) =>
    canonical(
      flags.FLOAT_CMP ? squeezed(text).replace(/ (?=[,\])])|(?<=[[(]) /g, "") : normalize(text),
      flags,
    )
  );
  return matches(want, withExpectedNumbers(have, want, flags));
}

export function comparedLinesOf(input: ComparisonInput): DoctestLines {
  const { expected, example, statement, match } = input;
  const { flags = {} } = example ?? {};
  const hasRaised = !!statement.exit;
  const options = patternOptionsOf(input);
  if (flags.ELLIPSIS === false) options.gaps = options.dots = false;
  if (flags.NORMALIZE_WHITESPACE) options.normalize = squeezed;
  const texts = expected.map((line) =>
    line.trim() === BLANK_LINE && !flags.DONT_ACCEPT_BLANKLINE ? "" : line
  );
  const patterns = texts.map((line) =>
    match === "exact" ? patternOf(line, options) : loosePatternOf(line, options, flags)
  );
  let all = actualLinesOf(input, options);
  // A <BLANKLINE> at the end must match an empty line, unless the page shows more of the output below it.
  const sure = requiredCountOf(expected, []);
  const hasMoreOutput = all.length > 0 && patterns.slice(sure).some(({ test }) => test(all.at(-1)!));
  if (texts.at(sure - 1) === "" && !hasMoreOutput) all = actualLinesOf({ ...input, match: "exact" }, options);

  const shown = shownLayoutOf(expected, plainOf(all), hasRaised);
  const { lines, headers, exceptions } = comparedOutputOf(all, shown, hasRaised);
  const ignored = [...shown.stack, ...warningSourcesIn(expected)].filter((i) => i < sure);
  // The cache entries of earlier releases hold only the last exception of a chain.
  if (hasRaised && !statement.alternatives && shown.headers.length > headers.size) {
    ignored.push(...expected.keys().take(shown.headers.at(-1)!).drop(shown.starts[0]));
    shown.exceptions.splice(0, shown.exceptions.length - 1);
  }
  for (const i of shown.headers) {
    patterns[i] = { ...patterns[i], isLiteral: false, test: ({ plain }) => isSameHeader(expected[i], plain) };
  }
  for (const i of ignored) patterns[i] = IGNORED_LINE;
  // To doctest, an empty line ends the output, and what follows is prose.
  const blank = expected.findIndex((line, i) => i >= (shown.exceptions.at(-1) ?? 0) && !line.trim());
  // If that empty line is the first one and the command printed something, the rest counts as output. Otherwise
  // any output would match.
  const required = requiredCountOf(
    blank < 0 || (blank === 0 && lines.length) ? expected : expected.slice(0, blank),
    lines,
  );
  const showsException = shown.starts.length > 0;

  const matchesAsWhole = (count: number): boolean => {
    if (hasRaised && !showsException) return false;
    if (flags.IGNORE_OUTPUT) return true;
    if (hasRaised && flags.IGNORE_EXCEPTION_DETAIL) {
      return shown.exceptions.map((i) => exceptionName(texts[i])).join() ===
        exceptions.map(exceptionName).join();
    }
    const wanted = texts.slice(0, count).filter((_, i) => patterns[i] !== IGNORED_LINE)
      .map((line) => showsException && isHeader(line) ? "Traceback" : input.mask(line).trimEnd()).join("\n");
    const got = lines.map(({ plain }) => showsException && isHeader(plain) ? "Traceback" : plain.trimEnd())
      .join("\n");
    // IPython wraps a long value over several lines.
    const isWrapped = cellNumberOf(example) !== undefined && /^Out\[/m.test(got);
    return matchesAsText(
      wanted,
      got,
      isWrapped ? { ...flags, NORMALIZE_WHITESPACE: true } : flags,
      input,
    );
  };
  const spell = (line: ActualLine, index: number): string => {
    const { plain } = line;
    if (headers.has(line)) return `${plain}\n${stackBelow(plain)}`;
    if (!plain.trim()) {
      return plain && match === "exact" || flags.DONT_ACCEPT_BLANKLINE ? asRegex(plain) : BLANK_LINE;
    }
    const isMarkup = plain.trim() === BLANK_LINE || (index === 0 && plain.startsWith("...")) ||
      (headers.size > 0 && isHeader(plain));
    return isMarkup ? asRegex(plain) : spellLine(lines, index, input);
  };
  return { patterns, lines, options, required, spell, matchesAsWhole, showsException };
}
