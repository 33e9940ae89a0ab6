/**
 * Compares a result comment, such as `//=> 2`, with the value, output or error that the mode recorded for its
 * statement.
 */
import type { Comparison, ComparisonInput } from "../../../model/comparison.ts";
import { PYTHON, type ResultEvidence, type StatedResult } from "../../../model/result_comment_program.ts";
import type { Observation, ObservedError, ValueSnapshot } from "../../../model/statement_value_snapshots.ts";
import type { Statement } from "../../../model/result.ts";
import type { Correction, Example } from "../../../model/transcript.ts";
import type { SampleValue } from "../../../model/varying_values.ts";
import {
  type AnnouncedError,
  announcedErrorIn,
  isAnnounced,
  isStartOfMessage,
  summaryOf,
} from "./expected_error.ts";
import { varyingTextMatcher } from "./compare_text.ts";
import { ValueMatcher } from "./compare_literal_with_value.ts";
import { literalOf } from "./classify_comment.ts";
import { leadingLiteral } from "./parse_literal.ts";
import type { TextSpan } from "./parsed_code_types.ts";
import { isNothing, StatedValue } from "./match_stated_value.ts";

/** The most characters of each side that a diff shows. */
const MAX_DIFF = 4000;
const NEVER_RAN = "This result is not checked, because its statement did not run";
const NO_LITERAL = "This result is not checked, because it is no literal, and differs from the real one";
const NO_VALUE = "This result is not checked, because its statement has no value and printed nothing";

/** The result of comparing one kind of comment with what was observed. */
interface Finding extends Pick<Comparison, "matches" | "mismatch" | "failure" | "uncheckedNote"> {
  /** Where the stated result stands in the comment's text. */
  span: TextSpan;
  /** The texts that could replace the span. Default: none. */
  replacements?: () => Iterable<string>;
  /** The real value that the comment is about. */
  subject?: ValueSnapshot;
  onlyOmitsKeys?: boolean;
  /** Whether the page has the right array or object, but in quotes. */
  onlyAddsQuotes?: boolean;
  /** The real side of the diff. Default: the statement's output. */
  actual?: string;
}

function failureOf(error: ObservedError): string {
  const summary = summaryOf(error) + (error.stack ? `\n${error.stack}` : "");
  if (error.cause === "syntax") return `the example does not parse: ${summary}`;
  if (error.cause === "assertion") return `the assertion fails: ${summary}`;
  return error.cause === "exception" ? `it threw an error that no comment announces: ${summary}` : summary;
}

function findingOnError(
  announced: AnnouncedError,
  text: string,
  { error }: Observation,
  matcher: ValueMatcher,
): Finding {
  const span = { start: 0, end: text.split("\n", 1)[0].trimEnd().length };
  if (!error) {
    return { span, matches: false, mismatch: "the page announces an error, but nothing was thrown" };
  }
  // If the example fails because a name or a module is missing, that is not the error which the page expects.
  const isIncidental = error.cause !== "exception" && error.cause !== "assertion";
  if (!error.names || (isIncidental && !error.names.includes(announced.name!))) {
    return { span, matches: false, failure: failureOf(error) };
  }
  const { start, end } = announced.span;
  const actual = announced.message === undefined ? error.names[0] : summaryOf(error).split("\n")[0];
  return {
    span,
    matches: isAnnounced(announced, error, matcher.matchesText),
    mismatch: "the error differs from the page",
    replacements: () => [text.slice(0, start) + actual + text.slice(end, span.end)],
  };
}

