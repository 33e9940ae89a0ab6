import { emptyDocument } from "../../../model/scanned_document.ts";
import type { Format } from "../../../model/format.ts";
import { escapeInString } from "./escape.ts";

/** Matches what may stand on a line of source before the prompt of an example. */
const BEFORE_PROMPT = /^\s*$|^(?:.*[:=])?\s*[ru]?(?:"""|''')\s*$|["'].*\\n\s*$/i;
const MAX_COLUMN = 300;

/** A quick test that rules out most files without starting Python. It takes no longer than reading the file. */
function mayHaveExamples(text: string): boolean {
  for (const { index } of text.matchAll(/>>>(?=\s)/g)) {
    const before = text.slice(Math.max(0, index - MAX_COLUMN), index).split(/[\r\n]/).at(-1)!;
    if (before.length < MAX_COLUMN && BEFORE_PROMPT.test(before)) return true;
  }
  return false;
}

/** The `>>>` examples in the docstrings of a Python file. */
export const docstrings: Format = {
  name: "Python",
  endings: [".py"],
  enabledBy: ["examples"],
  mayHaveExamples,
  scan: async (source, options) =>
    mayHaveExamples(source.lines.join("\n"))
      ? (await import("./scan.ts")).scanDocstrings(source, options)
      : emptyDocument(),
  escape: escapeInString,
};
