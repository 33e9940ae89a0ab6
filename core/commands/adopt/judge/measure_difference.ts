/** Measures how far the real output of a command is from the shown one. */
import type { Difference } from "./evidence_types.ts";

export interface MeasuredDifference extends Difference {
  /** The lines that only the page has, and those that only the output has. */
  shownLines: string;
  actualLines: string;
}

/** A word, a number, or one other character. */
const TOKEN = /[\p{L}_]+|\p{N}+|\S/gu;
/** The most pairs of tokens that are aligned. Beyond that, their order does not count. */
const MAX_PAIRS = 4_000_000;
const MAX_TEXT = 200_000;
const WILDCARD = /\.{3,}|…/g;

const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];
const sizeOf = (tokens: readonly string[]): number => tokens.reduce((sum, { length }) => sum + length, 0);

/** The number of characters in the longest sequence of tokens that both lists have. */
function commonSize(a: readonly string[], b: readonly string[]): number {
  if (a.length * b.length > MAX_PAIRS) {
    const inB = Map.groupBy(b, (token) => token);
    return sizeOf(a.filter((token) => inB.get(token)?.pop()));
  }
  let row = new Uint32Array(b.length + 1);
  for (const token of a) {
    const next = new Uint32Array(row.length);
    for (let j = 0; j < b.length; j++) {
      next[j + 1] = token === b[j] ? row[j] + token.length : Math.max(row[j + 1], next[j]);
    }
    row = next;
  }
  return row[b.length];
}

/** A text without what people change when they paste it: white space, the kind of quotes, and rules. */
const withoutLayout = (text: string): string =>
  text.replace(/[`'"‘’“”]/g, "'").replace(/([-=─━_])\1{3,}/g, "").replace(/\s+/g, "").replace(
    /,(?=[\]})])/g,
    "",
  );

/** A text without its layout, and with the entries between braces sorted. Those of a dict or a set have no order. */
function withSortedEntries(text: string): string {
  // Each bracket that is open has the list of its entries so far.
  const open: string[][] = [[""]];
  for (const [token] of withoutLayout(text).matchAll(/'[^']*'|[^]/g)) {
    if ("([{".includes(token)) open.push([""]);
    else if (token === ",") open.at(-1)!.push("");
    else {
      const closed = ")]}".includes(token) && open.length > 1 ? open.pop()! : undefined;
      const piece = closed ? `(${token === "}" ? closed.sort() : closed}${token}` : token;
      const entries = open.at(-1)!;
      entries[entries.length - 1] += piece;
    }
  }
  return open.join("(");
}

/** A text without what people leave out: a second backslash, the module of an exception, and the shell's name before its error. */
const withoutDetails = (text: string): string =>
  text.replace(/\\+/g, "\\").replace(/^-?(?:ba|z)?sh: (?:line \d+: )?/gm, "").replace(
    /^(?:\w+\.)+(?=[A-Z]\w*(?::|$))/gm,
    "",
  );

function formOf(shown: string, actual: string): Difference["form"] {
  if (shown !== actual && withoutDetails(shown) === withoutDetails(actual)) return "style";
  if (shown.replace(/^['"]|['"]$/, "") === actual) return "style";
  if (withoutLayout(shown) === withoutLayout(actual)) return "layout";
  // After output without a final newline, the next prompt stands on the same line.
  if (withoutLayout(shown) === `${withoutLayout(actual)}$`) return "layout";
  if (/^\s*([\w.]+\()?[[{]/.test(shown) && withSortedEntries(shown) === withSortedEntries(actual)) {
    return "layout";
  }
  const [shownLines, actualLines] = [shown, actual].map((text) =>
    text.split("\n").map(withoutLayout).filter(Boolean)
  );
  const isSame = (a: string[], b: string[]): boolean => a.join("\n") === b.join("\n");
  const sorted = shownLines.toSorted();
  if (isSame(sorted, actualLines) && isSame(sorted.toSorted(new Intl.Collator("en").compare), shownLines)) {
    return "collation";
  }
  // A listing in columns has the same words, but other lines.
  const [shownWords, actualWords] = [shown, actual].map((text) => text.trim().split(/\s+/).sort());
  return isSame(sorted, actualLines.toSorted()) || isSame(shownWords, actualWords) ? "order" : undefined;
}

const sideOf = (diff: string, sign: string): string =>
  diff.split("\n").filter((line) => line[0] === sign).map((line) => line.slice(1)).join("\n");

/** @param diff The verdict's diff, which knows the lines that a wildcard stands for. */
export function measureDifference(expected: string, output: string, diff = ""): MeasuredDifference {
  const [shown, actual] = [expected, output].map((text) => text.slice(0, MAX_TEXT));
  const [shownLines, actualLines] = [sideOf(diff, "-"), sideOf(diff, "+")];
  const hasWildcards = shown.search(WILDCARD) >= 0;
  const [a, b] = (hasWildcards ? [shownLines.replace(WILDCARD, " "), actualLines] : [shown, actual]).map(
    tokensOf,
  );
  const matched = hasWildcards ? Math.max(0, sizeOf(tokensOf(shown.replace(WILDCARD, " "))) - sizeOf(a)) : 0;
  return {
    closeness: 2 * (matched + commonSize(a, b)) / (2 * matched + sizeOf(a) + sizeOf(b) || 1),
    isOneWord: [shown, actual].every((text) => /^\S+$/.test(text.trim())),
    form: formOf(shown, actual) ?? (hasWildcards ? formOf(shownLines, actualLines) : undefined),
    shownLines,
    actualLines,
  };
}
