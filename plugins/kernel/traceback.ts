/** Gives an IPython traceback the page's lines, in place of those of its cells. */
import { plainText } from "../../core/contract/mod.ts";

/** Where a cell's first line is. */
export interface CellLocation {
  path: string;
  line: number;
}

const CELL_HEADING = /^(\s*)(?:Cell|Input) In ?\[(\d+)\](?:, line (\d+))?/;
const GUTTER = /^(-*> | +)(\d+)(?= |$)/;

/**
 * @param places By the kernel's number for each cell.
 * @returns Also the innermost line of the cell with the number `own`.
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
