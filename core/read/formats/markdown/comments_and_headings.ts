/** Finds the comments, headings and indented code in the prose of a markdown page. */
import type { CodePart, Part } from "../../../model/page_parts.ts";
import type { Item } from "../../blocks/page_structure_types.ts";
import { commentAt, endsInComment, startsComment } from "./comment_boundaries.ts";

/** A block quote, or the number of columns by which a list item, an admonition or a tab indents its content. */
type Container = ">" | number;

const QUOTE = /^ {0,3}> ?/;
const ITEM = /^ {0,3}(?:[-*+]|\d{1,9}[.)]|:)(?: {1,4}(?! )| |$)/;
const ADMONITION_OR_TAB = /^ {0,3}(?:(?:!!!|\?\?\?\+?) *[\w"]|===[!+]* +["']|\[\^[^\]]+\]:)/;
const HEADING = /^ {0,3}(?:#{1,6}(?:\s|$)|<h[1-6][\s>])/i;
const UNDERLINE = /^ {0,3}(?:=+|-+)\s*$/;
const HORIZONTAL_RULE = /^ {0,3}(?:(?:\* *){3,}|(?:- *){3,}|(?:_ *){3,})$/;
const MAX_DEPTH = 100;

/** The line with the tabs in its margin as spaces, so that columns can be counted. */
const withoutMarginTabs = (line: string): string =>
  line.replace(
    /^[ \t>]*\t/,
    (margin) =>
      [...margin].reduce((text, char) => text + (char === "\t" ? " ".repeat(4 - text.length % 4) : char), ""),
  );

/** Tracks which quotes, list items and admonitions are open, line by line. */
class Containers {
  #open: Container[] = [];

  /** Removes the margins of the open containers that continue on this line, and counts them. */
  peek(line: string): { rest: string; depth: number } {
    let rest = withoutMarginTabs(line);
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

  /** Closes and opens containers as this line says, and gives the line without their margins. */
  enter(line: string, inParagraph: boolean): { rest: string; opens: boolean } {
    let { rest, depth } = this.peek(line);
    const opened: Container[] = [];
    for (
      let found;
      opened.length + depth < MAX_DEPTH && !HORIZONTAL_RULE.test(rest.slice(0, 200)) &&
      (found = QUOTE.exec(rest) ?? ITEM.exec(rest));
    ) {
      opened.push(found[0].includes(">") ? ">" : Math.max(2, found[0].length));
      rest = rest.slice(found[0].length);
    }
    if (ADMONITION_OR_TAB.test(rest)) {
      opened.push(rest.search(/\S/) + 4);
      rest = "";
    }
    // CommonMark lets the further lines of a paragraph leave out the margin.
    const isLazy = inParagraph && !opened.length && rest.trim() && !HEADING.test(rest);
    if (!isLazy) this.#open = [...this.#open.slice(0, depth), ...opened];
    return { rest, opens: opened.length > 0 };
  }
}

/** Splits a line after this many columns. */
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
): CodePart {
  const columns = withoutMarginTabs(lines[start]).length - rest.length + 4;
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

/** Lists the items of a page. Its fences and blocks are known already, so only its prose is read. */
export function itemsOf(lines: readonly string[], parts: readonly Part[], hasJsx: boolean): Item[] {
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
    const comment = commentAt(lines, start, limit, hasJsx);
    // A dialect with JSX has no indented code.
    if (rest.startsWith("    ") && (opens || !wasInParagraph) && !hasJsx) {
      const code = indentedCode(lines, start, limit, rest, containers);
      // lp accepts a fence at any indent, so it must also accept the comment right above that fence.
      const isAboveFence = comment?.end === code.end && lines[limit]?.startsWith(comment.prefix) &&
        lines.slice(code.end, limit).every((line) => !line.trim()) && lines[limit].trim();
      return isAboveFence ? comment : code;
    }
    if (comment) return comment;
    let end = start + 1;
    if (endsInComment(lines[start], false) && startsComment(lines, start, lastCommentEnd)) {
      while (end < limit && endsInComment(lines[end++], true));
    }
    inParagraph = !HORIZONTAL_RULE.test(rest.slice(0, 200));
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
