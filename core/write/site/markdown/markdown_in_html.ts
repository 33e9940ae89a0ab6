/**
 * Parses HTML elements as Python-Markdown does: `<div markdown>` contains markdown, and indented HTML inside an
 * element is not code.
 */
import type { MarkdownIt, StateBlock } from "markdown-it";
import { withoutCodeSpans } from "../../../base/text/code_spans.ts";
import { PLACEHOLDER } from "./block_placeholders.ts";
import {
  depthAt,
  firstCharAt,
  INTERRUPTS,
  parseNested,
  pushHtml,
  pushInline,
  textAt,
} from "./parser_helpers.ts";

const IN_TAG = `(?:[^<>"']|"[^"]*"|'[^']*')`;
const MARKDOWN_ATTRIBUTE = String.raw`\smarkdown(?:=["']?(1|block|span)["']?)?(?=[\s>])`;
/** Matches a line that opens an element with the `markdown` attribute, possibly after other tags. */
const MARKDOWN_OPENER = new RegExp(
  String
    .raw`^(?:<[a-z][^<>]*>\s*)*?<(?!span\b)([a-z][\w-]*)(?=\s)${IN_TAG}*?${MARKDOWN_ATTRIBUTE}${IN_TAG}*>`,
  "i",
);
/** Elements that hold text, never paragraphs. */
const TEXT_ELEMENT = /^(p|h[1-6]|summary|figcaption|dt|legend)$/i;
const BLOCK_NAMES =
  "div|p|h[1-6]|details|summary|figure|figcaption|section|center|table|tbody|tr|td|th|ul|ol|li";
const BLOCK_START = new RegExp(`^</?(${BLOCK_NAMES}|hr)\\b`, "i");
const BLOCK_END = new RegExp(`(</(${BLOCK_NAMES})|<hr ?/?)>\\s*$`, "i");
const LONE_TAG = /^<(img|br)\b[^<>]*>\s*$/i;
/** Elements whose content continues across empty lines and is never markdown. */
const VERBATIM = /^<(pre|script|style|textarea)\b|^<!--/i;
/** Elements in which indented HTML is markup. In `<details>`, indented HTML is more likely to be a code example. */
const LAYOUT_NAMES = "div|p|figure|section|center|table";

interface Env {
  /** How many `markdown` elements the parser is in. */
  markdownElements?: number;
}

/** Returns the number of opening tags of these elements in a text, minus the number of closing tags. */
function opened(text: string, names: string): number {
  const tags = text.match(new RegExp(`</?(?:${names})(?![\\w-])`, "gi")) ?? [];
  return tags.reduce((sum, tag) => tag[1] === "/" ? sum - 1 : sum + 1, 0);
}

function isInElement({ env, tokens }: StateBlock): boolean {
  if ((env as Env).markdownElements) return true;
  const html = tokens.filter(({ type }) => type === "html_block").map(({ content }) => content);
  return opened(html.join("\n"), LAYOUT_NAMES) > 0;
}

/** Finds the line after an element. An element that is never closed ends with its container. */
function endOf(
  state: StateBlock,
  start: number,
  limit: number,
  name: string,
): { end: number; closed: boolean } {
  let open = 0;
  for (let line = start; line < limit; line++) {
    if (!state.isEmpty(line) && depthAt(state, line) < 0) return { end: line, closed: false };
    open += opened(withoutCodeSpans(textAt(state, line)), name);
    if (open <= 0) return { end: line + 1, closed: true };
  }
  return { end: limit, closed: false };
}

function linesBetween(start: number, end: number): number[] {
  return Array.from({ length: Math.max(0, end - start) }, (_, i) => start + i);
}

function pushText(state: StateBlock, start: number, end: number): void {
  pushInline(state, linesBetween(start, end).map((line) => textAt(state, line)).join("\n"), start);
  pushHtml(state, "\n");
}

function markdownElement(state: StateBlock, start: number, limit: number): boolean {
  const [opener, name, kind] = MARKDOWN_OPENER.exec(textAt(state, start)) ?? [];
  if (!opener) return false;
  const { end, closed } = endOf(state, start, limit, name);
  const contentEnd = closed ? end - 1 : end;
  const content = linesBetween(start + 1, contentEnd);
  const filled = content.filter((line) => !state.isEmpty(line));
  const isOneText = filled.length === content.length &&
    !filled.some((line) => PLACEHOLDER.test(textAt(state, line)));
  const wantsText = kind === "span" || TEXT_ELEMENT.test(name);
  if (end === start + 1 || (closed && isOneText && wantsText)) pushText(state, start, end);
  else {
    const env = state.env as Env;
    const indent = filled.reduce((least, line) => Math.min(least, state.sCount[line]), Infinity);
    pushText(state, start, start + 1);
    env.markdownElements = (env.markdownElements ?? 0) + 1;
    if (filled.length) parseNested(state, start + 1, contentEnd, indent);
    env.markdownElements--;
    if (closed) pushText(state, contentEnd, end);
  }
  state.line = end;
  return true;
}

/** Whether raw HTML ends above this line, although CommonMark would go on until an empty one. */
function endsEarly(state: StateBlock, start: number, line: number): boolean {
  const [above, text] = [textAt(state, line - 1), textAt(state, line)];
  if (MARKDOWN_OPENER.test(text)) return true;
  if (text.startsWith("<")) return false;
  if (line === start + 1 && LONE_TAG.test(above)) return true;
  if (!(state.env as Env).markdownElements || !BLOCK_END.test(above)) return false;
  return opened(state.getLines(start, line, 0, false), BLOCK_NAMES) <= 0;
}

/** Parses the raw HTML that CommonMark would end too late, or would show as code. */
function rawHtml(state: StateBlock, start: number, limit: number): boolean {
  const first = textAt(state, start);
  const isIndented = depthAt(state, start) > 3;
  if (VERBATIM.test(first) || !(isIndented || BLOCK_START.test(first) || LONE_TAG.test(first))) return false;
  const goesOn = (line: number): boolean => line < limit && !state.isEmpty(line) && depthAt(state, line) >= 0;
  let end = start + 1;
  while (goesOn(end) && !endsEarly(state, start, end)) end++;
  if (!isIndented && !goesOn(end)) return false;
  const token = state.push("html_block", "", 0);
  token.content = state.getLines(start, end, state.blkIndent, true);
  token.map = [start, end];
  state.line = end;
  return true;
}

function element(state: StateBlock, line: number, limit: number, silent: boolean): boolean {
  if (firstCharAt(state, line) !== "<" || !/^<\/?[a-z][\w-]*(\s|\/?>|$)/i.test(textAt(state, line))) {
    return false;
  }
  if (silent) return MARKDOWN_OPENER.test(textAt(state, line));
  if (depthAt(state, line) > 3 && !isInElement(state)) return false;
  return markdownElement(state, line, limit) || rawHtml(state, line, limit);
}

export default function elements(md: MarkdownIt): void {
  md.block.ruler.before("code", "element", element, INTERRUPTS);
}
