/** Marks examples in a page's text, and changes no other byte. */
import { builtInMode } from "../../model/built_in_modes.ts";
import { isMdxFile } from "../../model/file_names.ts";
import type { Block } from "../../model/block.ts";
import { type Edit, linesOfText, withEdits } from "../../write/target/edits.ts";

export interface Mark {
  /** An unmarked transcript of the page as it is written. */
  block: Block;
  needsTerminal: boolean;
}

function editFor(
  { block: { part, mode }, needsTerminal }: Mark,
  lines: readonly string[],
  isMdx: boolean,
): Edit {
  const { start, lead, prefix, fence } = part;
  const tty = needsTerminal ? " tty" : "";
  const { info, marker } = fence!;
  // A comment cannot go above a fence that shares its line with a list marker.
  if (marker && (/^[\w+-]+$/.test(info) || (lead !== prefix && !info))) {
    const lang = info ? "" : builtInMode(mode)?.transcriptStyle?.language ?? "console";
    return { start, end: start + 1, lines: [`${lines[start].trimEnd()}${lang} lp${tty}`] };
  }
  const words = `lp${tty && ":" + tty}`;
  return {
    start,
    end: start + 1,
    lines: [prefix + (isMdx ? `{/* ${words} */}` : `<!-- ${words} -->`), start],
  };
}

export function withMarks(text: string, marks: readonly Mark[], file: string): string {
  const lines = linesOfText(text);
  return withEdits(text, marks.map((mark) => editFor(mark, lines, isMdxFile(file))));
}
