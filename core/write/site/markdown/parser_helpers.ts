/** Helpers for lp's own markdown-it block rules. */
import type { StateBlock } from "markdown-it";

/** The type of a token whose content is HTML that lp generated. Its links are not rewritten. */
export const OWN_HTML = "lp_html";

/** The options of a rule that needs no empty line above it. */
export const INTERRUPTS = { alt: ["paragraph", "reference", "blockquote", "list"] };

/** Returns a line without its indentation, and without the markers of the quotes and lists that contain it. */
export function textAt(state: StateBlock, line: number): string {
  return state.src.slice(state.bMarks[line] + state.tShift[line], state.eMarks[line]);
}

export function firstCharAt(state: StateBlock, line: number): string {
  return state.src[state.bMarks[line] + state.tShift[line]];
}

/** Returns how far a line is indented inside its container. A negative value means that the line is outside it. */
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
  // Parse one level deeper, so that an enclosing tight list does not remove the `<p>` tags of the content.
  state.level++;
  state.md.block.tokenize(state, start, end);
  state.level--;
  Object.assign(state, { blkIndent, lineMax, parentType, listIndent, line: end });
}
