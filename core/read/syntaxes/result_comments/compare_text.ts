/**
 * Compares the text that a comment states with the actual text. Every string and all printed output is compared here.
 */
import type { SampleValue, Variation } from "../../../model/varying_values.ts";

/** Whether a real text is what a page states. */
export type TextMatcher = (stated: string, actual: string) => boolean;

const ELLIPSIS = /\.\.\.|…/;

/** Compares two texts. An ellipsis in the stated text matches any text, unless the actual text has an ellipsis too. */
export const matchesText: TextMatcher = (stated, actual) => {
  if (stated === actual) return true;
  const [first, ...rest] = stated.split(ELLIPSIS);
  const last = rest.pop();
  if (last === undefined || ELLIPSIS.test(actual) || !actual.startsWith(first)) return false;
  let at = first.length;
  for (const piece of rest) {
    const found = actual.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return actual.length - last.length >= at && actual.endsWith(last);
};

/** Printed text without the differences that a comment cannot show: its indent, its padding and its empty lines. */
export function withoutPadding(text: string): string {
  return text.split("\n").map((line) => line.trim().replace(/\s+/g, " ")).filter(Boolean).join("\n");
}

/** The text of a value without its layout: line breaks, spaces around punctuation, last commas and the kind of quotes. */
export function withoutLayout(text: string): string {
  return text.trim().replace(/\s+/g, " ").replace(/["`]/g, "'").replace(/ ?([,:=()[\]{}<>]) ?/g, "$1")
    .replace(/,(?=[)\]}])/g, "").replace(/(?<= at 0x)[\da-f]+/gi, "");
}

const MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*";
const DATE = new RegExp(
  String.raw`^(?:\d{4}-\d\d-\d\d|(?:[A-Z][a-z]{2},? )?(?:${MONTH} \d\d?,?|\d\d? ${MONTH}) \d{4})(?!\d)`,
);

export const startsWithDate = (text: string): boolean => DATE.test(text.trim());

/** A date without the leading zeros that people leave out. */
export const withoutLeadingZeros = (date: string): string => date.replace(/(?<![\d.])0(?=\d)/g, "");

/**
 * Returns a matcher like {@link matchesText} that also accepts samples. A "sample" is a value on the page, such as an
 * id, that stands for a real value which differs on every run.
 *
 * @param found Receives the values at the places of the samples, for each text that matches.
 */
export function varyingTextMatcher(variation: Variation, found: SampleValue[]): TextMatcher {
  return (stated, actual) => {
    const pattern = variation.patternOf(ELLIPSIS.test(actual) ? [stated] : stated.split(ELLIPSIS));
    const values = pattern?.match(actual);
    for (const value of values ?? []) found.push(value);
    return !!values || (!pattern?.excludesItself && matchesText(stated, actual));
  };
}
