/**
 * Blocks and fences reach the markdown parser as slots: one line that stands for what the scanner has already
 * found. So both read a page the same way, and a result stays in its container at any indent.
 */
import type { MarkdownIt, StateBlock, StateCore, Token } from "markdown-it";
import type { Margin } from "../../../model/part.ts";
import { splitMargin } from "../../../read/formats/markdown/fences.ts";
import type { RenderedPage } from "../../render/page.ts";
import { respellTables } from "./tables.ts";
import { firstCharAt, INTERRUPTS, textAt } from "./parser_helpers.ts";

/** A result's markdown, or code to show. */
type Slot = { markdown: string } | { info: string; code: string };

/** A page as the parser gets it. */
export interface Composition {
  text: string;
  slots: Slot[];
  /** For each line of `text`, the line in the author's file. */
  lines: number[];
}

export const SLOT = /\ufdd0(\d+)\ufdd1/;

/** Python-Markdown takes a fence right under a list item's text as part of the item, however little it is indented. */
function itemPrefix(above: readonly string[], { lead, prefix }: Margin): string | undefined {
  for (let i = above.length - 1; lead === prefix && i >= 0 && i > above.length - 20; i--) {
    const margin = splitMargin(above[i]);
    if (!margin.rest.trim() || SLOT.test(above[i])) return undefined;
    if (margin.lead !== margin.prefix) {
      return margin.prefix.startsWith(prefix) && margin.lead.search(/[^ \t>]/) <= prefix.length
        ? margin.prefix
        : undefined;
    }
  }
}

export function compose({ page, results, md }: RenderedPage): Composition {
  const text: string[] = [];
  const composition: Composition = { text: "", slots: [], lines: [] };
  const add = (line: string, index: number): void => {
    text.push(line);
    composition.lines.push(page.lineOf(index));
  };
  const addSlot = (slot: Slot, margin: Margin, index: number): void => {
    const lead = itemPrefix(text, margin) ?? margin.lead;
    // A deeply indented line would otherwise continue the paragraph above it.
    if (lead === margin.prefix && /( {4}|\t)$/.test(lead) && text.at(-1)?.trim()) add(lead.trimEnd(), index);
    add(`${lead}\ufdd0${composition.slots.push(slot) - 1}\ufdd1`, index);
  };
  for (const part of page.parts) {
    if (part.kind === "block") addSlot({ markdown: results.get(part) ?? "" }, part, part.start);
    else if (part.kind === "code") {
      const code = part.fence.body.map((line) => line + "\n").join("");
      addSlot({ info: part.fence.info, code }, part.fence, part.start);
    } else if (part.kind === "prose") {
      respellTables(page.lines.slice(part.start, part.end)).forEach((line, i) => add(line, part.start + i));
    }
  }
  if (md) {
    add("", page.lines.length - 1);
    addSlot({ markdown: md }, { lead: "", prefix: "" }, page.lines.length - 1);
  }
  return { ...composition, text: text.join("\n") };
}

function slotLine(state: StateBlock, line: number, _: number, silent: boolean): boolean {
  if (firstCharAt(state, line) !== "\ufdd0" || !SLOT.test(textAt(state, line))) return false;
  if (silent) return true;
  Object.assign(state.push("html_block", "", 0), { content: textAt(state, line), map: [line, line + 1] });
  state.line = line + 1;
  return true;
}

function tokensOf(slot: Slot, map: Token["map"], state: StateCore): Token[] {
  if ("code" in slot) {
    return [Object.assign(new state.Token("fence", "code", 0), { info: slot.info, content: slot.code, map })];
  }
  const tokens: Token[] = [];
  state.md.block.parse(slot.markdown, state.md, state.env, tokens);
  for (const token of tokens) token.map &&= map && [map[0], map[0] + 1];
  return tokens;
}

/** Raw HTML and indented code swallow the lines below them, so slots are looked for inside those. */
function fillSlots(state: StateCore): void {
  const { slots } = state.env as Partial<Composition>;
  if (!slots?.length || state.inlineMode) return;
  state.tokens = state.tokens.flatMap((token) => {
    if (!/^(html|code)_block$/.test(token.type) || !SLOT.test(token.content)) return [token];
    return token.content.split(SLOT).flatMap((piece, i) => {
      if (i % 2) return slots[Number(piece)] ? tokensOf(slots[Number(piece)], token.map, state) : [];
      const rest = Object.assign(new state.Token(token.type, token.tag, 0), {
        content: piece.replace(/(^|\n)[ \t]+$/, "$1"),
        map: token.map,
      });
      return piece.trim() ? [rest] : [];
    });
  });
}

export function slots(md: MarkdownIt): void {
  md.block.ruler.before("table", "slot", slotLine, INTERRUPTS);
  md.core.ruler.after("block", "slots", fillSlots);
}
