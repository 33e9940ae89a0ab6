/**
 * Recognizes a program's question, as opposed to a REPL's prompt, and separates the echo of its answer from the
 * output.
 */
import { plainText } from "../../base/text/control_characters.ts";
import { asksForInput, asksForMore, endsInPrompt, lastLine, withoutEcho } from "./echo_and_prompts.ts";

/** The echo of a hidden answer, such as a password. */
const HIDDEN = /^[\s*•●]*$/;

/**
 * The unfinished line on which an answer would be typed. It is empty below a question that has a line to itself, and
 * undefined where the output ends in no question.
 *
 * @param isStrict Whether only a line that looks like a question counts.
 */
export function questionIn(raw: string, isStrict = false): string | undefined {
  if (endsInPrompt(raw) || asksForMore(raw)) return undefined;
  const line = raw.slice(raw.lastIndexOf("\n") + 1);
  if (lastLine(raw).trim()) return !isStrict || asksForInput(raw) ? line : undefined;
  return /[?:] *\n$/.test(plainText(raw.slice(-400))) ? line : undefined;
}

/** Splits the text after an answer into the rest of the question's line, and the output below it. */
export function splitAnswer(raw: string, typed: string): { echo: string; output: string } {
  const end = raw.indexOf("\n") + 1 || raw.length;
  const output = HIDDEN.test(plainText(raw.slice(0, end))) ? raw.slice(end) : withoutEcho(raw, typed);
  return { echo: raw.slice(0, raw.length - output.length).replace(/\r*\n$/, ""), output };
}
