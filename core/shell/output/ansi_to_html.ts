/** Converts styled terminal text to HTML. */
import { escapeHtml } from "../../base/text/escape.ts";
import { mapLineChunks } from "../../base/text/chunks.ts";
import { colorCss } from "./terminal_colors_to_css.ts";
import { PLAIN, type Style, StyleTracker } from "./text_style.ts";
import { runsOf } from "./styled_text.ts";

const EFFECTS: Record<string, string> = {
  1: "bold",
  2: "dim",
  3: "italic",
  4: "underline",
  8: "hidden",
  9: "strike",
};
const SAFE_LINK = /^(?:https?:\/\/|mailto:)/i;

const WIDE = String
  .raw`\p{Emoji_Presentation}(?:\p{Emoji_Modifier}|\ufe0f|\u200d.)*|[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}]`;

/**
 * Gives wide characters a width of two cells, as a terminal does. With the font's own widths, columns would not line
 * up.
 */
function withCellWidths(html: string): string {
  return html.replace(new RegExp(`(?:${WIDE})+`, "gu"), (run) => {
    const cells = 2 * run.match(new RegExp(`\\p{RI}{2}|${WIDE}`, "gu"))!.length;
    return `<span class="lp-wide" style="width:${cells}ch">${run}</span>`;
  });
}

function tagsOf({ fg, bg, effects, link }: Style): [string, string] {
  const classes = [...effects].flatMap((code) => code in EFFECTS ? [`lp-${EFFECTS[code]}`] : []);
  const css = colorCss(fg, bg, effects.includes("7"));
  const attributes = (classes.length ? ` class="${classes.join(" ")}"` : "") + (css && ` style="${css}"`);
  const [open, close] = attributes ? [`<span${attributes}>`, "</span>"] : ["", ""];
  if (!link || !SAFE_LINK.test(link)) return [open, close];
  const href = escapeHtml(
    link.replace(/[\s{}`*[\]\\]/g, (char) => encodeURIComponent(char).replace("*", "%2A")),
  );
  return [`<a href="${href}" rel="nofollow noopener">${open}`, `${close}</a>`];
}

/**
 * Converts styled text to HTML for the inside of a `<pre>`.
 *
 * @param escapeText Escapes plain text for the place where the HTML is used.
 */
export function styledToHtml(styled: string, escapeText: (text: string) => string = escapeHtml): string {
  const hasColumns = styled.includes("\n") && /[^\0-\u10ff]/.test(styled);
  const escape = hasColumns ? (text: string): string => withCellWidths(escapeText(text)) : escapeText;
  if (!styled.includes("\x1b")) return escape(styled);
  const tracker = new StyleTracker();
  const tags = new Map<Style, [string, string]>([[PLAIN, ["", ""]]]);
  const lineToHtml = (line: string): string =>
    runsOf(line, tracker).map(({ text, style }) => {
      let pair = tags.get(style);
      if (!pair) tags.set(style, pair = tagsOf(style));
      return pair[0] + escape(text) + pair[1];
    }).join("");
  const newline = escape("\n");
  return mapLineChunks(styled, (lines) => lines.split("\n").map(lineToHtml).join(newline), newline);
}
