import css from "./row.css" with { type: "text" };
import type { ColumnSettings } from "./settings.ts";

/**
 * The width to assume for a column whose `max_width` is not a fixed length, when computing the screen width that the
 * row needs.
 */
const READABLE_WIDTH = "400px";

function timesCount(width: string, count: number): string {
  const [, number, unit] = /^([\d.]+)(px|r?em|ch|ex|pt|pc|cm|mm|in)$/i.exec(width) ?? [];
  return unit ? Number(number) * count + unit : timesCount(READABLE_WIDTH, count);
}

/** The HTML of a row of columns, with its style. */
export function rowOf(columns: readonly string[], settings: ColumnSettings): string {
  const { max_width = "1000px", padding = "0", margin = "2%", custom_style } = settings;
  const inside = columns.map((html) => `<div class="lp-column">${html}</div>`).join("\n");
  if (custom_style) return `<div class="lp-row">\n${inside}\n</div>`;
  const needed = settings.min_total_width ?? timesCount(max_width, columns.length);
  const sizes =
    `--lp-column-max-width: ${max_width}; --lp-column-padding: ${padding}; --lp-column-margin: ${margin}`;
  const style = `<style media="(min-width: ${needed})">\n${css}</style>`;
  return `${style}\n<div class="lp-row" style="${sizes}">\n${inside}\n</div>`;
}
