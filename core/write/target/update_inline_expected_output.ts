/** Corrects expected output that shares its lines with code, such as the value in a result comment. */
import type { TextEdit } from "../../base/range.ts";
import type { ExpectedOutput } from "../../model/transcript.ts";

/**
 * The edits that give an expected output these lines. They touch only the lines that differ, and leave the start of
 * each line as it is.
 *
 * @param prefix The margin of the listing.
 * @param fileLines The lines of the file.
 */
export function inlineEdits(
  { lines: old, lineRanges: ranges = [], indent }: ExpectedOutput,
  lines: readonly string[],
  prefix: string,
  fileLines: readonly string[],
  escape: (text: string) => string,
): TextEdit[] {
  let [oldEnd, newEnd] = [old.length, lines.length];
  while (oldEnd > 1 && newEnd > 1 && old[oldEnd - 1] === lines[newEnd - 1]) {
    [oldEnd, newEnd] = [oldEnd - 1, newEnd - 1];
  }
  const paired = Math.min(oldEnd, newEnd);
  const edits = lines.slice(0, paired).flatMap((text, i) =>
    text === old[i] ? [] : { range: ranges[i], text: escape(text) }
  );
  if (oldEnd === newEnd) return edits;
  const last = ranges[oldEnd - 1];
  const margin = oldEnd > 1
    ? fileLines[last.start.line - 1].slice(0, last.start.column - 1)
    : prefix + indent;
  const text = lines.slice(paired, newEnd).map((line) =>
    `\n${line ? margin + escape(line) : margin.trimEnd()}`
  ).join("");
  return [...edits, { range: { start: ranges[paired - 1].end, end: last.end }, text }];
}
