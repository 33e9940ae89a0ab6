/** Describes a reStructuredText page to `findBlocks`. */
import type { CodePart, Fence, Listing } from "../../../model/page_parts.ts";
import type { Item, PageStructure } from "../../blocks/page_structure_types.ts";
import { codeIn, indentOf, isBlank } from "./indented_text.ts";

/** docutils ends a line at each of these characters, so the text behind one would lose its indent. */
const LINE_BREAKS = String.raw`[\v\f\x1c-\x1e\x85\u2028\u2029]`;

export function listingOf({ body, prefix }: Fence, start: number): Listing {
  return {
    start,
    body,
    prefix,
    marker: "",
    reserved: LINE_BREAKS,
    dropsOuterBlanks: true,
    dropsCommonIndent: true,
  };
}

export const structureOf = (items: readonly Item[]): PageStructure => ({
  items,
  listingOf,
  marginAround: ({ lead, prefix }) => ({ lead, prefix }),
  regionEnd: (index) => index,
});

/** The examples that doctest finds from `start` up to `end`. Each run starts at a prompt, and ends at an empty line. */
export function doctestRuns(lines: readonly string[], start: number, end: number): CodePart[] {
  const runs: CodePart[] = [];
  for (let i = start; i < end; i++) {
    if (!/^[ \t]*>>>\s+\S/.test(lines[i])) continue;
    const [first, column] = [i, indentOf(lines[i])];
    while (i + 1 < end && !isBlank(lines[i + 1]) && indentOf(lines[i + 1]) >= column) i++;
    runs.push(codeIn(lines, { start: first, end: i + 1 }, column, "pycon"));
  }
  return runs;
}
