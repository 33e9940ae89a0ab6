/**
 * The kinds of values that the parameter `vary` knows. A "sample" is a value on the page, such as an id, that stands
 * for a real value which differs on every run.
 */
import { compilePattern } from "../output/user_regex.ts";

export interface SampleKind {
  /** The name of the kind, as it is written in `vary`. */
  name: string;
  /** Finds the real values of the kind. It has the flag `g`. */
  pattern: RegExp;
  /** Whether a value on a page is a sample. Default: every value is one. */
  isSample?(text: string): boolean;
  /** Whether a sample must stand for the same real value in the rest of the page. */
  isBound: boolean;
}

/** A pattern that matches no part of a longer word. An underscore ends a word here, as in `req_5f3a9c1`. */
const wholeWord = (source: string, flags = ""): RegExp =>
  new RegExp(String.raw`(?<![\p{L}\p{N}])(?:${source})(?![\p{L}\p{N}])`, "gu" + flags);

const DAY = "(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)";
const MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)";
const CLOCK = String.raw`\d\d:\d\d:\d\d`;
const TIMES = [
  String.raw`\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?| [+-]\d\d:?\d\d)?`,
  String.raw`${DAY}[a-z]{0,6}, \d\d?[ -]${MONTH}[ -]\d{2,4} ${CLOCK}(?: GMT| UTC| [+-]\d{4})?`,
  // HTTP's third form, which `date` and `git log` print too.
  String.raw`${DAY} ${MONTH} [ \d]?\d ${CLOCK}(?: [A-Z]{3,5})? \d{4}(?: [+-]\d{4})?`,
];
const LONG_UNIT = "s|secs?|seconds?|mins?|minutes?";
const SHORT_UNIT = "[nuµμm]s|(?:nano|micro|milli)seconds?";
const DURATION = String.raw`(?<!\d\.)(?:\d+m ?)?\d+(?:\.\d+)? ?(?:${SHORT_UNIT}|${LONG_UNIT})`;
const WHOLE_DURATION = new RegExp(String.raw`^(?:\d+m ?)?\d+ ?(?:${LONG_UNIT})$`);

/** Where the values of two kinds overlap, the earlier kind wins. */
export const BUILT_IN_KINDS: readonly SampleKind[] = [
  { name: "uuid", pattern: wholeWord("[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", "i"), isBound: true },
  { name: "time", pattern: wholeWord(TIMES.join("|")), isBound: false },
  { name: "address", pattern: wholeWord("0x[0-9a-fA-F]{6,}"), isBound: false },
  {
    name: "duration",
    pattern: wholeWord(DURATION),
    isSample: (text) => !WHOLE_DURATION.test(text),
    isBound: false,
  },
  {
    name: "hex",
    // The digits and the exponent of a number such as 1.234567e10 are no hex value.
    pattern: wholeWord(String.raw`(?!(?<=\d\.)\d+e[+-]?\d+\b)[0-9a-f]{7,}`, "i"),
    isSample: (text) => /\d/.test(text) && /[a-f]/i.test(text),
    isBound: true,
  },
];

/** The numbers that `tolerance` applies to. Digits inside a word, or in a version such as 1.2.3, do not count. */
export const NUMBER: SampleKind = {
  name: "number",
  pattern: /(?:(?<![\w.])-)?(?<![\p{L}\p{N}_]|\d\.)\d+(?:\.\d+)?(?:[eE][+-]?\d+)?(?!\.?\d)/gu,
  isBound: false,
};

/** Whether a kind is one of the project's own, whose values may be secrets. */
export const isOwnKind = (name: string): boolean => name.startsWith("re:");

const kinds = new Map(BUILT_IN_KINDS.map((kind) => [kind.name, kind]));

/**
 * The kind of this name. Undefined for `$NAME`.
 *
 * @throws {InputError} For `re:` with something that is no regular expression.
 */
export function kindNamed(name: string): SampleKind | undefined {
  if (!isOwnKind(name)) return kinds.get(name);
  return kinds.getOrInsertComputed(
    name,
    () => ({ name, pattern: compilePattern(name.slice(3)), isBound: true }),
  );
}

/** Whether the actual number is within this share of the expected one. */
export const isWithin = (tolerance: number, expected: number, actual: number): boolean =>
  // The small factor keeps a number at the very limit from failing by a rounding error.
  Math.abs(actual - expected) <= tolerance * Math.abs(expected) * (1 + 1e-9);
