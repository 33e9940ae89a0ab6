/**
 * The patterns for formulas. They are separate from `math.ts`, so that the TeX library only loads for a page with a
 * formula.
 */

/**
 * Matches a formula inside a sentence.
 *
 * With single dollar signs, there must be no space just inside them and no word just outside them. The characters
 * next to them must not suggest a path, a list of variables or a price. `\(` is also an escaped bracket, so that form
 * must contain something that only TeX has.
 */
export const INLINE_MATH = [
  String.raw`(?<![\w$\\])\$\x60([^\x60\n]+)\x60\$`,
  String.raw`(?<![\w$\\])\$\$(?![\s,.)])([^$\x60\n]+)(?<![\s(])\$\$(?![\w$])`,
  String.raw`(?<![\w$\\/=])\$(?![\s,.:;)\]"'?!#@*/])([^$\x60"\n]+)(?<![\s\\,.:;(\[/=_-]|\s')\$(?![\w{(@#$])`,
  String.raw`\\\((?=(?:(?!\\[()]).)*(?:\\[a-z]|[\^=]|_\{))(.+?)\\\)`,
].join("|");

/** Matches a line that may start a formula of its own. */
export const DISPLAY_MATH = /^[ \t>*+\d.-]*(?:\$\$|\\\[\s*$|\\begin\{)|(?:```|~~~) *math$/;
