/**
 * Helpers for the code that changes a page's text before it is scanned: snippets, includes, macros and replacements.
 */
import { InputError } from "../../../base/problem.ts";
import type { Document } from "../../../model/scanned_document.ts";
import type { Draft } from "../../../model/page.ts";
import { withSafeMarkers } from "../../../base/text/escape.ts";
import type { Fence, Part } from "../../../model/page_parts.ts";
import { splitMargin } from "./fences.ts";
import { splitParts } from "./split_parts.ts";

/** A line of a draft, with the number of its line in the author's file. */
export interface DraftLine {
  text: string;
  number: number;
}

export function linesOf({ lines, lineOf }: Draft): DraftLine[] {
  return lines.map((text, i) => ({ text, number: lineOf(i) }));
}

export function withLines(draft: Draft, lines: readonly DraftLine[]): Draft {
  const numbers = lines.map(({ number }) => number);
  return {
    ...draft,
    lines: lines.map(({ text }) => text),
    lineOf: (i) => numbers[Math.min(i, numbers.length - 1)] ?? 1,
  };
}

/** The parts of these lines, or undefined if a block is never closed. The later scan reports that error. */
export function partsOf(lines: readonly DraftLine[]): Part[] | undefined {
  try {
    return splitParts(lines.map(({ text }) => text));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** The lines of a part. For a block, they include the region that `lp update` wrote below it. */
export function linesIn(part: Part, lines: readonly DraftLine[]): DraftLine[] {
  return lines.slice(part.start, part.kind === "block" ? part.regionEnd : part.end);
}

/** The prefix that puts a further line at the column where `before` ends, inside the same block quotes. */
export function alignment(before: string): string {
  const { prefix, rest } = splitMargin(before.slice(before.lastIndexOf("\n") + 1));
  return prefix + rest.replace(/[^\t]/gu, " ");
}

/** Finds the blocks of a draft as its page will have them, transcripts included. */
export type Scanner = (draft: Draft) => Promise<Document>;

/** For each line, whether it belongs to a block: as its header, its body or the output that the page shows. */
export function blockLinesOf({ parts, blocks }: Document, count: number): Uint8Array {
  const isTaken = new Uint8Array(count);
  for (const part of parts) if (part.kind === "block") isTaken.fill(1, part.start, part.regionEnd);
  for (const { listing } of blocks) {
    if (listing) isTaken.fill(1, listing.start, listing.start + listing.body.length);
  }
  return isTaken;
}

/** Makes the markers of a fence longer, if text that was included in it could otherwise end it. */
export function refenced(lines: readonly DraftLine[], fence: Fence): DraftLine[] {
  if (!fence.closed || !fence.marker) return [...lines];
  const texts = withSafeMarkers(lines.map(({ text }) => text), fence);
  return lines.map(({ number }, i) => ({ text: texts[i], number }));
}
