/** Scans a text file as doctest does: every `>>>` starts an example, and all other text is prose. */
import type { Document, SourceLines } from "../../../model/scanned_document.ts";
import type { ScanOptions } from "../../../model/format.ts";
import { expectingSilence } from "../../blocks/doctest_options.ts";
import { findBlocks } from "../../blocks/find_blocks.ts";
import type { Item } from "../../blocks/page_structure_types.ts";
import { isBlank } from "../rst/indented_text.ts";
import { addMarkedCode } from "../rst/add_marked_python_blocks.ts";
import { doctestRuns, structureOf } from "../rst/page_structure_for_block_finder.ts";

/** By convention such a file is reStructuredText, so a line for lp is written as a comment of that format. */
const COMMENT = /^([ \t]*)\.\. +(lp:(?:page\b.*| .*)?)$/;

export async function scanDoctestText(source: SourceLines, options: ScanOptions): Promise<Document> {
  const { lines } = source;
  const runs = new Map(doctestRuns(lines, 0, lines.length).map((run) => [run.start, run]));
  const items: Item[] = [];
  for (let start = 0; start < lines.length; start = Math.max(start + 1, items.at(-1)?.end ?? 0)) {
    const [, lead, text] = COMMENT.exec(lines[start]) ?? [];
    const span = { start, end: start + 1 };
    if (runs.has(start)) addMarkedCode(items, [runs.get(start)!], "doctest");
    else if (text) items.push({ kind: "comment", ...span, lead, prefix: lead, text: [text] });
    else if (!isBlank(lines[start])) items.push({ kind: "text", ...span });
  }
  const document = await findBlocks(structureOf(items), source, options);
  return { ...document, blocks: document.blocks.map(expectingSilence) };
}
