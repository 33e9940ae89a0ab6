/** Tells which bodies are transcripts, and by which prompt. */
import { escapeRegExp } from "../../../base/text/escape.ts";
import { lenientParam } from "../../../model/parameters.ts";
import type { Transcript } from "../../../model/transcript.ts";
import type { Params } from "../../../model/value.ts";
import { languageOf } from "../../formats/markdown/fences.ts";
import { SESSION_LANGUAGE } from "../../scan/signs.ts";

const SIGNS = "$%❯▶";
const VENV = String.raw`(?:\([^()]{1,80}\) ?)?`;
const USER = String.raw`[\w.-]{1,64}@[\w.-]{1,64}`;
/** As Debian, Fedora and macOS have it. */
const PLACE = String
  .raw`(?:${USER}:(?:[^\s$]{0,200}|[~/][^$]{0,200}[^\s$](?=\$))|\[${USER} [^\]]{1,200}\]|${USER} [^\s$%]{1,200} )?`;

/** The languages of fences that `transcripts` looks at. */
const LANGUAGES =
  /^(|console|terminal|text|txt|plain(text)?|(ba|z|k|da|fi)?sh|shell(script)?|(ba|z)?sh-session|shell-?session|py(thon)?3?|pycon|python-(repl|console)|doctest)$/i;

export const PYTHON_PROMPT = /^([ \t]*)>>>(?: |$)/;

/** Group 1 is the indent. Text that was copied from a web page may have a no-break space. */
const promptWith = (signs: string): RegExp => new RegExp(`^([ \\t]*)${VENV}${PLACE}([${signs}])[ \u00a0]`);
const ANY_PROMPT = promptWith(SIGNS);

/** Whether a line can only be the author's own, where it stands above a prompt. */
export const isAside = (line: string): boolean => /^\s*(#|$)/.test(line);

export const mayHoldTranscript = (info: string): boolean => LANGUAGES.test(languageOf(info));

/** How a body is to be read. Undefined for one that is no transcript. */
export function promptOf(
  body: readonly string[],
  params: Params,
): Pick<Transcript, "notation" | "prompt"> | undefined {
  const isWanted = lenientParam(params, "transcript");
  if (isWanted === false) return undefined;
  const named = isWanted && String(params.prompt ?? "").trim();
  if (named && named !== ">>>") {
    const prompt = new RegExp(`^([ \\t]*)${escapeRegExp(named)} `);
    if (prompt.test(body.find((line) => prompt.test(line) || !isAside(line)) ?? "")) {
      return { notation: "shell", prompt };
    }
  }
  const first = body.find((line) => !isAside(line)) ?? "";
  if (PYTHON_PROMPT.test(first) && first.trim() !== ">>>") {
    return { notation: "python", prompt: PYTHON_PROMPT };
  }
  const sign = ANY_PROMPT.exec(first)?.[2];
  return sign ? { notation: "shell", prompt: promptWith(sign) } : undefined;
}

/** Whether a `console` block has nothing but what are probably commands behind root's `# `, which bash takes for comments. */
export function hasOnlyRootPrompts(lang: string, body: readonly string[]): boolean {
  return SESSION_LANGUAGE.test(lang) && body.every(isAside) &&
    body.some((line) => /^\s*# \S/.test(line));
}

/** Whether a body starts with what is probably a command behind a `> `, which bash takes for a redirect. */
export function startsWithAngle(body: readonly string[]): boolean {
  return /^\s*> [a-z.][\w./-]* +[^\s;&|#<>]/.test(body.find((line) => !isAside(line)) ?? "");
}
