import { type Range, rangeAt, rangeInLine } from "../range.ts";
import { escapeRegExp } from "./escape.ts";

/**
 * Finds the part of a line that a message is about. lp's messages name their subject first, as `key=value` or in
 * double quotes. If the line does not contain that subject as a whole word, the range is the whole line.
 *
 * @example rangeOfSubject(3, "sh lp a=1 rows=x", 'Cannot use rows="x"').start.column; //=> 11
 */
export function rangeOfSubject(line: number, text: string, message: string): Range {
  const [, quoted, key] = /"([^"\n]{1,200})"|\b(\w+)=/.exec(message) ?? [];
  if (!quoted && !key) return rangeInLine(line, text);
  const value = /(?:"[^"]*"|'[^']*'|\[[^\]]*\]|\{[^}]*\}|[^\s`]*)/.source;
  const subject = key
    ? `${key}\\s*=\\s*${value}`
    : `${escapeRegExp(quoted)}${/\w$/.test(quoted) ? "(?!\\w)" : ""}`;
  const found = new RegExp(`(?<!\\w)${subject}`).exec(text);
  return found ? rangeAt(line, found.index, found[0].length) : rangeInLine(line, text);
}
