/** Tells whether a code block is a Python transcript. */
import type { CodeText } from "../../../model/syntax.ts";
import { firstCodeLine, mayBeTranscript } from "../common/lines.ts";

/** Group 1 is the indent. */
export const PYTHON_PROMPT = /^([ \t]*)>>>(?: |$)/;

export function startsWithPythonPrompt(code: CodeText): boolean {
  const first = firstCodeLine(code.lines);
  return PYTHON_PROMPT.test(first) && first.trim() !== ">>>" && mayBeTranscript(code);
}
