/** Starts and ends blocks where Python-Markdown does, in the cases that authors rely on. */
import type { MarkdownIt, StateBlock, StateCore } from "markdown-it";
import { depthAt, firstCharAt, textAt } from "./parser_helpers.ts";

const DEFINITION = /^\[[^[\]^][^[\]]*\]: *\S+(?: +(?:".*"|'.*'|\(.*\)))? *$/;
const BLOCK_TAG =
  /^<(div|p|table|[uod]l|h[1-6]|figure|details|center|blockquote|section|iframe|form|hr)(?=[\s/>])/i;
/** The content of a list item is indented by this much, whatever the width of its marker. */
const ITEM_INDENT = 4;

/** A link definition, or a nested list that starts at any number, ends the paragraph above it. */
function endsParagraph(state: StateBlock, line: number, _: number, silent: boolean): boolean {
  if (!silent || state.parentType !== "paragraph") return false;
  const text = textAt(state, line);
  return DEFINITION.test(text) ||
    (state.listIndent >= 0 && state.sCount[line] >= state.listIndent + ITEM_INDENT &&
      /^\d+\. +\S/.test(text));
}

/** Gives the list item that has just opened Python-Markdown's indentation, unless its lines use CommonMark's. */
function fitItem(state: StateBlock, start: number, limit: number): void {
  const margin = state.listIndent + ITEM_INDENT;
  if (state.blkIndent === margin || depthAt(state, start) !== 0) return;
  for (let line = start + 1; line < limit; line++) {
    if (state.isEmpty(line) || state.sCount[line] >= margin) continue;
    if (depthAt(state, line) >= 0) return;
    break;
  }
  state.blkIndent = state.sCount[start] = margin;
}

/** Joins adjacent lists with different bullets into one list. */
function joinLists(state: StateCore): void {
  const isSeam = (i: number): boolean =>
    state.tokens[i]?.type === "bullet_list_close" && state.tokens[i + 1]?.type === "bullet_list_open";
  state.tokens = state.tokens.filter((_, i) => !isSeam(i) && !isSeam(i - 1));
}

/** Ends raw HTML at its closing tag. CommonMark would continue it until an empty line. */
function closedHtml(state: StateBlock, start: number, limit: number): boolean {
  const tag = firstCharAt(state, start) === "<" && BLOCK_TAG.exec(textAt(state, start))?.[1].toLowerCase();
  if (!tag) return false;
  const tags = new RegExp(String.raw`<(/?)${tag}(?![\w-])`, "gi");
  let open = 0;
  for (let line = start; line + 1 < limit && !state.isEmpty(line + 1) && depthAt(state, line) >= 0; line++) {
    const text = textAt(state, line);
    if (/\smarkdown\b/.test(text)) return false;
    if (tag !== "hr") { for (const [, slash] of text.matchAll(tags)) open += slash ? -1 : 1; }
    if (open > 0 || !text.trimEnd().endsWith(">")) continue;
    if (firstCharAt(state, line + 1) === "<") return false;
    state.line = line + 1;
    const content = state.getLines(start, state.line, state.blkIndent, true);
    Object.assign(state.push("html_block", "", 0), { content, map: [start, state.line] });
    return true;
  }
  return false;
}

export function pythonBlocks(md: MarkdownIt): void {
  md.block.ruler.before("paragraph", "ends_paragraph", endsParagraph, { alt: ["paragraph"] });
  md.block.ruler.before("html_block", "closed_html", closedHtml);
  md.core.ruler.after("block", "join_lists", joinLists);
  const tokenize = md.block.tokenize.bind(md.block);
  md.block.tokenize = (state, start, limit) => {
    if (state.tokens.at(-1)?.type === "list_item_open") fitItem(state, start, limit);
    tokenize(state, start, limit);
  };
}
