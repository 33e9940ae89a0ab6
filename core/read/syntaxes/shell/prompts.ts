/** Tells which shell prompt a code block uses. */
import { escapeRegExp } from "../../../base/text/escape.ts";
import { lenientParam } from "../../../model/parameters.ts";
import type { CodeText } from "../../../model/syntax.ts";
import { firstCodeLine, isBlankOrComment, mayBeTranscript } from "../common/transcript_detection.ts";

const SIGNS = "$%❯▶";
const VENV = String.raw`(?:\([^()]{1,80}\) ?)?`;
const USER = String.raw`[\w.-]{1,64}@[\w.-]{1,64}`;
/** Matches the optional user, host and folder before the prompt's sign, as Debian, Fedora and macOS show them. */
const PLACE = String
  .raw`(?:${USER}:(?:[^\s$]{0,200}|[~/][^$]{0,200}[^\s$](?=\$))|\[${USER} [^\]]{1,200}\]|${USER} [^\s$%]{1,200} )?`;
/**
 * Matches the user, host and folder before root's prompt sign, `#`. They are required there, since a bare `#` starts a
 * comment. In a container without a profile, the prompt has the shell's version instead, as in `bash-5.2#`.
 */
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

/** Whether a code block may have the prompts and remarks that the parameter `transcripts` does not take. */
export const takesNewForms = ({ isMarked, params }: CodeText): boolean =>
  isMarked || !!lenientParam(params, "examples");

export const isSlashRemark = (line: string): boolean => /^\s*\/\/ /.test(line);

/** The prompt that `transcript prompt='…'` names, if the first command has it. */
function namedPrompt({ lines, params }: CodeText): RegExp | undefined {
  const named = lenientParam(params, "transcript") && String(params.prompt ?? "").trim();
  if (!named || named === ">>>") return undefined;
  const prompt = new RegExp(`^([ \\t]*)${escapeRegExp(named)} `);
  return prompt.test(lines.find((line) => prompt.test(line) || !isBlankOrComment(line)) ?? "")
    ? prompt
    : undefined;
}

/**
 * Returns the pattern for a shell transcript's prompt, judging by its first command. Returns undefined for other code.
 */
export function shellPromptOf(code: CodeText): RegExp | undefined {
  if (!mayBeTranscript(code)) return undefined;
  const first = firstCodeLine(
    takesNewForms(code) ? code.lines.filter((line) => !isSlashRemark(line)) : code.lines,
  );
  // Root's commands can do more harm than others, so `transcripts` does not take them.
  return namedPrompt(code) ??
    (takesNewForms(code) && ROOT_PROMPT.test(first)
      ? ROOT_PROMPT
      : PROMPT_OF_SIGN.get(ANY_PROMPT.exec(first)?.[2] ?? ""));
}

/**
 * Returns a note for a script that seems to use `> ` or `# ` as a prompt. lp accepts those only if the header sets
 * `prompt`.
 */
export function adviceOnPrompt({ lines, lang }: CodeText): string | undefined {
  const note = (sign: string, meaning: string): string =>
    `bash takes the "${sign} " at the start of this block for a ${meaning}. If it is a prompt, add: transcript prompt='${sign}'`;
  if (/^\s*> [a-z.][\w./-]* +[^\s;&|#<>]/.test(firstCodeLine(lines))) return note(">", "redirect");
  const startsWithHash = /^\s*# \S/.test(lines.find((line) => line.trim()) ?? "");
  return SESSION_LANGUAGE.test(lang) && startsWithHash ? note("#", "comment") : undefined;
}
