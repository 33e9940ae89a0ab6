/** Gives a block the output that its page expects: as a transcript, or as the code block below it. */
import { extname } from "../../base/files/posix_path.ts";
import { InputError } from "../../base/problem.ts";
import { type Block, namesBodyFile } from "../../model/block.ts";
import { DEFAULT_MODE } from "../../model/built_in_modes.ts";
import type { SourceLines } from "../../model/scanned_document.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { Listing } from "../../model/page_parts.ts";
import type { BodyLocation, CodeText, SyntaxContext } from "../../model/syntax.ts";
import { rangeOfLines, withKnownMatch } from "../syntaxes/common/split_examples.ts";
import { SYNTAXES, syntaxOf } from "../syntaxes/table.ts";
import { readWithPlaceholders } from "./disguise_placeholders.ts";

export const HAS_OWN_OUTPUT = "A transcript holds its own output, so it cannot have shown=next";

/** Returns the functions that map a place in a block's body to a place in the page. */
export function locationOf(
  listing: Listing,
  source: SourceLines,
  presets: BodyLocation["presets"],
): BodyLocation {
  const lineOf = (index: number): number => source.lineOf(listing.start + index);
  const positionOf = ([index, offset]: [number, number]) => {
    // A line of the body is the end of a line of the page. Only the last one may be followed by a delimiter.
    const [whole, inner] = [source.lines[listing.start + index] ?? "", listing.body[index] ?? ""];
    // Where spaces stand for a part of a tab, only the end of the body's line is found in the page.
    const at = whole.includes(inner) ? whole.lastIndexOf(inner) : whole.length - inner.length;
    return { line: lineOf(index), column: Math.max(0, at + offset) + 1 };
  };
  return { lineOf, presets, rangeOf: (start, end) => ({ start: positionOf(start), end: positionOf(end) }) };
}

export function codeOf({ body, lang, params, part, mode, bodyFile }: Block): CodeText {
  const isMarked = part.markedBy !== "nothing";
  // An unmarked block has the default mode until its syntax is known.
  const isModeNamed = mode !== DEFAULT_MODE || (isMarked && !!(part.mode ?? params.mode));
  const ending = extname(bodyFile?.file ?? "").slice(1);
  return {
    lines: body.split("\n"),
    lang: lang || ending,
    params,
    isMarked,
    mode: isModeNamed ? mode.split("|")[0] : undefined,
  };
}

/** Makes the block share its page's shell, unless it names a session or its header sets `isolate`. */
export function sharingPage(block: Block): Block {
  if (block.headerParams.isolate) return block;
  const { isolate: _, ...params } = block.params;
  return { ...block, params, sharesPage: !block.session };
}

/**
 * Attaches a transcript to the block if a syntax recognizes its body. Otherwise it returns the block unchanged.
 *
 * @param listing The lines of the page that hold the body, if it is in the page.
 * @throws {InputError} When the header says that the block is a transcript, and it is not.
 */
export async function withTranscript(
  block: Block,
  listing: Listing | undefined,
  source: SourceLines,
  context: SyntaxContext,
): Promise<Block> {
  const { bodyFile, line, bodyLine } = block;
  const { presets } = context;
  if (!bodyFile && namesBodyFile(block)) return block;
  const code = codeOf(block);
  const [mode, ...pipedInto] = block.mode.split("|");
  const syntax = syntaxOf(code, mode === DEFAULT_MODE ? undefined : mode);
  if (!syntax) {
    if (!lenientParam(block.headerParams, "transcript") || !SYNTAXES.some((each) => each.mode === mode)) {
      return block;
    }
    throw new InputError(
      `The block is no transcript: its first line has no prompt. Name its own with prompt='…'`,
    );
  }
  const location: BodyLocation = listing ? locationOf(listing, source, presets) : {
    lineOf: (index) => bodyFile ? bodyFile.line + index : Math.max(line, bodyLine + index),
    rangeOf: () => undefined,
    presets,
  };
  const reader = await syntax.reader();
  const read = await readWithPlaceholders(code, (code) => reader.read(code, location, context));
  if (!read) return block;
  if (pipedInto.length) throw new InputError("A transcript cannot be piped into another mode");
  withKnownMatch(block.params);
  return sharingPage({
    ...block,
    transcript: { notation: syntax.name, traits: syntax.traits, ...read },
    listing,
    mode: syntax.mode,
    body: read.examples.map(({ cmd }) => cmd).join("\n"),
  });
}

/**
 * Attaches a code block to the block as its expected output, for `shown=next`.
 *
 * @throws {InputError} For a `match` that lp does not know.
 */
export function withShownOutput(block: Block, listing: Listing, source: SourceLines): Block {
  withKnownMatch(block.params);
  const line = block.part.fence ? Math.max(block.line, block.bodyLine) : block.line;
  const range = rangeOfLines(listing.body, 0, listing.body.length, locationOf(listing, source, {}));
  return { ...block, listing, shown: { line, start: 0, lines: listing.body, indent: "", range } };
}
