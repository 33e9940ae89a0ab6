/**
 * Replaces each block and fence with a one-line placeholder before the markdown parser sees the page, and fills the
 * placeholders in afterwards. The parser therefore agrees with lp's scanner about where the fences are, and a result
 * stays in its container at any indentation.
 */
import type { MarkdownIt, StateBlock, StateCore, Token } from "markdown-it";
import type { Margin } from "../../../model/page_parts.ts";
import { splitMargin } from "../../../read/formats/markdown/fences.ts";
import type { RenderedPage } from "../../render/page.ts";
import { respellTables } from "./tables.ts";
import { firstCharAt, INTERRUPTS, textAt } from "./parser_helpers.ts";

/** A result's markdown, or code to show. */
type BlockPlaceholder = { markdown: string } | { info: string; code: string };

/** A page with placeholders, ready for the parser. */
export interface ParserInput {
  text: string;
  placeholders: BlockPlaceholder[];
  /** For each line of `text`, the line in the author's file. */
  lines: number[];
}

export const PLACEHOLDER = /\ufdd0(\d+)\ufdd1/;

/** Python-Markdown takes a fence right under a list item's text as part of the item, however little it is indented. */
function itemPrefix(above: readonly string[], { lead, prefix }: Margin): string | undefined {
  for (let i = above.length - 1; lead === prefix && i >= 0 && i > above.length - 20; i--) {
    const margin = splitMargin(above[i]);
    if (!margin.rest.trim() || PLACEHOLDER.test(above[i])) return undefined;
    if (margin.lead !== margin.prefix) {
      return margin.prefix.startsWith(prefix) && margin.lead.search(/[^ \t>]/) <= prefix.length
        ? margin.prefix
        : undefined;
    }
  }
}

export function parserInputOf({ page, results, md }: RenderedPage): ParserInput {
  const text: string[] = [];
  const input: ParserInput = { text: "", placeholders: [], lines: [] };
  const add = (line: string, index: number): void => {
    text.push(line);
    input.lines.push(page.lineOf(index));
  };
  const addPlaceholder = (placeholder: BlockPlaceholder, margin: Margin, index: number): void => {
    const lead = itemPrefix(text, margin) ?? margin.lead;
    // A deeply indented line would otherwise continue the paragraph above it.
    if (lead === margin.prefix && /( {4}|\t)$/.test(lead) && text.at(-1)?.trim()) add(lead.trimEnd(), index);
    add(`${lead}\ufdd0${input.placeholders.push(placeholder) - 1}\ufdd1`, index);
  };
  for (const part of page.parts) {
    if (part.kind === "block") addPlaceholder({ markdown: results.get(part) ?? "" }, part, part.start);
    else if (part.kind === "code") {
      const code = part.fence.body.map((line) => line + "\n").join("");
      addPlaceholder({ info: part.fence.info, code }, part.fence, part.start);
    } else if (part.kind === "prose") {
      respellTables(page.lines.slice(part.start, part.end)).forEach((line, i) => add(line, part.start + i));
    }
  }
  if (md) {
    add("", page.lines.length - 1);
    addPlaceholder({ markdown: md }, { lead: "", prefix: "" }, page.lines.length - 1);
  }
  return { ...input, text: text.join("\n") };
}

function placeholderLine(state: StateBlock, line: number, _: number, silent: boolean): boolean {
  if (firstCharAt(state, line) !== "\ufdd0" || !PLACEHOLDER.test(textAt(state, line))) return false;
  if (silent) return true;
  Object.assign(state.push("html_block", "", 0), { content: textAt(state, line), map: [line, line + 1] });
  state.line = line + 1;
  return true;
}

function tokensOf(placeholder: BlockPlaceholder, map: Token["map"], state: StateCore): Token[] {
  if ("code" in placeholder) {
    return [
      Object.assign(new state.Token("fence", "code", 0), {
        info: placeholder.info,
        content: placeholder.code,
        map,
      }),
    ];
  }
  const tokens: Token[] = [];
  state.md.block.parse(placeholder.markdown, state.md, state.env, tokens);
  for (const token of tokens) token.map &&= map && [map[0], map[0] + 1];
  return tokens;
}

/**
 * Replaces each placeholder with its tokens. Raw HTML and indented code include the lines below them, so placeholders
 * can be inside those tokens too.
 */
function fillPlaceholders(state: StateCore): void {
  const { placeholders } = state.env as Partial<ParserInput>;
  if (!placeholders?.length || state.inlineMode) return;
  state.tokens = state.tokens.flatMap((token) => {
    if (!/^(html|code)_block$/.test(token.type) || !PLACEHOLDER.test(token.content)) return [token];
    return token.content.split(PLACEHOLDER).flatMap((piece, i) => {
      if (i % 2) {
        return placeholders[Number(piece)] ? tokensOf(placeholders[Number(piece)], token.map, state) : [];
      }
      const rest = Object.assign(new state.Token(token.type, token.tag, 0), {
        content: piece.replace(/(^|\n)[ \t]+$/, "$1"),
        map: token.map,
      });
      return piece.trim() ? [rest] : [];
    });
  });
}

export function placeholders(md: MarkdownIt): void {
  md.block.ruler.before("table", "placeholder", placeholderLine, INTERRUPTS);
  md.core.ruler.after("block", "placeholders", fillPlaceholders);
}
