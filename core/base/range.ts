/** Places in a text, and edits to it. */

/** Both numbers count from 1. A column counts UTF-16 code units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** The text from `start` up to, but not including, `end`. */
export interface Range {
  readonly start: Position;
  readonly end: Position;
}

/** Replaces a range. An empty range inserts, and an empty text deletes. */
export interface TextEdit {
  readonly range: Range;
  /** Its line breaks are `\n`, whatever the file uses. */
  readonly text: string;
}

const LINE_BREAK = /\r\n|\r|\n/g;

export const splitLines = (text: string): string[] => text.split(LINE_BREAK);

/** @param index Where it starts in its line, counted from 0. */
export function rangeAt(line: number, index: number, length: number): Range {
  return { start: { line, column: index + 1 }, end: { line, column: index + 1 + length } };
}

/** The range of a line without its indent. */
export function rangeInLine(line: number, text: string): Range {
  return rangeAt(line, text.indexOf(text.trim()), text.trim().length);
}

/**
 * Applies edits whose ranges do not overlap, and leaves every other character as it is. New line breaks are spelled
 * like the ones that they replace, or else like the next one in the text.
 */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  const breaks = [...text.matchAll(LINE_BREAK)];
  const lineStarts = [0, ...breaks.map((found) => found.index + found[0].length)];
  const offsetOf = ({ line, column }: Position): number => lineStarts[line - 1] + column - 1;
  const sorted = edits.toSorted((a, b) =>
    offsetOf(a.range.start) - offsetOf(b.range.start) || offsetOf(a.range.end) - offsetOf(b.range.end)
  );
  const pieces: string[] = [];
  let copied = 0;
  for (const { range: { start, end }, text: added } of sorted) {
    let next = start.line - 1;
    const last = Math.max(next, end.line - 2);
    const nextBreak = (): string => (breaks[Math.min(next++, last)] ?? breaks[0])?.[0] ?? "\n";
    pieces.push(text.slice(copied, offsetOf(start)), added.replaceAll("\n", nextBreak));
    copied = offsetOf(end);
  }
  return pieces.join("") + text.slice(copied);
}
