import { escapeMarkdown } from "../../core/contract/mod.ts";
import { type HtmlToken, svgTokens } from "../_html/tokens.ts";

/** The index of the white polygon that is the graph's default background, or -1. */
function backgroundIndex(tokens: readonly HtmlToken[]): number {
  const graph = tokens.findIndex(({ attributes }) => attributes.class === "graph");
  const first = tokens.findIndex(({ kind, name }, i) => i > graph && kind === "start" && name !== "title");
  const { name, attributes: { fill, stroke } = {} as HtmlToken["attributes"] } = tokens[first] ?? {};
  return graph >= 0 && name === "polygon" && fill === "white" && stroke === "none" ? first : -1;
}

/**
 * Turns Graphviz's SVG file into one line of a page. Inline, its links work and a search finds its text.
 *
 * @param prefix Goes before every id, since each graph numbers its nodes and gradients from the start.
 */
export function inlineSvg(file: string, prefix: string): string {
  const inTag = (tag: string): string =>
    tag.replace(/\s*\n\s*/g, " ").replace(/ id="|="url\(#/g, (start) => `${start}${prefix}-`)
      .replace(/[{}]/g, escapeMarkdown);
  // Graphviz has escaped the text for XML already, so its entities stay.
  const inText = (text: string): string =>
    text.replace(/^\n+/, "")
      .replace(/&#?\w+;|([^&]+)/g, (entity, plain?: string) => plain ? escapeMarkdown(plain) : entity);
  const tokens = svgTokens(file);
  // Only the file needs a background, since it may be shown on any colour.
  const background = backgroundIndex(tokens);
  return tokens.filter(({ kind }, i) => kind !== "comment" && i !== background)
    .map(({ kind, source }) => kind === "start" || kind === "end" ? inTag(source) : inText(source)).join("");
}
