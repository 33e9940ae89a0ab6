/** Describes a change by whole lines, and turns it into edits of the text. */
import { longerRun } from "../../base/text/escape.ts";
import { applyEdits, type Position, splitLines, type TextEdit } from "../../base/range.ts";
import type { Listing } from "../../model/page_parts.ts";

export interface LineEdit {
  /** The index of the first line to replace. */
  start: number;
  /** The index of the line after the last one to replace. */
  end: number;
  /** The new lines. A number is the index of an old line that stays as it is. */
  lines: (string | number)[];
}

/**
 * Converts a line edit to text edits, which do not touch the lines that stay. Each replaced line is removed together
 * with the line break before it, so a file keeps its final line break, or its lack of one.
 *
 * @param fileLines The lines of the file.
 * @param last Where the last replaced line ends, if a delimiter follows it that must stay.
 */
export function textEditsOf(
  { start, end, lines }: LineEdit,
  fileLines: readonly string[],
  last?: Position,
): TextEdit[] {
  const endOf = (index: number): Position =>
    last?.line === index + 1 ? last : { line: index + 1, column: fileLines[index].length + 1 };
  const edits: TextEdit[] = [];
  let [from, added] = [start, [] as string[]];
  const replaceUpTo = (to: number): void => {
    if (from === to && !added.length) return;
    if (from > 0) {
      edits.push({
        range: { start: endOf(from - 1), end: endOf(to - 1) },
        text: added.map((line) => "\n" + line).join(""),
      });
    } else if (to > 0 && added.length) {
      edits.push({ range: { start: { line: 1, column: 1 }, end: endOf(to - 1) }, text: added.join("\n") });
    } else {
      const range = { start: { line: 1, column: 1 }, end: { line: to + 1, column: 1 } };
      edits.push({ range, text: added.map((line) => line + "\n").join("") });
    }
  };
  for (const line of lines) {
    if (typeof line === "string") added.push(line);
    else if (line < from) added.push(fileLines[line].slice(0, endOf(line).column - 1));
    else {
      replaceUpTo(line);
      [from, added] = [line + 1, []];
    }
  }
  replaceUpTo(end);
  return edits;
}

/** A text with these line edits. Every other character stays as it is. */
export function withEdits(text: string, edits: readonly LineEdit[]): string {
  const lines = splitLines(text);
  return applyEdits(text, edits.flatMap((edit) => textEditsOf(edit, lines)));
}

/** A line of a code block with the prefix of its quote or list item. An empty line gets no trailing space. */
export function inPrefix(line: string, prefix: string): string {
  return line ? prefix.replace(/>$/, "> ") + line : prefix.trimEnd();
}

/** Makes a listing's fence longer, if one of the added lines could be read as its end or as another fence. */
export function fenceEdits(
  { start, body, marker, skippedLines = 0 }: Listing,
  added: readonly string[],
  lines: readonly string[],
): TextEdit[] {
  const runs = marker
    ? added.map((line) => /^[`~]*/.exec(line.trimStart())![0]).filter((run) => run.startsWith(marker))
    : [];
  if (!runs.length) return [];
  const longer = longerRun(runs.join("\n"), marker[0] as "`" | "~", marker.length);
  return [start - skippedLines, start + body.length + 1].map((line) => {
    const { 0: run, index } = /`{3,}|~{3,}/.exec(lines[line - 1])!;
    const at = { line, column: index + 1 };
    return { range: { start: at, end: at }, text: longer.slice(run.length) };
  });
}
