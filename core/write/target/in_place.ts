/** What `lp update` would change in a page's own file. */
import { dirname, join, parse, relative } from "../../base/files/posix_path.ts";
import { InputError } from "../../base/problem.ts";
import { encodeSegment, escapeRegExp } from "../../base/text/escape.ts";
import { relativeUrl } from "../../base/text/urls.ts";
import type { Block } from "../../model/block.ts";
import type { EvaluatedPage, Outcome } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { Listing } from "../../model/part.ts";
import type { PageFile } from "../render/page.ts";
import { resolveFileUrls } from "../render/urls.ts";
import { type Edit, fenceEdits, inPrefix, linesOfText, withEdits } from "./edits.ts";
import { type RegionChange, regionChange, regionContent } from "./regions.ts";

/** One thing to say yes or no to. */
export interface Change {
  /** The line of its block or command. */
  line: number;
  edits: Edit[];
  /** For a transcript: its code block, and the lines that are new in it. */
  listing?: { of: Listing; added: string[] };
  /** The line of a region that shows something else than the output. */
  wrongRegion?: number;
  /** A line that it deletes from a region, and that may be the author's. */
  prose?: number;
  /** Whether it only adds a fence's language, or empty lines between statements. `--check` asks for neither. */
  isOptional?: boolean;
  /** The exit code of the command whose output it writes. */
  exit?: number | null;
}

export interface Picture {
  file: PageFile;
  /** The line of its block. */
  line: number;
  /** Whether a file in its place is known to be an older picture: the page names it, or lp made up the name. */
  isNamed: boolean;
}

export interface Changes {
  changes: Change[];
  /** The files that regions show, by absolute path. */
  pictures: Map<string, Picture>;
}

/** @throws {InputError} When the block is not in the file as it ran. */
function transcriptChanges(
  { block, result, verdicts = [] }: Outcome,
  own: Block | undefined,
  lines: readonly string[],
): Change[] {
  return verdicts.flatMap(({ claim, mended, statement }): Change[] => {
    if (!mended) return [];
    const { listing } = own ?? {};
    if (!listing || listing.body.join("\n") !== block.listing!.body.join("\n")) {
      throw new InputError(
        "Not updated: this output is wrong, but comes from a snippet or a replacement. Correct it there",
        claim.line,
      );
    }
    const last = listing.body.length - 1;
    if (last >= 0 && !lines[listing.start + last].trimEnd().endsWith(listing.body[last].trim())) {
      throw new InputError('Not updated: put the comment\'s "-->" on a line of its own', claim.line);
    }
    const start = listing.start + claim.start;
    const prefix = listing.prefix.replace(/>$/, "> ") + claim.indent;
    // To cram, an empty line without the indent is prose.
    const written = (line: string): string =>
      block.transcript?.notation === "cram" ? prefix + line : inPrefix(line, prefix);
    const edit = {
      start,
      end: start + claim.lines.length,
      lines: mended.map((line) => typeof line === "number" ? start + line : written(line)),
    };
    const exits = block.transcript
      ? [result?.statements?.[statement].exit]
      : result?.statements?.map(({ exit }) => exit);
    const added = mended.filter((line) => typeof line === "string");
    return [{ line: claim.line, edits: [edit], listing: { of: listing, added }, exit: exits?.find(Boolean) }];
  });
}

/**
 * @param written The page as its file has it, without snippets and replacements.
 * @throws {InputError} When something that is wrong cannot be changed there.
 */
export async function changesOf(evaluated: EvaluatedPage, written: Page): Promise<Changes> {
  const { page, outcomes } = evaluated;
  if (!written.parts.length && written.errors.length) {
    throw new InputError(written.errors[0].message, written.errors[0].line);
  }
  const parts = new Map(
    written.parts.flatMap((part) => part.kind === "block" ? [[part.start + 1, part]] : []),
  );
  const blocks = new Map(written.blocks.map((block) => [block.line, block]));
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
  const result: Changes = { changes: [], pictures: new Map() };
  for (const outcome of outcomes) {
    const { line, params } = outcome.block;
    for (const change of transcriptChanges(outcome, blocks.get(line), written.lines)) {
      result.changes.push(change);
    }
    const { cast } = outcome.picture ?? {};
    if (cast) result.pictures.set(join(dirname(page.file), cast.name), { file: cast, line, isNamed: true });
    const [part, content] = [parts.get(line), regionContent(outcome)];
    if (!part || content === undefined) continue;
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
        isNamed,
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
        edits,
        wrongRegion: wrongAt === undefined ? undefined : wrongAt + 1,
        isOptional,
        prose: proseAt && proseAt + 1,
      });
    }
  }
  return result;
}

/** A file's text with these changes. Output that holds a fence gets a longer one around it. */
export function withChanges(text: string, changes: readonly Change[]): string {
  const lines = linesOfText(text);
  const listings = Map.groupBy(changes.flatMap(({ listing }) => listing ?? []), ({ of }) => of);
  const fences = [...listings].flatMap(([listing, all]) =>
    fenceEdits(listing, all.flatMap(({ added }) => added), lines)
  );
  return withEdits(text, [...changes.flatMap(({ edits }) => edits), ...fences]);
}

/** What runs on a page. No update may change that. */
export function commandsOf({ blocks, errors }: Page): string {
  return JSON.stringify([errors.length, blocks.map(({ mode, body, shown }) => [mode, body, !!shown])]);
}
