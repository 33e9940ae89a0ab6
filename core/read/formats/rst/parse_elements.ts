/**
 * Finds the code blocks, comments, titles and directives of a reStructuredText page.
 *
 * Every element ends where its indentation ends, so one pass from top to bottom is enough, and no tree is built. The
 * content of a list item, a block quote or an admonition is read like the rest of the page, at a deeper indentation.
 */
import type { CodePart, Span } from "../../../model/page_parts.ts";
import type { Comment, Item } from "../../blocks/page_structure_types.ts";
import {
  codeIn,
  commonIndent,
  dedented,
  indentedSpan,
  indentOf,
  isBlank,
  prefixLike,
  widthOf,
} from "./indented_text.ts";

export interface RstCode extends CodePart {
  /** Whether it is a paragraph that starts with `>>>`. Default: false. */
  readonly isDoctestBlock?: boolean;
}

/** A directive whose content is not reStructuredText. */
export interface LiteralDirective extends Span {
  readonly kind: "directive";
  /** The directive's name, in lower case. */
  readonly name: string;
  readonly argument: string;
  readonly options: Readonly<Record<string, string>>;
  /** Undefined if it has no content. */
  readonly content?: RstCode;
}

export type RstElement = Exclude<Item, CodePart> | RstCode | LiteralDirective;

const CODE_DIRECTIVE = /^(?:code-block|code|sourcecode)$/;
/**
 * Matches the directives whose content is literal text. The content of any other directive, such as a note or a
 * function, is read as reStructuredText.
 */