function findingOnValue(value: StatedValue): Finding {
  const { span, subject, literal, observed, stated } = value;
  const { error } = observed;
  if (error && stated.spelling === "arrow" && !literal && isStartOfMessage(value.lines[0], error)) {
    return { span, matches: true };
  }
  if (error) return { span, matches: false, failure: failureOf(error) };
  if (value.matches()) return { span, subject, matches: true };
  if (!value.canFail()) {
    const note = observed.value || observed.printed ? NO_LITERAL : NO_VALUE;
    return { span, subject, matches: false, uncheckedNote: stated.spelling === "arrow" ? note : "" };
  }
  const quoted = literal?.kind === "string" && /^\s*[[{]/.test(literal.value!)
    ? leadingLiteral(literal.value!, stated.language === PYTHON)
    : undefined;
  const isTooLarge = subject?.kind === "omitted";
  return {
    span,
    subject,
    matches: false,
    mismatch: isTooLarge
      ? "the result is too large to compare (max_output)"
      : `the ${value.isAboutOutput ? "output" : "result"} differs from the page`,
    replacements: () => value.replacements(),
    actual: value.showsAllRuns ? observed.printedInAll!.trimEnd() : undefined,
    onlyAddsQuotes: !!quoted && !!subject && value.matcher.matches(quoted, subject),
    onlyOmitsKeys: !!literal && !!subject &&
      new ValueMatcher({ allowsMoreKeys: true }).matches(literal, subject),
  };
}

function findingOn(
  lines: readonly string[],
  stated: StatedResult,
  matcher: ValueMatcher,
  observed?: Observation,
): Finding {
  const text = lines.join("\n");
  const { spelling, language } = stated;
  const span = { start: 0, end: lines[0]?.length ?? 0 };
  if (!observed) return { span, matches: false, uncheckedNote: NEVER_RAN };
  if (spelling === "assert" || spelling === "none") {
    return { span, matches: !observed.error, failure: observed.error && failureOf(observed.error) };
  }
  const value = new StatedValue(lines, stated, observed, matcher);
  const announced = /throw|arrow/.test(spelling) ? announcedErrorIn(text, language === PYTHON) : undefined;
  // A statement may also give or print an error that it has caught.
  const showsError = spelling === "arrow" && !observed.error &&
    (observed.printed !== undefined || observed.value?.className === announced?.name || value.matches());
  return announced && !showsError
    ? findingOnError(announced, text, observed, matcher)
    : findingOnValue(value);
}

function sideOfDiff(sign: string, text: string): string {
  // The text is cut between words, because masking would not recognize half a secret.
  const shown = text.length > MAX_DIFF ? text.slice(0, MAX_DIFF).replace(/\S{0,500}$/, "") + " …" : text;
  return shown.replace(/^/gm, sign);
}

function evidenceOf(
  text: string,
  stated: StatedResult,
  observed: Observation,
  finding: Finding,
): ResultEvidence {
  const { value, printed, error, guesses = [] } = observed;
  return {
    isLiteral: !!literalOf(text, stated),
    onlyOmitsKeys: !!finding.onlyOmitsKeys,
    isUndefined: isNothing(value) && printed === undefined,
    isOpaque: finding.subject?.kind === "opaque",
    guesses,
    error: error && { cause: error.cause, missing: error.missing },
  };
}

export function compare(
  { expected, example, statement, variation, needsEscaping }: ComparisonInput,
): Comparison {
  const stated = example!.stated!;
  const text = expected.join("\n");
  // A correction may have more or fewer lines, and each line that it adds belongs to the result.
  const certainLines = Math.max(1, stated.certainLines + expected.length - example!.lines.length);
  const found: SampleValue[] = [];
  const matcher = new ValueMatcher(
    variation && { matchesText: varyingTextMatcher(variation, found), tolerance: variation.rules.tolerance },
  );
  const finding = findingOn(expected, { ...stated, certainLines }, matcher, statement.observed);
  const { span, matches, mismatch, failure, uncheckedNote, replacements } = finding;
  const expectedText = text.slice(span.start, span.end);
  const actualText = finding.actual ?? statement.output;
  const sampleValues = [...found, ...!matches && !failure && variation?.pair(expectedText, actualText) || []];
  const withSamples = (actual: string): string => variation?.withSamples(actual, expectedText) ?? actual;
  const endsComment = (line: string): boolean =>
    /[\r\u2028\u2029]/.test(line) || (!!stated.isInBlockComment && line.includes("*/"));
  return {
    matches,
    mismatch,
    failure,
    uncheckedNote,
    expectedText,
    evidence: statement.observed && evidenceOf(text, stated, statement.observed, finding),
    count: expected.length,
    endsInWildcard: false,
    differsOnlyInStyle: () => !!finding.onlyAddsQuotes,
    diff: () =>
      failure ? "" : `${sideOfDiff("-", expectedText)}\n${sideOfDiff("+", withSamples(actualText))}`,
    sampleValues: () => sampleValues,
    styled: () => [...expected],
    *corrections(): Generator<Correction> {
      for (const replacement of Iterator.from(replacements?.() ?? []).map(withSamples)) {
        const isSafe = replacement.split("\n").every((line) =>
          !needsEscaping(line, false) && !endsComment(line)
        );
        if (isSafe && replacement) {
          yield (text.slice(0, span.start) + replacement + text.slice(span.end)).split("\n");
        }
      }
    },
    sharesLine: () => false,
    dropsLine: () => false,
  };
}

/** A statement gets no verdict if it states nothing that could be checked, and has not failed. */
export function statementToJudge(statement: Statement, { stated, isIdle }: Example): Statement | undefined {
  const { observed, kind } = statement;
  if (observed?.error) return statement;
  if (isIdle || kind === "comment" || /^(none|may-throw)$/.test(stated!.spelling)) return undefined;
  return observed || stated!.spelling === "arrow" ? statement : undefined;
}
