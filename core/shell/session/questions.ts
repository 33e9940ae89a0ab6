/** Tells an answer to a program's question from a line for a REPL, and its echo from what follows. */
import { plainText } from "../../base/text/control_characters.ts";
import { asksForInput, asksForMore, endsInPrompt, lastLine, withoutEcho } from "./echo_and_prompts.ts";

/** What a program shows of a hidden answer. */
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

/** Cuts what followed an answer into the rest of the question's line, and the output below it. */
export function splitAnswer(raw: string, typed: string): { echo: string; output: string } {
  const end = raw.indexOf("\n") + 1 || raw.length;
  const output = HIDDEN.test(plainText(raw.slice(0, end))) ? raw.slice(end) : withoutEcho(raw, typed);
  return { echo: raw.slice(0, raw.length - output.length).replace(/\r*\n$/, ""), output };
}
