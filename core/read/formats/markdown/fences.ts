/** Reads one fenced code block. */
import type { Fence, Margin } from "../../../model/page_parts.ts";

/** A line of a fence, without the quote marks that its opener had. */
interface UnquotedLine {
  indent: number;
  text: string;
}

const LIST_MARKER = /(?:[-*+]|\d{1,9}[.)])(?=[ \t])/y;
const MARKER = /^(`{3,}|~{3,})(.*)$/s;

export function widthOf(space: string): number {
  let width = 0;
  for (const char of space) width += char === "\t" ? 4 - width % 4 : 1;
  return width;
}

/** Splits a line into its margin and the rest. */
export function splitMargin(line: string): Margin & { rest: string } {
  let at = 0;
  while (at < line.length) {
    LIST_MARKER.lastIndex = at;
    if (" \t>".includes(line[at])) at++;
    else if (LIST_MARKER.test(line)) at = LIST_MARKER.lastIndex;
    else break;
  }
  const lead = line.slice(0, at);
  return { lead, prefix: lead.replace(/[^ \t>]/g, " "), rest: line.slice(at) };
}

/** Removes this many quote marks. It gives undefined if the line has fewer, which ends the block quote. */
function unquote(line: string, quotes: number): UnquotedLine | undefined {
  let at = 0;
  for (let i = 0; i < quotes; i++) {
    while (line[at] === " " || line[at] === "\t") at++;
    if (line[at++] !== ">") return undefined;
    if (line[at] === " ") at++;
  }
  const text = at ? line.slice(at) : line;
  return { indent: widthOf(/^[ \t]*/.exec(text)![0]), text };
}

function dedent(text: string, columns: number): string {
  let at = 0;
  for (let width = 0; width < columns && (text[at] === " " || text[at] === "\t"); at++) {
    width += text[at] === "\t" ? 4 - width % 4 : 1;
  }
  return text.slice(at);
}

/** The column of the content of the list item that an indented line is in, or 0. */
function itemIndent(lines: readonly string[], start: number, quotes: number, indent: number): number {
  for (let i = start - 1; indent > 0 && i >= Math.max(0, start - 100); i--) {
    const above = unquote(lines[i], quotes);
    if (!above?.text.trim() || above.indent >= indent) continue;
    const { lead, prefix } = splitMargin(above.text);
    return lead === prefix ? 0 : widthOf(prefix);
  }
  return 0;
}

/**
 * Reads the fence that opens at `lines[start]`, if one does.
 *
 * MkDocs allows a fence at any indent, so this function does not track list items and admonitions. It takes a line
 * that starts well to the left of an indented fence for the end of the container.
 *
 * @param keepsOutdented Tells from the info string whether such a line belongs to the body anyway.
 */
export function readFence(
  lines: readonly string[],
  start: number,
  keepsOutdented: (info: string) => boolean = () => false,
): Fence | undefined {
  if (!lines[start].includes("```") && !lines[start].includes("~~~")) return undefined;
  const { lead, prefix, rest } = splitMargin(lines[start]);
  const [, marker, after] = MARKER.exec(rest) ?? [];
  if (!marker || (marker[0] === "`" && after.includes("`"))) return undefined;

  const quotes = prefix.split(">").length - 1;
  const indent = unquote(prefix, quotes)!.indent;
  const leftEdge = lead !== prefix
    ? indent
    : Math.max(indent - 3, Math.min(indent, itemIndent(lines, start, quotes, indent)));
  const fence = {
    lead,
    prefix,
    marker,
    info: after.trim(),
    body: [] as string[],
    closed: false,
    nested: false,
  };
  let end = start + 1;
  let showsFence = false;
  for (; end < lines.length; end++) {
    const inner = unquote(lines[end], quotes);
    if (!inner) break;
    const trimmed = inner.text.trim();
    const [, run, text] = MARKER.exec(trimmed) ?? [];
    const couldClose = run?.startsWith(marker) && !text && inner.indent <= indent + 3;
    const outdented = trimmed !== "" && inner.indent < leftEdge;
    if (couldClose && inner.indent >= indent - 3 && (!showsFence || inner.indent === indent)) {
      return { ...fence, end: end + 1, closed: true };
    }
    if (outdented && (run || !keepsOutdented(fence.info))) break;
    if (couldClose) fence.nested = true;
    if (run && text && inner.indent > indent) showsFence = true;
    fence.body.push(dedent(inner.text, indent));
  }
  return { ...fence, end };
}
