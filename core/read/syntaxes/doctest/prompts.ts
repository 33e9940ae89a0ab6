/** Tells whether a code block is a Python transcript, and which prompts it has. */
import { lenientParam } from "../../../model/parameters.ts";
import type { CodeText } from "../../../model/syntax.ts";
import type { Example } from "../../../model/transcript.ts";
import { firstCodeLine, mayBeTranscript } from "../common/transcript_detection.ts";

/** Group 1 is the indent. */
export const PYTHON_PROMPT = /^([ \t]*)>>>(?: |$)/;
/** Group 1 is the indent. */
export const IPYTHON_PROMPT = /^([ \t]*)In \[[\d ]+\]:(?: |$)/;
const IPYTHON_LANGUAGES = /^ipython(3|console)?$/i;

/** The number in an example's `In [1]:`. It is undefined for an example behind `>>> `. */
export const cellNumberOf = (example?: Example): string | undefined =>
  /In \[([\d ]+)\]/.exec(example?.typed[0]?.prompt ?? "")?.[1];

export function startsWithPythonPrompt(code: CodeText): boolean {
  const first = firstCodeLine(code.lines);
  if (PYTHON_PROMPT.test(first)) return first.trim() !== ">>>" && mayBeTranscript(code);
  if (!IPYTHON_PROMPT.test(first)) return false;
  // The parameter `transcripts` was released without IPython's prompts, and must take no more blocks than it did.
  const { isMarked, params, lang } = code;
  const isAskedFor = isMarked || !!lenientParam(params, "examples") || !!params.tutorial;
  return isAskedFor && mayBeTranscript({ ...code, isMarked: isMarked || IPYTHON_LANGUAGES.test(lang) });
}
