import { BlockFailure, listOf } from "../../core/contract/mod.ts";

/** Page numbers count from 0. Without `last`, the range goes to the document's end. */
export interface PageRange {
  first: number;
  last?: number;
}

/** Reads `pages`: `2`, `0-3`, `2-`, `all`, or several of these in a list or between commas. */
export function rangesOf(pages: unknown): PageRange[] {
  return listOf(pages).join().split(",").map((part) => {
    if (part.trim() === "all") return { first: 0 };
    const [, first, dash, end] = /^\s*(\d{1,6})\s*(-)?\s*((?<=-\s*)\d{1,6})?\s*$/.exec(part) ?? [];
    const last = dash ? end : first;
    if (!first || Number(last) < Number(first)) {
      throw new BlockFailure(
        `Cannot use pages=${JSON.stringify(pages)}: expected a page from 0, a range such as 0-3, or "all"`,
      );
    }
    return { first: Number(first), last: last === undefined ? undefined : Number(last) };
  });
}
