/** Writes a table as HTML, as markdown and as plain text. No form lets a cell's text be read as markup. */
import { escapeHtml, escapeMarkdown } from "../../core/contract/mod.ts";
import type { DataColumn, DataTable } from "./table.ts";

/** Inside a tab or an admonition, Python-Markdown reads inline markup even in raw HTML, and Vue reads braces. */
const inHtml = (text: string): string =>
  escapeHtml(text).replace(/[\n\t\\`*_{[]/g, (char) => `&#${char.charCodeAt(0)};`);

function classOf({ numeric, className }: DataColumn): string {
  const names = `${numeric ? "lp-number" : ""} ${className}`.trim();
  return names && ` class="${inHtml(names)}"`;
}

function headerOf(column: DataColumn): string {
  const { title, orderable, searchable, numeric, width } = column;
  const sort = orderable ? ` data-sort="${numeric ? "number" : "text"}"` : "";
  const more = `${searchable ? " data-search" : ""}${width && ` style="width: ${width}"`}`;
  return `<th scope="col"${classOf(column)}${sort}${more}>${inHtml(title)}</th>`;
}

/** A complete table. The script only adds its controls. */
export function asHtml({ columns, rows }: DataTable): string {
  const classes = columns.map(classOf);
  return [
    '<div class="lp-data-table"><div class="lp-data-rows" tabindex="0"><table>',
    `<thead><tr>${columns.map(headerOf).join("")}</tr></thead><tbody>`,
    ...rows.map((row) =>
      `<tr>${row.map((cell, i) => `<td${classes[i]}>${inHtml(cell)}</td>`).join("")}</tr>`
    ),
    "</tbody></table></div></div>",
  ].join("\n");
}

export function asMarkdown({ columns, rows }: DataTable): string {
  const line = (cells: string[]): string => `| ${cells.join(" | ")} |`;
  const escaped = (cell: string): string => cell.split("\n").map(escapeMarkdown).join("<br>");
  return [
    line(columns.map(({ title }) => escaped(title))),
    line(columns.map(({ numeric }) => numeric ? "--:" : "---")),
    ...rows.map((row) => line(row.map(escaped))),
  ].join("\n");
}

/** A line per row, unpadded, so that an assertion on one row does not depend on the others. */
export function asText({ columns, rows }: DataTable): string {
  return [columns.map(({ title }) => title), ...rows]
    .map((row) => row.join(" | ").replaceAll("\n", " ").trimEnd()).join("\n");
}
