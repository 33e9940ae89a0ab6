/** Helpers with which the syntaxes that have prompts decide whether a code block is a transcript. */
import { lenientParam } from "../../../model/parameters.ts";
import type { CodeText } from "../../../model/syntax.ts";

/** The languages of the unmarked fences that may hold a transcript. */
const TRANSCRIPT_LANGUAGES =
  /^(|console|terminal|text|txt|plain(text)?|(ba|z|k|da|fi)?sh|shell(script)?|(ba|z)?sh-session|shell-?session|py(thon)?3?|pycon|python-(repl|console)|doctest)$/i;

/** Whether a line is empty or a `#` comment. Above a prompt, such a line is the author's and not output. */
export const isBlankOrComment = (line: string): boolean => /^\s*(#|$)/.test(line);

/** The first line that is neither empty nor a comment, or "". */
export const firstCodeLine = (lines: readonly string[]): string =>
  lines.find((line) => !isBlankOrComment(line)) ?? "";

/** Whether a code block's mark, parameters and language let it be a transcript. */
export function mayBeTranscript({ params, isMarked, lang }: CodeText): boolean {
  return lenientParam(params, "transcript") !== false && (isMarked || TRANSCRIPT_LANGUAGES.test(lang));
}
