/**
 * Reads the error that a comment expects, as in `// throws TypeError`, and compares it with the one that was thrown.
 */
import type { ObservedError } from "../../../model/statement_value_snapshots.ts";
import { type TextMatcher, withoutPadding } from "./compare_text.ts";
import { literalAt } from "./parse_literal.ts";
import type { TextSpan } from "./parsed_code_types.ts";

export interface AnnouncedError {
  name?: string;
  message?: string;
  /** Where the name and the message stand in the comment's text. */
  span: TextSpan;
}

const LEAD = /^(?:throws|raises)\b:?[ \t]*(?:an? |new )?/i;
const ERROR_NAME = /^`?((?:\w+\.)*(?:[A-Z]\w*)?(?:Error|Exception))\b`?(?: \[\w+\])?/;
/** After "throws", any class name counts as the error's name if at most a message follows it. */
const CLASS_NAME = /^`?((?:\w+\.)*[A-Z][a-z]+[A-Z]\w*)`?(?=[:(]|\s*$)/;

/**
 * Parses the expected error in the first line of a comment. Without the word "throws", the line must have both an
 * error name and a message.
 *
 * @param text The comment from "throws" on, or the text behind an arrow.
 */
export function announcedErrorIn(text: string, isPython: boolean): AnnouncedError | undefined {
  const line = text.split("\n", 1)[0].trimEnd();
  const lead = LEAD.exec(line)?.[0];
  const start = lead?.length ?? /^(?:Uncaught )?/.exec(line)![0].length;
  const [written = "", name] = ERROR_NAME.exec(line.slice(start)) ??
    (lead && CLASS_NAME.exec(line.slice(start)) || []);
  const rest = line.slice(start + written.length);
  if (!lead && !(name && /^(?::|[.!]?$)/.test(rest))) return undefined;
  const [separator] = /^[:(]?\s*/.exec(rest)!;
  const quoted = literalAt(rest, separator.length, isPython);
  const isQuoted = quoted?.kind === "string" && /^\)?\.?$/.test(rest.slice(quoted.end));
  const message = isQuoted
    ? quoted.value
    : name && rest[0] === ":"
    ? rest.slice(separator.length)
    : undefined;
  return {
    name,
    message,
    span: { start, end: message === undefined ? start + written.length : line.length },
  };
}

export function isAnnounced(
  { name, message }: AnnouncedError,
  { names = [], message: actual }: ObservedError,
  matchesText: TextMatcher,
): boolean {
  // "throws Error" says no more than "throws".
  const isAnyName = name === undefined || (message === undefined && /^(Error|Exception)$/.test(name));
  if (!isAnyName && !names.some((each) => each === name || each.endsWith(`.${name}`))) return false;
  if (message === undefined) return true;
  const real = withoutPadding(actual);
  const [firstLine] = real.split("\n");
  const stated = withoutPadding(message);
  // Python's KeyError has quotes in its message.
  const spellings = [stated, `'${stated}'`, stated.replace(/ \([^()]*\)$/, "")];
  return spellings.some((each) => matchesText(each, real) || matchesText(each, firstLine));
}

/** Whether a text such as "Parse error" is the start of the thrown error's message. */
export function isStartOfMessage(text: string, { cause, message }: ObservedError): boolean {
  return cause === "exception" && /\berror\b/i.test(text) && message.startsWith(text.trim());
}

/** Formats an error as a result comment would state it. */
export function summaryOf({ names, message }: ObservedError): string {
  return [names?.[0], message].filter(Boolean).join(": ");
}
