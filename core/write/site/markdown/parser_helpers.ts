/** What lp's own block rules have in common. */
import type { StateBlock } from "markdown-it";

/** The type of a token whose content is HTML that lp made, and so holds no link to rewrite. */
export const OWN_HTML = "lp_html";

/** The options of a rule that needs no empty line above it. */
export const INTERRUPTS = { alt: ["paragraph", "reference", "blockquote", "list"] };

/** A line without its indent, and without the marks of the quotes and lists that it is in. */
export function textAt(state: StateBlock, line: number): string {
  return state.src.slice(state.bMarks[line] + state.tShift[line], state.eMarks[line]);
}

export function firstCharAt(state: StateBlock, line: number): string {
  return state.src[state.bMarks[line] + state.tShift[line]];
}

/** How far a line is indented inside its container. Below 0, it has left the container. */
export function depthAt(state: StateBlock, line: number): number {
  return state.sCount[line] - state.blkIndent;
}

export function pushHtml(state: StateBlock, content: string): void {
  state.push(OWN_HTML, "", 0).content = content;
}

export function pushInline(state: StateBlock, content: string, line: number): void {
  const token = state.push("inline", "", 0);
  token.content = content;
  token.children = [];
  token.map = [line, line + 1];
}

/** Parses the lines `start` to `end` (exclusive) as a document whose margin is `indent`, and moves past them. */
export function parseNested(state: StateBlock, start: number, end: number, indent: number): void {
  const { blkIndent, lineMax, parentType, listIndent } = state;
  Object.assign(state, { blkIndent: indent, lineMax: end, parentType: "root", listIndent: -1 });
  // Nested a level deeper, so that a tight list around it does not take its paragraphs away.
  state.level++;
  state.md.block.tokenize(state, start, end);
  state.level--;
  Object.assign(state, { blkIndent, lineMax, parentType, listIndent, line: end });
}
