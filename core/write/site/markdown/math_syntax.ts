/** How formulas are written. Apart from `math.ts`, so that its library loads only for a page that has one. */

/**
 * Matches a formula inside a sentence. Single dollars hug it, stand apart from the words around it, and have no
 * sign inside or after them that belongs to a path, a list of variables or a price. `\(` is also an escaped
 * bracket, so it needs something that only TeX has.
 */
export const INLINE_MATH = [
  String.raw`(?<![\w$\\])\$\x60([^\x60\n]+)\x60\$`,
  String.raw`(?<![\w$\\])\$\$(?![\s,.)])([^$\x60\n]+)(?<![\s(])\$\$(?![\w$])`,
  String.raw`(?<![\w$\\/=])\$(?![\s,.:;)\]"'?!#@*/])([^$\x60"\n]+)(?<![\s\\,.:;(\[/=_-]|\s')\$(?![\w{(@#$])`,
  String.raw`\\\((?=(?:(?!\\[()]).)*(?:\\[a-z]|[\^=]|_\{))(.+?)\\\)`,
].join("|");

/** Matches a line that may start a formula of its own. */
export const DISPLAY_MATH = /^[ \t>*+\d.-]*(?:\$\$|\\\[\s*$|\\begin\{)|(?:```|~~~) *math$/;
