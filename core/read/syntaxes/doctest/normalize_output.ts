/** Normalizes Python's output, so that differences such as memory addresses and the order of a set do not count. */
import type { Example } from "../../../model/transcript.ts";

export type DoctestFlags = NonNullable<Example["flags"]>;

const STRING = /(?<![\p{L}\d_])([a-zA-Z]{0,2})('(?:\\.|[^\\'\n])*'|"(?:\\.|[^\\"\n])*")/u.source;
const STRINGS = new RegExp(STRING, "gu");
const STRINGS_AND_PUNCTUATION = new RegExp(`${STRING}|[()[\\]{},:<>]`, "gu");
const ADDRESS = /(?<=\bat )0x[\da-f]+|(?<=\bid=)'\d+'(?=>)/gi;
/** The file and line before a warning. At a prompt, the file is `<stdin>` or `<python-input-1>`. */
export const WARNING_PLACE = /^\S.{0,300}?:\d+: (?=\w*Warning: )/;
/** Matches the hint, such as "Did you mean", that an interactive Python adds to an exception and `doctest` does not. */
const SUGGESTION = /(?<=^[\w.]*Error: .{1,500})\. Did you (?:mean:|forget to import) '.*\?$/gm;
const NUMBER = /(?<![\w.])[-+]?(?:\d+\.?(\d*)|\.(\d+))(?:e([-+]?\d+))?/gi;
const MAX_DEPTH = 50;

/** Writes the items of each set in order. Braces that hold a colon are a dict, whose order counts. */
function withSortedSets(text: string): string {
  if (!text.includes("{")) return text;
  const open = [{ bracket: "", items: [""], isDict: false }];
  const append = (piece: string): void => {
    const { items } = open.at(-1)!;
    items[items.length - 1] += piece;
  };
  let end = 0;
  for (const { 0: token, index } of text.matchAll(STRINGS_AND_PUNCTUATION)) {
    append(text.slice(end, index));
    end = index + token.length;
    const inner = open.at(-1)!;
    if (open.length > MAX_DEPTH) return text;
    if ("([{<".includes(token)) open.push({ bracket: token, items: [""], isDict: false });
    else if (token === ",") inner.items.push("");
    else if (["()", "[]", "{}", "<>"].includes(inner.bracket + token)) {
      const { bracket, items, isDict } = open.pop()!;
      const isSet = bracket === "{" && !isDict;
      append(
        bracket + (isSet ? items.map((item) => item.trim()).sort().join(", ") : items.join(",")) + token,
      );
    } else {
      inner.isDict ||= token === ":";
      append(token);
    }
  }
  append(text.slice(end));
  return open.map(({ bracket, items }) => bracket + items.join(",")).join("");
}

/** Removes the addresses that stand between angle brackets, as they do in a `repr`. */
function withoutAddresses(text: string): string {
  const [first, last] = [text.indexOf("<"), text.lastIndexOf(">")];
  return first < 0 ? text : text.replace(ADDRESS, (found, at) => at > first && at < last ? "0x" : found);
}

function withoutStringPrefixes(text: string, { ALLOW_BYTES, ALLOW_UNICODE }: DoctestFlags): string {
  const allowed = (ALLOW_BYTES ? "bB" : "") + (ALLOW_UNICODE ? "uU" : "");
  if (!allowed) return text;
  return text.replace(
    STRINGS,
    (found, prefix) => prefix && allowed.includes(prefix[0]) ? found.slice(1) : found,
  );
}

/** Returns a canonical text, which is the same for all the ways in which one result may be printed. */
export function canonical(text: string, flags: DoctestFlags): string {
  const stable = withoutAddresses(withoutStringPrefixes(text, flags)).replace(WARNING_PLACE, "<stdin>:1: ");
  return withSortedSets(stable.includes(". Did you ") ? stable.replace(SUGGESTION, "") : stable);
}

/** Whether a line can be equivalent to one whose text is different. */
export const hasEquivalents = (line: string, flags: DoctestFlags): boolean =>
  /[{<]|Warning: |Error: /.test(line) ||
  !!(flags.NUMBER || flags.FLOAT_CMP || flags.ALLOW_BYTES || flags.ALLOW_UNICODE);

function isClose(expected: RegExpExecArray, actual: number, flags: DoctestFlags): boolean {
  const [text, fraction, bareFraction, exponent] = expected;
  const difference = Math.abs(Number(text) - actual);
  // These are the default tolerances of pytest-doctestplus.
  if (flags.FLOAT_CMP && difference <= 1e-8 + 1e-5 * Math.abs(actual)) return true;
  // pytest compares a float only to the precision with which the page shows it.
  const digits = (fraction ?? bareFraction).length - Number(exponent ?? 0);
  return !!flags.NUMBER && /[.e]/i.test(text) && difference <= 10 ** -digits;
}

/** Under `NUMBER` or `FLOAT_CMP`, spells each number of `actual` as `expected` does, if the two are close enough. */
export function withExpectedNumbers(actual: string, expected: string, flags: DoctestFlags): string {
  if (!flags.NUMBER && !flags.FLOAT_CMP) return actual;
  // A wildcard may stand for any count of numbers. So those behind the last one are paired from the end.
  const pieces = expected.split("...");
  const [head, tail] = [pieces[0], pieces.length > 1 ? pieces.at(-1)! : ""].map((piece) => [
    ...piece.matchAll(NUMBER),
  ]);
  const count = actual.match(NUMBER)?.length ?? 0;
  let index = 0;
  return actual.replace(NUMBER, (found) => {
    const wanted = head[index] ?? tail[index - count + tail.length];
    index++;
    return wanted && isClose(wanted, Number(found), flags) ? wanted[0] : found;
  });
}

/** Whether two texts differ only in their quotes, or in a `None` that a prompt does not print. */
export function differsInStyle(expected: string, actual: string): boolean {
  const bare = (text: string): string => text.replace(/(?:^|\n)None$/, "").replace(/\\?["']/g, "'");
  const unquoted = (text: string): string => bare(text).replace(/^'([^]*)'$/, "$1");
  // Python 2 wrote a `u` before each string of text.
  const unprefixed = expected.replace(/u?("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')/g, "$1");
  // People write a tuple without its parentheses.
  const asTuple = expected.includes(",") ? `(${expected})` : expected;
  return [expected, unprefixed, asTuple].some((text) => unquoted(text) === unquoted(actual));
}