const LITERAL_DIRECTIVE = new RegExp(
  "^(?:code-block|code|sourcecode|doctest|test(?:setup|cleanup|code|output)|highlight|lp(?::.*)?|raw|math|" +
    "parsed-literal|line-block|csv-table|toctree|productionlist|autosummary|(?:di)?graph|graphviz|mermaid|uml|" +
    "ipython|plot|prompt|jupyter-execute|code-tab)$",
);
const DIRECTIVE = /^\.\.\s+([a-z\d]+(?:[-_.:+][a-z\d]+)*) ?::(?:\s+|$)/i;
const EXPLICIT_MARKUP = /^\.\.(?:\s+|$)/;
/** A link target or a substitution. */
const DEFINITION = /^(?:\.\.\s+(?:_\S|\|\S)|__(?:\s|$))/;
const FOOTNOTE = /^\.\.\s+\[[^\s\]]+\](?:\s+|$)/;
const FIELD = /^:(?![: ])((?:[^:\\]|\\.|:(?![ `]|$))*)(?<! ):(?:\s+|$)/;
const OPTION = /^(?:--?|\/)\w[\w-]*(?:[ =]\S+)?(?:, --?\w[\w-]*(?:[ =]\S+)?)*(?<!,) {2,}(?=\S)/;
const BULLET = /^[-*+•‣⁃](?:\s+|$)/;
const ENUMERATOR = /^\(?(?:\d+|#|[a-z]|[ivxlcdm]+)[.)](?:\s+|$)/i;
const DOCTEST = /^>>>(?:\s|$)/;
/** The line below or above a title, or a transition. */
const ADORNMENT = /^([!-/:-@[-`{-~])\1*$/;
const GRID_TABLE_OR_LINE_BLOCK = /^(?:\+-[-+]+-\+$|\|(?:\s|$))/;
const ANNOUNCES_LITERAL = /(?<!\\)(?:\\\\)*::$/;

/** The part of a line that is still to be read. */
interface Rest {
  text: string;
  /** The column at which the further lines of its element start. */
  column: number;
}

class ElementReader {
  readonly elements: RstElement[] = [];
  /** The language of `::` blocks, which the directive `highlight` sets. */
  #language = "";

  constructor(readonly lines: readonly string[]) {}

  /** Reads the element that starts on a line, and gives the index of the line after it. */
  read(start: number): number {
    const { lines } = this;
    const { text, column } = this.#withoutMarkers(start);
    const blockEnd = (): number => indentedSpan(lines, start + 1, column).end;
    if (!text) return start + 1;
    const directive = DIRECTIVE.exec(text);
    if (directive) {
      return this.#add(
        this.#directive(directive[1].toLowerCase(), text.slice(directive[0].length), start, column),
      );
    }
    if (DEFINITION.test(text)) return this.#add({ kind: "text", start, end: blockEnd() });
    if (EXPLICIT_MARKUP.test(text)) {
      return this.#add(this.#comment(text.replace(EXPLICIT_MARKUP, ""), start, column));
    }
    if (DOCTEST.test(text)) {
      const end = this.#endOfRun(start, (indent) => indent >= column);
      const code = codeIn(lines, { start, end }, column, "pycon");
      const body = code.fence.body.with(0, lines[start].slice(lines[start].trimEnd().length - text.length));
      return this.#add({
        ...code,
        isDoctestBlock: true,
        fence: { ...code.fence, body, prefix: prefixLike(lines[end - 1], column) },
      });
    }
    if (GRID_TABLE_OR_LINE_BLOCK.test(text)) {
      return this.#add({ kind: "text", start, end: this.#endOfRun(start, (indent) => indent >= column) });
    }
    const titleEnd = this.#titleEnd(text, start, column);
    return titleEnd
      ? this.#add({ kind: "heading", start, end: titleEnd })
      : this.#paragraph(text, start, column);
  }

  #add(element: RstElement): number {
    this.elements.push(element);
    return element.end;
  }

  /** The index of the first line below `start` that is empty, or whose indent does not fit. */
  #endOfRun(start: number, fits: (indent: number) => boolean): number {
    let end = start + 1;
    while (!isBlank(this.lines[end]) && fits(indentOf(this.lines[end]))) end++;
    return end;
  }

  /** A line without the markers of the list items, fields and directives whose content starts on it. */
  #withoutMarkers(start: number): Rest {
    const { lines } = this;
    const line = lines[start].trimEnd();
    let [text, column] = [line.trimStart(), indentOf(line)];
    // A line with more markers than this is ASCII art.
    for (let depth = 0; depth < 20; depth++) {
      const next = lines[start + 1];
      const continuesList = isBlank(next) || indentOf(next) !== column || ENUMERATOR.test(next.trimStart());
      const item = BULLET.exec(text) ?? (continuesList ? ENUMERATOR.exec(text) : null);
      const directive = DIRECTIVE.exec(text);
      const marker = item ?? FIELD.exec(text) ?? FOOTNOTE.exec(text) ?? OPTION.exec(text) ??
        (directive && !LITERAL_DIRECTIVE.test(directive[1].toLowerCase()) ? directive : null);
      if (!marker) break;
      text = text.slice(marker[0].length);
      const textColumn = widthOf(line.slice(0, line.length - text.length));
      // The content of a list item lines up with its first line. That of the others lines up with its further lines.
      const below = item ? Infinity : commonIndent(lines, indentedSpan(lines, start + 1, column));
      column = below === Infinity ? textColumn : below;
      if (this.elements.at(-1)?.kind === "comment") this.#add({ kind: "text", start, end: start });
    }
    return { text, column };
  }

  #titleEnd(text: string, start: number, column: number): number | undefined {
    const [second = "", third = ""] = this.lines.slice(start + 1, start + 3).map((line) => line.trim());
    if (text.length > 3 && ADORNMENT.test(text) && second && third === text) return start + 3;
    const isUnderlined = ADORNMENT.test(second) && indentOf(this.lines[start + 1]) === column &&
      second.length >= Math.min(4, text.length);
    return isUnderlined ? start + 2 : undefined;
  }

  /** A paragraph that ends in `::` is the head of the block below it, so a comment above the paragraph marks that block. */
  #paragraph(text: string, start: number, column: number): number {
    const { lines } = this;
    const end = this.#endOfRun(start, (indent) => indent === column);
    const isTerm = end === start + 1 && !isBlank(lines[end]);
    if (!isTerm && ANNOUNCES_LITERAL.test(end === start + 1 ? text : lines[end - 1].trimEnd())) {
      const block = indentedSpan(lines, end, column);
      if (block.end > end) {
        return this.#add({
          ...codeIn(lines, block, commonIndent(lines, block), this.#language),
          markLine: start,
        });
      }
    }
    return this.#add({ kind: "text", start, end });
  }

  #comment(first: string, start: number, column: number): Comment {
    const { lines } = this;
    // Two dots followed by an empty line are an empty comment. The indented text below does not belong to it.
    const isEmpty = !first && isBlank(lines[start + 1]);
    const block = isEmpty ? { start: start + 1, end: start + 1 } : indentedSpan(lines, start + 1, column);
    const indent = block.end > block.start ? commonIndent(lines, block) : column;
    return {
      kind: "comment",
      start,
      end: block.end,
      lead: prefixLike(lines[start], column),
      prefix: prefixLike(lines[block.start] ?? "", indent),
      text: [first, ...dedented(lines, { start: start + 1, end: block.end }, indent)],
    };
  }

  /** Up to its first empty line, a directive has its argument and then its options. The rest is its content. */
  #directive(name: string, first: string, start: number, column: number): RstElement {
    const { lines } = this;
    const block = indentedSpan(lines, start + 1, column);
    const headEnd = this.#endOfRun(start, (indent) => indent > column);
    const head: [name: string, value: string][] = [["", ""]];
    for (const line of [first, ...lines.slice(start + 1, headEnd).map((line) => line.trim())]) {
      const [field, key] = FIELD.exec(line) ?? [];
      if (field) head.push([key, line.slice(field.length)]);
      else head.at(-1)![1] += ` ${line}`;
    }
    const { "": argument, ...options } = Object.fromEntries(head.map(([key, value]) => [key, value.trim()]));
    const language = /^(?:none|default)$/.test(argument) ? "" : argument;
    if (name === "highlight") this.#language = language;
    const isCode = CODE_DIRECTIVE.test(name);
    const body = indentedSpan(lines, headEnd, column);
    // The options may stand to the left of the content. Code is read without that extra indent.
    const indent = commonIndent(lines, name === "testoutput" ? block : body);
    const content = body.end > body.start
      ? { ...codeIn(lines, body, indent, argument ? language : this.#language), start }
      : undefined;
    const caption = options.caption?.replace(/^(?::file:)?`+|`+$/g, "");
    return isCode && content && { ...content, fence: { ...content.fence, caption } } ||
      { kind: "directive", start, end: block.end, name, argument, options, content };
  }
}

export function elementsOf(lines: readonly string[]): RstElement[] {
  const reader = new ElementReader(lines);
  for (let i = 0; i < lines.length;) i = isBlank(lines[i]) ? i + 1 : reader.read(i);
  return reader.elements;
}
