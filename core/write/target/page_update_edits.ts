/** Works out what `lp update` would change in a page, as edits of its file. */
import { inlineEdits } from "./update_inline_expected_output.ts";
import { dirname, join, parse, relative } from "../../base/files/posix_path.ts";
import { InputError } from "../../base/problem.ts";
import { encodeSegment, escapeRegExp } from "../../base/text/escape.ts";
import { applyEdits, splitLines, type TextEdit } from "../../base/range.ts";
import { relativeUrl } from "../../base/text/urls.ts";
import type { Block } from "../../model/block.ts";
import type { EvaluatedPage, Outcome } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { Listing } from "../../model/page_parts.ts";
import { isOpenerInside } from "../../read/formats/markdown/unclosed_fences.ts";
import type { PageFile } from "../render/page.ts";
import { resolveFileUrls } from "../render/file_urls.ts";
import { fenceEdits, inPrefix, textEditsOf } from "./line_edits_to_text_edits.ts";
import { type RegionChange, regionChange, regionContent } from "./update_region.ts";

/** One change that the author can accept or refuse. */
export interface PageChange {
  /** The line of its block or command. */
  line: number;
  edits: TextEdit[];
  /**
   * Set for a correction of expected output: the lines of the page that hold that output, and the lines that are added.
   */
  listing?: { of: Listing; added: string[] };
  /** The line of a region that shows something other than the output. */
  wrongRegion?: number;
  /** A line that the change deletes from a region, and that may be the author's own text. */
  prose?: number;
  /** Whether it only adds a fence's language, or empty lines between statements. `--check` asks for neither. */
  isOptional?: boolean;
  /** The exit code of the command whose output the change writes. */
  exit?: number | null;
}

/** A file that a region links to. */
export interface LinkedFile {
  file: PageFile;
  /** The line of its block. */
  line: number;
  /** Whether lp may replace an existing file of that name, because the page gives the name or lp generated it. */
  mayReplace: boolean;
}

export interface PageChanges {
  changes: PageChange[];
  /** The files that regions link to, by their absolute path. */
  pictures: Map<string, LinkedFile>;
}

/**
 * Whether a line opens a fence as long as the listing's own. That suggests that the listing's closing line is missing.
 */
const opensFence = (line: string, { marker }: Listing): boolean => !!marker && isOpenerInside(line, marker);

/**
 * Returns the changes that correct a block's expected output.
 *
 * @param own The same block before snippets and replacements were applied to its page.
 * @throws {InputError} When the expected output cannot be changed in the page.
 */
function corrections(
  { block, result, verdicts = [] }: Outcome,
  own: Block | undefined,
  written: Page,
): PageChange[] {
  return verdicts.flatMap(({ expectedOutput: { line }, correction, statement }): PageChange[] => {
    if (!correction) return [];
    const { listing } = own ?? {};
    if (!listing || listing.body.join("\n") !== block.listing!.body.join("\n")) {
      throw new InputError(
        "Not updated: this output is wrong, but comes from a snippet or a replacement. Correct it there",
        line,
      );
    }
    const expected = own!.transcript?.examples[statement] ?? own!.shown!;
    if (expected.lines.some((text, i) => opensFence(text, listing) && !correction.includes(i))) {
      throw new InputError(
        `Not updated: this output holds the start of another code block. Close this one first`,
        line,
      );
    }
    if (expected.lineRanges) {
      const lines = correction.map((each) => typeof each === "number" ? expected.lines[each] : each);
      const escape = (text: string): string => written.format.escape?.(text, listing) ?? text;
      const edits = inlineEdits(expected, lines, listing.prefix.replace(/>$/, "> "), written.lines, escape);
      return [{ line, edits, listing: { of: listing, added: lines.slice(1) } }];
    }
    const start = listing.start + expected.start;
    const prefix = listing.prefix.replace(/>$/, "> ") + expected.indent;
    const inPage = (text: string): string => {
      const escaped = written.format.escape?.(text, listing) ?? text;
      return listing.indentsBlanks ? prefix + escaped : inPrefix(escaped, prefix);
    };
    const lines = correction.map((each) => typeof each === "number" ? start + each : inPage(each));
    const end = start + expected.lines.length;
    // A delimiter, such as the closing quotes of a docstring, can only follow the last line of a listing without a
    // fence.
    const isLast = !listing.marker && end === listing.start + listing.body.length;
    const edits = textEditsOf({ start, end, lines }, written.lines, isLast ? expected.range?.end : undefined);
    const exits = block.transcript
      ? [result?.statements?.[statement].exit]
      : result?.statements?.map(({ exit }) => exit);
    const added = correction.filter((each) => typeof each === "string");
    return [{ line, edits, listing: { of: listing, added }, exit: exits?.find(Boolean) }];
  });
}

