/** Finds what the scanner takes for prose: comments, headings and indented code. */
import type { BlockPart, Fence, Margin, Part, Span } from "../../../model/part.ts";
import { splitMargin } from "./fences.ts";
import { endsInComment, startsComment } from "./split_parts.ts";

/** An HTML or MDX comment that has its lines to itself. */
export interface Comment extends Span, Margin {
  kind: "comment";
  /** The lines between its signs, without the margin. */
  text: string[];
}

/** A fence that is only shown, or indented code. */
export interface Code extends Span {
  kind: "code";
  fence: Fence;
}

/** A page from top to bottom, without its empty lines. */
export type Item = Comment | Code | BlockPart | Span & { kind: "heading" | "text" };

/** A block quote, or so many columns of a list item, an admonition or a tab. */
type Container = ">" | number;

const QUOTE = /^ {0,3}> ?/;
const ITEM = /^ {0,3}(?:[-*+]|\d{1,9}[.)]|:)(?: {1,4}(?! )| |$)/;
const BOX = /^ {0,3}(?:(?:!!!|\?\?\?\+?) *[\w"]|===[!+]* +["']|\[\^[^\]]+\]:)/;
const HEADING = /^ {0,3}(?:#{1,6}(?:\s|$)|<h[1-6][\s>])/i;
const UNDERLINE = /^ {0,3}(?:=+|-+)\s*$/;
const RULER = /^ {0,3}(?:(?:\* *){3,}|(?:- *){3,}|(?:_ *){3,})$/;
const MAX_DEPTH = 100;

/** The line with the tabs in its margin as spaces, so that columns can be counted. */
const spaced = (line: string): string =>
  line.replace(
    /^[ \t>]*\t/,
    (margin) =>
      [...margin].reduce((text, char) => text + (char === "\t" ? " ".repeat(4 - text.length % 4) : char), ""),
  );

/** Follows which quotes, list items and admonitions each line is in. */
class Containers {
  #open: Container[] = [];

  /** What is left of a line inside the containers that go on, and how many those are. */
  peek(line: string): { rest: string; depth: number } {
    let rest = spaced(line);
    let depth = 0;
    for (const container of this.#open) {
      const margin = container === ">" ? QUOTE.exec(rest)?.[0] : rest.slice(0, container);
      if (margin === undefined || (container !== ">" && margin.trim())) break;
      rest = rest.slice(margin.length);
      depth++;
    }
    return { rest, depth };
  }

  get depth(): number {
    return this.#open.length;
  }

  /** Takes a line, and gives what is left of it inside the containers that it is in or opens. */
  enter(line: string, inParagraph: boolean): { rest: string; opens: boolean } {
    let { rest, depth } = this.peek(line);
    const opened: Container[] = [];
    for (
      let found;
      opened.length + depth < MAX_DEPTH && !RULER.test(rest.slice(0, 200)) &&
      (found = QUOTE.exec(rest) ?? ITEM.exec(rest));
    ) {
      opened.push(found[0].includes(">") ? ">" : Math.max(2, found[0].length));
      rest = rest.slice(found[0].length);
    }
    if (BOX.test(rest)) {
      opened.push(rest.search(/\S/) + 4);
      rest = "";
    }
    // A paragraph's further lines need no margin.
    const isLazy = inParagraph && !opened.length && rest.trim() && !HEADING.test(rest);
    if (!isLazy) this.#open = [...this.#open.slice(0, depth), ...opened];
    return { rest, opens: opened.length > 0 };
  }
}

/** Splits a line after so many columns. */
function splitAt(line: string, columns: number): [margin: string, rest: string] {
  let at = 0;
  for (let width = 0; width < columns && at < line.length; at++) {
    width += line[at] === "\t" ? 4 - width % 4 : 1;
  }
  return [line.slice(0, at), line.slice(at)];
}

function indentedCode(
  lines: readonly string[],
  start: number,
  limit: number,
  rest: string,
  containers: Containers,
): Code {
  const columns = spaced(lines[start]).length - rest.length + 4;
  let end = start + 1;
  for (let i = end; i < limit; i++) {
    const { rest, depth } = containers.peek(lines[i]);
    if (depth < containers.depth || (rest.trim() && !rest.startsWith("    "))) break;
    if (rest.trim()) end = i + 1;
  }
  const [lead] = splitAt(lines[start], columns);
  const body = lines.slice(start, end).map((line) => splitAt(line, columns)[1]);
  const prefix = lead.replace(/[^ \t>]/g, " ");
  return {
    kind: "code",
    start,
    end,
    fence: { lead, prefix, marker: "", info: "", body, end, closed: true, nested: false },
  };
}

/** The comment that starts a line, if it ends one too. */
function commentAt(
  lines: readonly string[],
  start: number,
  limit: number,
  isMdx: boolean,
): Comment | undefined {
  const { lead, prefix, rest } = splitMargin(lines[start]);
  const [opener] = (isMdx ? /^(?:<!--|\{\s*\/\*)/ : /^<!--/).exec(rest) ?? [];
  if (!opener) return undefined;
  const closer = opener === "<!--" ? /-->/ : /\*\/\s*\}/;
  const text: string[] = [];
  for (let i = start; i < limit; i++) {
    const margin = lines[i].startsWith(prefix)
      ? prefix
      : lines[i].startsWith(prefix.trimEnd())
      ? prefix.trimEnd()
      : "";
    const line = i === start ? rest.slice(opener.length) : lines[i].slice(margin.length);
    const at = line.search(closer);
    if (at < 0) text.push(line);
    else if (line.slice(at).replace(closer, "").trim()) return undefined;
    else {
      if (i === start || line.slice(0, at).trim()) text.push(line.slice(0, at).trimEnd());
      return { kind: "comment", start, end: i + 1, lead, prefix, text };
    }
  }
}

/** Lays out a page whose parts are known. */
export function itemsOf(lines: readonly string[], parts: readonly Part[], isMdx: boolean): Item[] {
  const items: Item[] = [];
  const containers = new Containers();
  const lastCommentEnd = lines.findLastIndex((line) => line.includes("-->"));
  let inParagraph = false;

  const itemAt = (start: number, limit: number): Item | undefined => {
    const wasInParagraph = inParagraph;
    const isUnderline = inParagraph && UNDERLINE.test(containers.peek(lines[start]).rest);
    const { rest, opens } = containers.enter(lines[start], inParagraph);
    inParagraph = false;
    if (isUnderline || HEADING.test(rest)) return { kind: "heading", start, end: start + 1 };
    if (!rest.trim()) {
      return /^[\s>]*$/.test(lines[start]) ? undefined : { kind: "text", start, end: start + 1 };
    }
    const comment = commentAt(lines, start, limit, isMdx);
    // MDX has no indented code.
    if (rest.startsWith("    ") && (opens || !wasInParagraph) && !isMdx) {
      const code = indentedCode(lines, start, limit, rest, containers);
      // A fence counts at any indent, and so does the comment right above it.
      const isAboveFence = comment?.end === code.end && lines[limit]?.startsWith(comment.prefix) &&
        lines.slice(code.end, limit).every((line) => !line.trim()) && lines[limit].trim();
      return isAboveFence ? comment : code;
    }
    if (comment) return comment;
    let end = start + 1;
    if (endsInComment(lines[start], false) && startsComment(lines, start, lastCommentEnd)) {
      while (end < limit && endsInComment(lines[end++], true));
    }
    inParagraph = !RULER.test(rest.slice(0, 200));
    return { kind: "text", start, end };
  };

  for (const part of parts) {
    if (part.kind === "prose") {
      for (let i = part.start; i < part.end;) {
        const item = itemAt(i, part.end);
        if (item) items.push(item);
        i = item?.end ?? i + 1;
      }
    } else if (part.kind !== "front-matter") {
      containers.enter(lines[part.start], inParagraph = false);
      items.push(part);
    }
  }
  return items;
}
