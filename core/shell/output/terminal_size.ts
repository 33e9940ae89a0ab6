import type { Params } from "../../model/value.ts";

/** The size of a terminal, in cells. */
export interface Size {
  cols: number;
  rows: number;
}

export const DEFAULT_SIZE: Size = { cols: 120, rows: 40 };

/** No picture is higher, unless its block asks for that. */
export const MAX_ROWS = 100;

/** The terminal size that these parameters ask for. */
export function sizeOf(params: Params): Size {
  return {
    cols: params.cols as number ?? DEFAULT_SIZE.cols,
    rows: params.rows as number ?? DEFAULT_SIZE.rows,
  };
}
