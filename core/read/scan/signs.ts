/** Quick looks that tell whether a page needs the code in `read/transcript/`. They may say yes in vain. */
import type { Block } from "../../model/block.ts";
import type { Document } from "../../model/page.ts";
import type { Params } from "../../model/value.ts";

const COMMENT = /(?:<!--|\{\s*\/\*)\s*lp\b(?!:(?:output|end) (?:-->|\*\/\}))/i;
const OPENER = /(?:<!--|\{\s*\/\*)\s*$/;
const PROMPT = /[$%❯▶]\s|>>> /;
/** The languages of fences that show a session. */
export const SESSION_LANGUAGE = /^(console|terminal)$|session$/i;
const FIRST_LINE = /^[ \t]*[^\s#].*/m;

function mayShowOutput({ params, body, lang }: Block): boolean {
  const first = FIRST_LINE.exec(body)?.[0] ?? "";
  return "shown" in params || "transcript" in params ||
    (!first && SESSION_LANGUAGE.test(lang)) ||
    /^\s*(?:\(.*\)\s?)?(?:\S+@.*)?[$%❯▶]\s|^\s*(>>>|>) /.test(first.slice(0, 500));
}

export function mayHaveTranscripts(
  lines: readonly string[],
  { blocks, parts }: Document,
  defaults: Params,
): boolean {
  return "transcripts" in defaults || blocks.some(mayShowOutput) ||
    parts.some((part) => part.kind === "block" && part.parameters.includes("transcripts")) ||
    lines.some((line, i) =>
      COMMENT.test(line) || (/^[\s>]*lp\b/.test(line) && OPENER.test(lines[i - 1] ?? ""))
    );
}

export const mayHavePrompts = (lines: readonly string[]): boolean => lines.some((line) => PROMPT.test(line));
