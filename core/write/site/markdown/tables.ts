import type { MarkdownIt } from "markdown-it";
import { CODE_SPAN } from "../../../base/text/code_spans.ts";

const isRule = (line = ""): boolean => line.includes("|") && line.includes("-") && !/[^-|:>\s]/.test(line);

/** Rewrites the table rows that CommonMark would read differently from Python-Markdown. */
export function respellTables(lines: readonly string[]): string[] {
  let inTable = false;
  return lines.map((line, i) => {
    inTable = line.includes("|") && (inTable || isRule(lines[i + 1]));
    if (!inTable) return line;
    // Below a table's header, `- | -` is not a list item. Inside a code span, a pipe does not end the cell.
    const row = line.replace(/^(\s*)-(?= +\|[-|: ]+$)/, "$1--");
    return row.replace(CODE_SPAN, (code) => code.replace(/(?<!\\)\|/g, "\\|"));
  });
}

/** Puts each table into a box that scrolls where the page is too narrow. */
export function tables({ renderer }: MarkdownIt): void {
  renderer.rules.table_open = (tokens, i, options) =>
    `<div class="lp-table" tabindex="0">${renderer.renderToken(tokens, i, options)}`;
  renderer.rules.table_close = () => "</table></div>\n";
}