/**
 * @param written The page as its file has it, without snippets and replacements.
 * @throws {InputError} When something that is wrong cannot be changed there.
 */
export async function changesOf(evaluated: EvaluatedPage, written: Page): Promise<PageChanges> {
  const { page, outcomes } = evaluated;
  if (!written.parts.length && written.errors.length) {
    throw new InputError(written.errors[0].message, written.errors[0].line);
  }
  const parts = new Map(
    written.parts.flatMap((part) => part.kind === "block" ? [[part.start + 1, part]] : []),
  );
  // Several blocks can start on one line, and a block that runs more than once has the same listing each time.
  const blocks = Map.groupBy(written.blocks, ({ line }) => line);
  const corrected = new Set<string>();
  const files = {
    page,
    files: new Map(
      outcomes.flatMap((
        { result, picture: { image } = {} },
      ): [string, PageFile][] => [
        ...Object.entries(result?.files ?? {}),
        ...image ? [[image.name, image] as [string, PageFile]] : [],
      ]),
    ),
  };
  const result: PageChanges = { changes: [], pictures: new Map() };
  for (const outcome of outcomes) {
    const { line, params } = outcome.block;
    const own = blocks.get(line)?.shift();
    const place = JSON.stringify([own?.listing?.start, (own?.transcript?.examples[0] ?? own?.shown)?.range]);
    for (const change of corrected.has(place) ? [] : corrections(outcome, own, written)) {
      corrected.add(place);
      result.changes.push(change);
    }
    const { cast } = outcome.picture ?? {};
    if (cast) {
      result.pictures.set(join(dirname(page.file), cast.name), { file: cast, line, mayReplace: true });
    }
    const [part, content] = [parts.get(line), regionContent(outcome)];
    if (!part || content === undefined || !written.format.isMarkdown) continue;
    const resolved = resolveFileUrls(content, files, ({ path, file }) => {
      const { name, base } = parse(path);
      const [header, ...below] = written.lines.slice(part.start, part.regionEnd);
      const isLinked = below.join("\n").includes(encodeSegment(base));
      const isNamed = outcome.picture?.image
        ? isLinked || outcome.picture.image.isNamed
        : isLinked || /[\da-f]{12}/.test(name) ||
          [header, ...part.fence?.body ?? []].some((text) =>
            new RegExp(`[="'/]${escapeRegExp(name.replace(/_\d+$/, ""))}\\b`).test(text)
          );
      result.pictures.set(join(dirname(page.file), relative(dirname(page.docsPath), path)), {
        file,
        line,
        mayReplace: isNamed,
      });
      return relativeUrl(page.docsPath, path);
    });
    const isMarkdown = outcome.result?.formatted !== undefined || !!outcome.picture?.image;
    const changeTo = (content: string): Promise<RegionChange> =>
      regionChange(written, part, content, lenientParam(params, "match"), isMarkdown);
    const change = await changeTo(resolved);
    const dense = regionContent(outcome, false)!;
    const lacksOnlyBlanks = change.wrongAt !== undefined && dense !== content &&
      (await changeTo(dense)).wrongAt === undefined;
    const { edits, wrongAt, proseAt, isOptional }: RegionChange = lacksOnlyBlanks
      ? { edits: change.edits, isOptional: true }
      : change;
    if (edits.length) {
      result.changes.push({
        line,
        edits: edits.flatMap((edit) => textEditsOf(edit, written.lines)),
        wrongRegion: wrongAt === undefined ? undefined : wrongAt + 1,
        isOptional,
        prose: proseAt && proseAt + 1,
      });
    }
  }
  return result;
}

/** All edits for these changes. If new output contains a fence, the fence around that output is made longer. */
export function editsOf(changes: readonly PageChange[], lines: readonly string[]): TextEdit[] {
  const listings = Map.groupBy(changes.flatMap(({ listing }) => listing ?? []), ({ of }) => of);
  const fences = [...listings].flatMap(([listing, all]) =>
    fenceEdits(listing, all.flatMap(({ added }) => added), lines)
  );
  return [...changes.flatMap(({ edits }) => edits), ...fences];
}

/** Applies changes to a file's text. */
export function withChanges(text: string, changes: readonly PageChange[]): string {
  return applyEdits(text, editsOf(changes, splitLines(text)));
}

/** Returns a string that identifies all the code that a page runs. An update must not change it. */
export function commandsOf({ blocks, errors }: Page): string {
  return JSON.stringify([errors.length, blocks.map(({ mode, body, shown }) => [mode, body, !!shown])]);
}
