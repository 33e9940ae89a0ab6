/** Reads one command of a cram file, with the output below it. */
import { InputError } from "../../../base/problem.ts";
import type { SyntaxReader } from "../../../model/syntax.ts";
import { isBlankOrComment } from "../common/transcript_detection.ts";
import { rangeOfLines, statementParams } from "../common/split_examples.ts";
import { parseErrorOf, withoutAnnotations } from "../shell/read.ts";

export const INDENT = "  ";
export const PROMPT = "  $ ";
export const CONTINUATION = "  > ";

export const read: SyntaxReader["read"] = ({ lines }, location) => {
  let start = 1;
  while (lines[start]?.startsWith(CONTINUATION)) start++;
  const written = lines.slice(0, start).map((line) => line.slice(PROMPT.length));
  const parseError = parseErrorOf(written);
  if (parseError) throw new InputError(`The command does not parse as shell: ${parseError}`);
  const { kept, annotations } = withoutAnnotations(written);
  const example = {
    cmd: kept.join("\n"),
    params: statementParams(annotations, location),
    typed: kept.map((text, i) => ({ prompt: i ? CONTINUATION : PROMPT, text })),
    isIdle: kept.every(isBlankOrComment),
    line: location.lineOf(0),
    start,
    lines: lines.slice(start).map((line) => line.slice(INDENT.length)),
    indent: INDENT,
    range: rangeOfLines(lines, start, lines.length, location),
  };
  return { prompt: "^[$>] ", preamble: [], examples: [example] };
};
