/** Parses markdown into a tree of topics. markmap-lib does this too, but depends on KaTeX and two highlighters. */
import markdownIt from "markdown-it";
import { indent } from "../../core/contract/mod.ts";

export interface Topic {
  markdown: string;
  /** Whether it is code or a table, rather than a line of text. */
  isBlock?: boolean;
  children: Topic[];
}

/** What markmap-view draws. */
export interface MapNode {
  content: string;
  children: MapNode[];
  payload?: { fold: 1 | 2 };
}

const FOLD = /\s*<!--\s*markmap:\s*fold(All)?\s*-->/;
const parser = markdownIt();

/** Headings nest by rank and list items by indent. Paragraphs, code and tables are leaves. */
export function outlineOf(markdown: string, title = ""): Topic {
  const root: Topic = { markdown: title, children: [] };
  const headings = [{ rank: 0, topic: root }];
  const items: Topic[] = [];
  const add = (markdown: string, isBlock?: boolean): Topic => {
    const topic = { markdown, isBlock, children: [] };
    (items.at(-1) ?? headings.at(-1)!.topic).children.push(topic);
    return topic;
  };
  const lines = markdown.split("\n");
  const tokens = parser.parse(markdown, {});
  for (const [i, { type, tag, info, map, markup, content }] of tokens.entries()) {
    const text = tokens[i + 1]?.content;
    if (type === "list_item_open") items.push(add(info && `${info}\\. `));
    else if (type === "list_item_close") items.pop();
    else if (type === "heading_open" && !items.length) {
      const rank = Number(tag[1]);
      while (headings.at(-1)!.rank >= rank) headings.pop();
      headings.push({ rank, topic: add(text) });
    } else if (type === "paragraph_open" || type === "heading_open") {
      if (tokens[i - 1]?.type === "list_item_open") items.at(-1)!.markdown += text;
      else add(text);
    } else if (type === "fence") add(`${markup}${info}\n${content}${markup}`, true);
    else if (type === "code_block") add(indent(content.trimEnd()), true);
    else if (type === "table_open") add(lines.slice(...map!).map((line) => line.trim()).join("\n"), true);
  }
  return root.children.length === 1 && (!title || headings.length > 1) ? root.children[0] : root;
}

/** A topic for markmap-view. */
export function asMapNode({ markdown, isBlock, children }: Topic): MapNode {
  if (isBlock) return { content: parser.render(markdown), children: [] };
  const fold = FOLD.exec(markdown);
  return {
    content: parser.renderInline(markdown.replace(FOLD, "")),
    children: children.map(asMapNode),
    payload: fold ? { fold: fold[1] ? 2 : 1 } : undefined,
  };
}

/** Writes a topic as a nested list. Headings become items, so that they stay out of the page's table of contents. */
export function asList({ markdown, isBlock, children }: Topic): string {
  const below = children.map(asList).join("\n");
  if (!markdown) return below;
  // The map shows HTML as text, so the list escapes it too. Code spans and autolinks keep their angle brackets.
  const text = isBlock ? markdown : markdown.replace(FOLD, "")
    .replace(/(`+).*?\1|\\.|<\w+:[^\s<>]*>|</g, (found) => found === "<" ? "&lt;" : found);
  return "- " + indent([text, below].filter(Boolean).join("\n"), "  ").slice(2);
}
