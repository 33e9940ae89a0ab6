/** Separates a program's output from the echo and the prompts around it. A program prints no markers that could. */
import { plainText } from "../../base/text/control_characters.ts";
import { roughPlainText } from "../output/emulate_terminal.ts";

const PROMPT = /(?:[>$#%❯]|\.\.\.|\b(?:In|Out) ?\[\d*\]:|^\(\w+\)|^\|) $|^>+$/;
/** A question in words, which is not a REPL prompt even if it ends like one: `Your choice > `. */
const SENTENCE = /^(?:\? )?\p{Lu}\p{Ll}+ (?:\p{Ll}+|\[\w+\])(?: |> $)/u;
const QUESTION = /[?:>] ?$|[\])] $/;
const CONTINUATION = /^ *(?:\.\.\.[:>]?|\|) +$/;

const squeeze = (text: string): string => text.replace(/\s+/g, "");

/** Returns the last line as the screen shows it. A line editor may have drawn it several times. */
export const lastLine = (raw: string): string =>
  roughPlainText(raw.slice(raw.lastIndexOf("\n") + 1).slice(-1000)).split("\n").at(-1)!;

/** Output without the echo of `typed`. While the echo is still arriving, there is no output yet. */
export function withoutEcho(raw: string, typed: string): string {
  const wanted = squeeze(plainText(typed));
  // A line editor redraws, and wraps long lines; but the typed characters come in order. A prompt that the
  // program printed late may stand before them.
  let found = 0;
  for (let from = 0, lines = 0;; lines++) {
    const newline = raw.indexOf("\n", from);
    const line = plainText(raw.slice(from, newline < 0 ? undefined : newline));
    const before = found;
    for (const char of line) if (wanted.startsWith(char, found)) found += char.length;
    if (newline < 0) return found > 0 || !squeeze(line) ? "" : raw;
    if (found === wanted.length) return lines > 0 || isEcho(line, wanted) ? raw.slice(newline + 1) : raw;
    if (found === before || (lines === 0 && !typed.includes("\n") && line.length < 40)) return raw;
    from = newline + 1;
  }
}

/** With echo off, as for a password, the first line is output, even if it repeats what was typed. */
function isEcho(line: string, wanted: string): boolean {
  const squeezed = squeeze(line);
  if (!squeezed.endsWith(wanted) || squeezed.startsWith(wanted)) return true;
  return /[>$#%❯.:)|]$/.test(squeezed.slice(0, squeezed.length - wanted.length)) || !wanted;
}

/** Whether output ends in something that looks like the prompt of a REPL. */
export function endsInPrompt(raw: string): boolean {
  const line = lastLine(raw);
  return PROMPT.test(line) && !SENTENCE.test(line);
}

/** Whether output ends in a prompt or a question. Any other unfinished line is output that is still arriving. */
export function asksForInput(raw: string): boolean {
  return PROMPT.test(lastLine(raw)) || QUESTION.test(lastLine(raw));
}

/** Whether a REPL is asking for the rest of a statement, as Python does with `...`. */
export function asksForMore(raw: string): boolean {
  return CONTINUATION.test(lastLine(raw));
}

/** Output without the REPL's prompt at its end. */
export function withoutPrompt(raw: string): string {
  return endsInPrompt(raw) ? raw.slice(0, raw.lastIndexOf("\n") + 1) : raw;
}
