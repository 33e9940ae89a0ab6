/** Scans a markdown page, or one in a dialect of markdown. */
import { type Document, emptyDocument, type SourceLines } from "../../../model/scanned_document.ts";
import type { ScanOptions } from "../../../model/format.ts";
import type { BlockPart, Fence, Listing, Margin, Part } from "../../../model/page_parts.ts";
import { findBlocks } from "../../blocks/find_blocks.ts";
import { errorOf } from "../../blocks/input_error_to_diagnostic.ts";
import { lintMarkdown } from "./warn_about_ignored_marks.ts";
import { MystFences } from "./myst_code_fences.ts";
import { regionEnd } from "./output_regions.ts";
import { splitParts } from "./split_parts.ts";
import { itemsOf } from "./comments_and_headings.ts";
import { withUnclosedFences } from "./unclosed_fences.ts";

export interface MarkdownDialect {
  /** Whether the dialect has JSX comments, and therefore no indented code. */
  hasJsx: boolean;
}

/** A line that includes a snippet. lp expands it in any code block. */
const SNIPPET = String.raw`^[ \t>]*;*-+8<-+`;
const COMMENT_END = String.raw`-->|\*/\}`;
/** Matches the markup that the scanner would act on even inside indented code, which has no fence to protect it. */
const MARKUP = "```|~~~|`lp:|<!--";

function listingOf(
  { body, prefix, marker, skippedLines }: Fence,
  start: number,
  isInComment: boolean,
): Listing {
  const isIndented = !marker && !isInComment;
  const reserved = [SNIPPET, isInComment && COMMENT_END, isIndented && MARKUP].filter(Boolean).join("|");
  return { start, body, prefix, marker, reserved, skippedLines, dropsOuterBlanks: isIndented };
}

function marginAround({ lead, prefix, marker }: Fence): Margin {
  const outdented = (margin: string): string => marker ? margin : margin.replace(/(?: {0,3}\t| {4})$/, "");
  return { lead: outdented(lead), prefix: outdented(prefix) };
}

/** The parts of a page, with the blocks in place of the prose and the code that they cover. */
function withBlockParts(parts: readonly Part[], blocks: readonly BlockPart[]): Part[] {
  const merged: Part[] = [];
  let [next, covered] = [0, 0];
  for (const part of parts) {
    for (; blocks[next]?.start < part.end; next++) {
      const start = Math.max(covered, part.start);
      if (start < blocks[next].start) merged.push({ kind: "prose", start, end: blocks[next].start });
      merged.push(blocks[next]);
      covered = blocks[next].regionEnd;
    }
    if (part.start >= covered) merged.push(part);
    else if (part.end > covered) merged.push({ kind: "prose", start: covered, end: part.end });
  }
  return merged;
}

export async function scanMarkdown(
  source: SourceLines,
  options: ScanOptions,
  { hasJsx }: MarkdownDialect,
): Promise<Document> {
  const { lines, lineOf } = source;
  const warnings: Document["warnings"] = [];
  const warn = (index: number, message: string): void => void warnings.push({ line: lineOf(index), message });
  let parts: Part[];
  try {
    parts = withUnclosedFences(splitParts(lines, warn, hasJsx), lines);
  } catch (error) {
    return { ...emptyDocument(), errors: [errorOf(error, source, 0)], warnings };
  }
  const items = itemsOf(lines, parts, hasJsx);
  const myst = new MystFences();
  const structure = {
    items: items.map((item) => myst.asCode(item)),
    marginAround,
    listingOf,
    regionEnd: (index: number) => regionEnd(lines, index),
  };
  const found = await findBlocks(structure, source, options);
  const allParts = withBlockParts(parts, found.parts);
  lintMarkdown({ lines, parts: allParts, items, hasJsx, hasMode: options.hasMode }, warn);
  return myst.complete({ ...found, parts: allParts, warnings: [...found.warnings, ...warnings] }, source);
}
