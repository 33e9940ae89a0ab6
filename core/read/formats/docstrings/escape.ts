/** Writes a line of output into a Python string literal, so that the string holds exactly that line. */
import type { Listing, StringLiteral } from "../../../model/page_parts.ts";
import { asDisplayed, REGEX_SIGN } from "../../../shell/match/line_patterns.ts";

const CONTROL_CHARACTERS = "\\0-\\x08\\n-\\x1f\\x7f-\\x9f\\u2028\\u2029";

const hex = (char: string, digits: number): string => char.codePointAt(0)!.toString(16).padStart(digits, "0");

/** The source of a character class for the characters that cannot stand in the file as they are. */
const unwritable = ({ isAscii }: StringLiteral): string =>
  `[${CONTROL_CHARACTERS}${isAscii ? "\\x7f-\\uffff" : ""}]`;

/**
 * The source of a pattern for the lines that a raw string cannot hold. lp writes them as regular expressions.
 * Undefined for any other string, which can hold every line.
 */
export function reservedIn(literal: StringLiteral): string | undefined {
  const { quotes, isRaw, endsOnLastLine } = literal;
  if (!isRaw) return undefined;
  return [quotes, unwritable(literal), ...endsOnLastLine ? [`[${quotes[0]}\\\\]\\s*$`] : []].join("|");
}

function escapeInPattern(pattern: string, literal: StringLiteral): string {
  const [quote] = literal.quotes;
  const withoutTabs = pattern.replaceAll("\t", "\\t");
  if (!literal.isRaw) return withoutTabs;
  return withoutTabs.replace(new RegExp(`${quote}{3,}`, "g"), (run) => `${quote}{${run.length}}`)
    .replace(new RegExp(unwritable(literal), "g"), (char) => `\\u${hex(char, 4)}`);
}

export function escapeInString(line: string, { literal }: Listing): string {
  if (!literal) return line;
  // doctest expands the tabs of a docstring from the left edge of the file, where they would have another width.
  const text = line.endsWith(REGEX_SIGN)
    ? escapeInPattern(line, literal)
    : line.includes("\t")
    ? asDisplayed(line)
    : line;
  if (literal.isRaw) return text;
  const [quote] = literal.quotes;
  const closing = new RegExp(`${quote}{3,}${literal.endsOnLastLine ? `|${quote}+$` : ""}`, "g");
  const special = new RegExp(`[${CONTROL_CHARACTERS}${literal.isAscii ? "\\x7f-\\u{10ffff}" : ""}]`, "gu");
  return text.replaceAll("\\", "\\\\")
    .replace(closing, (run) => `\\${quote}`.repeat(run.length))
    .replace(special, (char) => char.length > 1 ? `\\U${hex(char, 8)}` : `\\u${hex(char, 4)}`);
}
