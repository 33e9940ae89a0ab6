/** Admonitions (`!!!`, `???`) and tabs (`===`): a header line, and content indented by four spaces. */
import type { MarkdownIt, StateBlock } from "markdown-it";
import { escapeHtml } from "../../text/markup.ts";
import { depthAt, firstCharAt, INTERRUPTS, parseNested, pushHtml, pushInline, textAt } from "./tokens.ts";

const ADMONITION = /^(!!!|\?\?\?\+?) *(?:([\w-]+(?: +[\w-]+)*) *)?(?:"(.*)"|'(.*)'|(\S.*?))?\s*$/;
const TAB = /^===([!+]{0,2}) +(?:"(.*)"|'(.*)')\s*$/;

function header(state: StateBlock, line: number, pattern: RegExp): RegExpExecArray | null {
  if (depthAt(state, line) > 3 || !"!?=".includes(firstCharAt(state, line))) return null;
  return pattern.exec(textAt(state, line));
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
  const [, marker, kinds, double, single, bare] = header(state, line, ADMONITION) ?? [];
  if (!kinds && !(marker?.startsWith("?") && double)) return false;
  if (silent) return true;
  const [kind, ...more] = (kinds ?? "note").split(/ +/);
  // Words without quotes are classes to MkDocs, and a title to most who write them.
  const isTitle = double === undefined && single === undefined &&
    (bare || !/^(inline ?)?(end)?$/.test(more.join(" ")));
  const title = isTitle
    ? `${more.join(" ")} ${bare ?? ""}`.trim()
    : double ?? single ?? kind[0].toUpperCase() + kind.slice(1);
  const classes = escapeHtml(["admonition", kind, ...isTitle ? [] : more].join(" ").toLowerCase());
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

/** Radio buttons, so that tabs work by keyboard and without JavaScript. */
function tabs(state: StateBlock, line: number, limit: number, silent: boolean): boolean {
  let found = header(state, line, TAB);
  if (!found || silent) return found !== null;
  const env = state.env as { tabSets?: number };
  env.tabSets = (env.tabSets ?? 0) + 1;
  const set = `lp-tabs-${env.tabSets}`;
  pushHtml(state, '<div class="lp-tabs">\n');
  for (let count = 1; found; count++) {
    // Of several checked buttons, the last one counts.
    const checked = count === 1 || found[1].includes("+") ? " checked" : "";
    const id = `${set}-${count}`;
    pushHtml(state, `<input type="radio" name="${set}" id="${id}"${checked}><label for="${id}">`);
    pushInline(state, found[2] ?? found[3], line);
    pushHtml(state, '</label>\n<div class="lp-tab">\n');
    content(state, line, limit);
    pushHtml(state, "</div>\n");
    line = state.skipEmptyLines(state.line);
    found = line < limit && depthAt(state, line) >= 0 ? header(state, line, TAB) : null;
    if (found?.[1].includes("!")) break;
  }
  pushHtml(state, "</div>\n");
  return true;
}

export function containers(md: MarkdownIt): void {
  md.block.ruler.before("table", "admonition", admonition, INTERRUPTS);
  md.block.ruler.before("table", "tabs", tabs, INTERRUPTS);
}
