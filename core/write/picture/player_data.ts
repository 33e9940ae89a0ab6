/** Converts a timeline to the data that `player.js` plays. */
import type { Player } from "../../model/picture.ts";
import { PALETTES } from "../../shell/output/terminal_colors_to_css.ts";
import { styledToHtml } from "../../shell/output/ansi_to_html.ts";
import { rgb } from "../../shell/output/text_style.ts";
import type { Timeline } from "./timeline.ts";
import style from "./player.css" with { type: "text" };
import script from "./player.js" with { type: "text" };
import type { Row } from "./cell_rows.ts";
import type { PictureOptions } from "./svg.ts";

/**
 * Returns the CSS for a player's colours. The site's terminals are always dark, but a player follows the
 * `color-scheme` that its `theme` sets.
 */
function themeCss(): string {
  const { light, dark } = PALETTES;
  const pairs = [
    ["terminal-bg", light.bg, dark.bg],
    ["terminal-fg", light.fg, dark.fg],
    ["terminal-prompt", light.muted, dark.muted],
    ...dark.text.map((color, i) => [`ansi-${i}`, light.text[i], color] as const),
  ] as const;
  const declarations = pairs.map(([name, a, b]) => `--lp-${name}:light-dark(${rgb(a)},${rgb(b)})`);
  return `.lp-replay[data-scheme]{${declarations.join(";")}}\n`;
}

export function playerOf({ timedFrames, rows: height }: Timeline, { title, theme }: PictureOptions): Player {
  const indexes = new Map<Row, number>();
  const indexOf = (row: Row): number => indexes.get(row) ?? indexes.set(row, indexes.size).size - 1;
  const listed = timedFrames.map(({ rows, ms, typing }) => ({ rows: rows.map(indexOf), ms, typing }));
  // `styledToHtml` only fits wide characters to their cells in text with a line feed, so one is added.
  const rows = Array.from(indexes.keys(), ({ styled }) => styledToHtml(`${styled}\n`).trimEnd());
  return {
    film: new TextEncoder().encode(JSON.stringify({ height, rows, timedFrames: listed })).toBase64(),
    still: timedFrames.at(-1)!.rows.map(({ styled }) => styled).join("\n"),
    hasBoxes: rows.some((row) => /[\u2500-\u259f]/.test(row)),
    title,
    theme,
    script,
    style: style + themeCss(),
  };
}
