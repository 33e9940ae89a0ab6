/** Rewrites an IPython traceback so that it names the page's lines instead of the lines of cells. */
import { plainText } from "../../core/contract/mod.ts";

/** Where a cell's first line is. */
export interface CellLocation {
  path: string;
  line: number;
}

const CELL_HEADING = /^(\s*)(?:Cell|Input) In ?\[(\d+)\](?:, line (\d+))?/;
const GUTTER = /^(-*> | +)(\d+)(?= |$)/;

/**
 * @param places The location of each cell, by execution count.
 * @returns The new traceback, and its innermost line that lies in the cell whose execution count is `own`.
 */
export function withPageLines(
  traceback: string,
  places: ReadonlyMap<number, CellLocation>,
  own: number | null,
): { text: string; line?: number } {
  let place: CellLocation | undefined;
  let errorLine: number | undefined;
  const lines = plainText(traceback).split("\n").filter((text) => !/^-{20,}$/.test(text)).map((text) => {
    const [frame, indent, cell, number] = CELL_HEADING.exec(text) ?? [];
    if (frame) place = places.get(Number(cell));
    else if (!GUTTER.test(text)) place = undefined;
    if (!place) return text;
    const shifted = (number: string): number => Number(number) + place!.line - 1;
    if (!frame) return text.replace(GUTTER, (_, arrow, number) => arrow + shifted(number));
    if (number && Number(cell) === own) errorLine = shifted(number);
    return `${indent}File ${place.path}${number ? `:${shifted(number)}` : ""}${text.slice(frame.length)}`;
  });
  return { text: lines.join("\n").trim(), line: errorLine };
}
