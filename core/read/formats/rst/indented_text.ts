/** Measures and removes indents, which carry all the structure of reStructuredText. */
import type { CodePart, Span } from "../../../model/page_parts.ts";

const TAB_STOP = 8;

/** The column that follows this text, if it starts a line. */
export function widthOf(text: string): number {
  let width = 0;
  for (const char of text) width += char === "\t" ? TAB_STOP - width % TAB_STOP : 1;
  return width;
}

const marginOf = (line: string): string => /^[ \t]*/.exec(line)![0];

export const indentOf = (line: string): number => widthOf(marginOf(line));

/** Whether a line is empty, or is past the end of the file. */
export const isBlank = (line?: string): boolean => !line?.trim();

/** Splits a line at a column. If a tab spans that column, its remaining width becomes spaces in the second part. */
function splitAtColumn(line: string, column: number): [margin: string, rest: string] {
  let at = 0;
  let width = 0;
  for (; at < line.length && width < column; at++) {
    width += line[at] === "\t" ? TAB_STOP - width % TAB_STOP : 1;
  }
  return [line.slice(0, at), " ".repeat(Math.max(0, width - column)) + line.slice(at)];
}

/** The lines from `from` on that are indented beyond a column, without the empty lines around them. */
export function indentedSpan(lines: readonly string[], from: number, column: number): Span {
  let [start, end] = [-1, from];
  for (let i = from; i < lines.length; i++) {
    if (isBlank(lines[i])) continue;
    if (indentOf(lines[i]) <= column) break;
    if (start < 0) start = i;
    end = i + 1;
  }
  return { start: start < 0 ? from : start, end };
}

/** The smallest indent in a span, or Infinity if it has no text. */
export function commonIndent(lines: readonly string[], { start, end }: Span): number {
  return lines.slice(start, end).reduce(
    (least, line) => isBlank(line) ? least : Math.min(least, indentOf(line)),
    Infinity,
  );
}

export const dedented = (lines: readonly string[], { start, end }: Span, column: number): string[] =>
  lines.slice(start, end).map((line) => splitAtColumn(line, column)[1]);

/** The text that indents a new line to this column, in the style of an existing line where that is possible. */
export function prefixLike(line: string, column: number): string {
  const margin = splitAtColumn(line, column)[0].replace(/[^\t]/g, " ");
  return widthOf(margin) === column ? margin : " ".repeat(column);
}

/** The lines of a span as a code block whose text starts at this column. */
export function codeIn(lines: readonly string[], span: Span, column: number, lang: string): CodePart {
  const { start, end } = span;
  const fence = {
    lead: splitAtColumn(lines[start] ?? "", column)[0],
    prefix: prefixLike(lines[start] ?? "", column),
    marker: "",
    info: lang,
    body: dedented(lines, span, column),
    end,
    closed: true,
    nested: false,
  };
  return { kind: "code", start, end, fence, bodyStart: start, needsExamples: true };
}
