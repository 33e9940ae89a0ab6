/** Tells which shell prompt a code block uses. */
import { escapeRegExp } from "../../../base/text/escape.ts";
import { lenientParam } from "../../../model/parameters.ts";
import type { CodeText } from "../../../model/syntax.ts";
import { firstCodeLine, isBlankOrComment, mayBeTranscript } from "../common/transcript_detection.ts";

const SIGNS = "$%❯▶";
const VENV = String.raw`(?:\([^()]{1,80}\) ?)?`;
const USER = String.raw`[\w.-]{1,64}@[\w.-]{1,64}`;
/** The user, host and folder, as Debian, Fedora and macOS show them. */
const PLACE = String
  .raw`(?:${USER}:(?:[^\s$]{0,200}|[~/][^$]{0,200}[^\s$](?=\$))|\[${USER} [^\]]{1,200}\]|${USER} [^\s$%]{1,200} )?`;
/** The same before root's `#`, where it is required. A container without a profile shows the version of its shell. */
const ROOT_PLACE = String
  .raw`(?:${USER}:(?:[^\s$#]{0,200}|[~/][^$#]{0,200}[^\s$#])|\[${USER} [^\]]{1,200}\]|(?:ba)?sh-\d\.\d)`;
/** The languages of fences that show a terminal session. */
const SESSION_LANGUAGE = /^(console|terminal)$|session$/i;

/** Group 1 is the indent. Text that was copied from a web page may have a no-break space. */
const promptPattern = (place: string, signs: string): RegExp =>
  new RegExp(`^([ \\t]*)${VENV}${place}([${signs}])[ \u00a0]`);
const ANY_PROMPT = promptPattern(PLACE, SIGNS);
const ROOT_PROMPT = promptPattern(ROOT_PLACE, "#");
const PROMPT_OF_SIGN = new Map([...SIGNS].map((sign) => [sign, promptPattern(PLACE, sign)]));

/** The prompt that `transcript prompt='…'` names, if the first command has it. */
function namedPrompt({ lines, params }: CodeText): RegExp | undefined {
  const named = lenientParam(params, "transcript") && String(params.prompt ?? "").trim();
  if (!named || named === ">>>") return undefined;
  const prompt = new RegExp(`^([ \\t]*)${escapeRegExp(named)} `);
  return prompt.test(lines.find((line) => prompt.test(line) || !isBlankOrComment(line)) ?? "")
    ? prompt
    : undefined;
}

/** The pattern of a shell transcript's prompt, which its first command decides. Other code has none. */
export function shellPromptOf(code: CodeText): RegExp | undefined {
  if (!mayBeTranscript(code)) return undefined;
  const first = firstCodeLine(code.lines);
  // Root's commands can do more harm than others, so `transcripts` does not take them.
  return namedPrompt(code) ??
    ((code.isMarked || lenientParam(code.params, "examples")) && ROOT_PROMPT.test(first)
      ? ROOT_PROMPT
      : PROMPT_OF_SIGN.get(ANY_PROMPT.exec(first)?.[2] ?? ""));
}

/** A note for a script that seems to start with `> ` or `# ` as a prompt. Those count only where the header names them. */
export function adviceOnPrompt({ lines, lang }: CodeText): string | undefined {
  const note = (sign: string, meaning: string): string =>
    `bash takes the "${sign} " at the start of this block for a ${meaning}. If it is a prompt, add: transcript prompt='${sign}'`;
  if (/^\s*> [a-z.][\w./-]* +[^\s;&|#<>]/.test(firstCodeLine(lines))) return note(">", "redirect");
  const startsWithHash = /^\s*# \S/.test(lines.find((line) => line.trim()) ?? "");
  return SESSION_LANGUAGE.test(lang) && startsWithHash ? note("#", "comment") : undefined;
}
