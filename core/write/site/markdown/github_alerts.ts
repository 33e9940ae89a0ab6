import type { MarkdownIt, StateBlock, StateCore } from "markdown-it";
import { defaultTitle } from "../../../base/text/admonitions_and_tabs.ts";

const MARKER = /^\[!(note|tip|important|warning|caution)\]\s*$/i;

/** Reads the marker on the first line of a quotation, and turns the quotation's opening tag into an admonition's. */
function readMarker(state: StateBlock, line: number, endLine: number): boolean {
  const quote = state.tokens.at(-1);
  if (quote?.type !== "blockquote_open" || quote.map?.[0] !== line) return false;
  const kind = MARKER.exec(state.getLines(line, line + 1, state.blkIndent, false).trim())?.[1].toLowerCase();
  // A marker with nothing after it is ordinary text.
  if (!kind || state.skipEmptyLines(line + 1) >= endLine) return false;
  quote.tag = "div";
  quote.attrSet("class", `admonition ${kind}`);
  state.push("alert_title", "p", 0).content = defaultTitle(kind);
  // A line without `>` has a negative indent, and may only continue a paragraph. Here it starts the alert's text.
  state.sCount[line + 1] = Math.max(state.sCount[line + 1], 0);
  state.line = line + 1;
  return true;
}

function matchClosingTags({ tokens }: StateCore): void {
  const open: string[] = [];
  for (const token of tokens) {
    if (token.type === "blockquote_open") open.push(token.tag);
    if (token.type === "blockquote_close") token.tag = open.pop()!;
  }
}

/** GitHub's `> [!NOTE]`, shown as an admonition. */
export default function alerts(md: MarkdownIt): void {
  md.block.ruler.after("code", "alert", readMarker);
  md.core.ruler.after("block", "alert_end", matchClosingTags);
  md.renderer.rules.alert_title = (tokens, i) => `<p class="admonition-title">${tokens[i].content}</p>\n`;
}
