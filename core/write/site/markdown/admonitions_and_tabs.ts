/** Admonitions (`!!!`, `???`) and tabs (`===`): a header line, and content indented by four spaces. */
import type { MarkdownIt, StateBlock } from "markdown-it";
import { defaultTitle, readAdmonition, readTab } from "../../../base/text/admonitions_and_tabs.ts";
import { escapeHtml } from "../../../base/text/escape.ts";
import {
  depthAt,
  firstCharAt,
  INTERRUPTS,
  parseNested,
  pushHtml,
  pushInline,
  textAt,
} from "./parser_helpers.ts";

/** Returns the line's text if it could be the header of an admonition or a tab, and otherwise "". */
function headerAt(state: StateBlock, line: number): string {
  return depthAt(state, line) <= 3 && "!?=".includes(firstCharAt(state, line)) ? textAt(state, line) : "";
}

/** Parses the indented lines below the header at `line`, and moves past them. */
function content(state: StateBlock, line: number, limit: number): void {
  const indent = state.sCount[line] + 4;
  let end = line + 1;
  for (let i = end; i < limit && (state.isEmpty(i) || state.sCount[i] >= indent); i++) {
    if (!state.isEmpty(i)) end = i + 1;
  }
  parseNested(state, line + 1, end, indent);
}

function admonition(state: StateBlock, line: number, limit: number, silent: boolean): boolean {
  const found = readAdmonition(headerAt(state, line));
  if (!found || silent) return found !== undefined;
  const { marker, kind, title = defaultTitle(kind) } = found;
  const classes = escapeHtml(["admonition", kind, ...found.classes].join(" ").toLowerCase());
  const [box, head] = marker === "!!!" ? ["div", "p"] : ["details", "summary"];
  pushHtml(state, `<${box} class="${classes}"${marker === "???+" ? " open" : ""}>\n`);
  if (title || box === "details") {
    pushHtml(state, `<${head} class="admonition-title">`);
    pushInline(state, title || "Details", line);
    pushHtml(state, `</${head}>\n`);
  }
  content(state, line, limit);
  pushHtml(state, `</${box}>\n`);
  return true;
}

/** Parses a set of tabs. They become radio buttons, so that they work by keyboard and without JavaScript. */
function tabs(state: StateBlock, line: number, limit: number, silent: boolean): boolean {
  let found = readTab(headerAt(state, line));
  if (!found || silent) return found !== undefined;
  const env = state.env as { tabSets?: number };
  env.tabSets = (env.tabSets ?? 0) + 1;
  const set = `lp-tabs-${env.tabSets}`;
  pushHtml(state, '<div class="lp-tabs">\n');
  for (let count = 1; found; count++) {
    // Of several checked buttons, the last one counts.
    const checked = count === 1 || found.isSelected ? " checked" : "";
    const id = `${set}-${count}`;
    pushHtml(state, `<input type="radio" name="${set}" id="${id}"${checked}><label for="${id}">`);
    pushInline(state, found.title, line);
    pushHtml(state, '</label>\n<div class="lp-tab">\n');
    content(state, line, limit);
    pushHtml(state, "</div>\n");
    line = state.skipEmptyLines(state.line);
    found = line < limit && depthAt(state, line) >= 0 ? readTab(headerAt(state, line)) : undefined;
    if (found?.startsSet) break;
  }
  pushHtml(state, "</div>\n");
  return true;
}

export function containers(md: MarkdownIt): void {
  md.block.ruler.before("table", "admonition", admonition, INTERRUPTS);
  md.block.ruler.before("table", "tabs", tabs, INTERRUPTS);
}
