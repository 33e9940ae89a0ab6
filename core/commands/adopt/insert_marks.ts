/** Marks examples in a page's text, and changes no other byte. */
import { splitLines } from "../../base/range.ts";
import type { Block } from "../../model/block.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import type { Page } from "../../model/page.ts";
import { lenientParam } from "../../model/parameters.ts";
import { formatOf } from "../../read/formats/table.ts";
import { type LineEdit, withEdits } from "../../write/target/line_edits.ts";

export interface ExampleMark {
  /** An unmarked transcript of the page as it is written. */
  block: Block;
  needsTerminal: boolean;
}

const commentFor = (file: string, text: string): string => formatOf(file)!.comment!(text);

function editFor(
  { part, mode }: Block,
  parameters: string[],
  lines: readonly string[],
  file: string,
): LineEdit {
  const { start, lead, prefix, fence } = part;
  const { info, marker } = fence!;
  // A comment cannot go above a fence that shares its line with a list marker.
  if (marker && (/^[\w+-]+$/.test(info) || (lead !== prefix && !info))) {
    const lang = info ? "" : builtInMode(mode)?.transcriptStyle?.language ?? "console";
    return { start, end: start + 1, lines: [[lines[start].trimEnd() + lang, "lp", ...parameters].join(" ")] };
  }
  const header = parameters.length ? `lp: ${parameters.join(" ")}` : "lp";
  return { start, end: start + 1, lines: [prefix + commentFor(file, header), start] };
}

/** Whether `sandbox` can go on the whole page: it has no blocks of its own, and says nothing about the sandbox yet. */
export function takesPageLine({ blocks }: Page): boolean {
  return blocks.every(({ part, pageParams }) => part.markedBy === "nothing" && !("sandbox" in pageParams));
}

/** The line that sandboxes a whole page. */
export const pageLineFor = (file: string): string => commentFor(file, "lp:page sandbox");

/** Puts that line at the top of a page, below its front matter. */
function withPageLine(text: string, { file, parts: [first] }: Page): string {
  const lines = splitLines(text);
  // lp itself reads only YAML, but Hugo and Zola put TOML between two lines of "+++".
  const tomlEnd = lines[0] === "+++" ? lines.indexOf("+++", 1) + 1 : 0;
  const start = first?.kind === "front-matter" ? first.end : tomlEnd;
  const added = [...start ? [""] : [], pageLineFor(file), ...lines[start].trim() ? [""] : []];
  return withEdits(text, [{ start, end: start + 1, lines: [...added, start] }]);
}

/**
 * Gives a page's text with these marks. Each marked example is sandboxed, by a line for the page or by its own mark.
 *
 * @param page The page that the text stands for, with its unmarked transcripts as blocks.
 */
export function withMarks(text: string, marks: readonly ExampleMark[], page: Page): string {
  const lines = splitLines(text);
  const hasPageLine = takesPageLine(page);
  const edits = marks.map(({ block, needsTerminal }) => {
    const isCovered = hasPageLine || lenientParam(block.pageParams, "sandbox");
    return editFor(
      block,
      [...isCovered ? [] : ["sandbox"], ...needsTerminal ? ["tty"] : []],
      lines,
      page.file,
    );
  });
  const marked = withEdits(text, edits);
  return hasPageLine ? withPageLine(marked, page) : marked;
}
