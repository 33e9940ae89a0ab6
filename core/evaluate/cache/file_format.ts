/** Reads and writes the text of a cache file, `page.md.lp.json`. `docs/reference/cache.md` describes the format. */
import { isObservation } from "../../model/statement_value_snapshots.ts";
import { type Diagnostic, InputError } from "../../base/problem.ts";
import { isLongText, lineChunks } from "../../base/text/chunks.ts";
import type { MaskedResult } from "../../model/result.ts";
import { isDict } from "../../model/value.ts";

export const VERSION = 1;

/** A block's cached result, and what it was made from. */
export interface CacheEntry {
  mode: string;
  /** Content hashes of the files that `deps` matched. */
  deps?: Record<string, string>;
  /** Content hashes of `src`, of declared files and of the plugin's source. Null for a file that was missing. */
  inputs?: Record<string, string | null>;
  /** A hash of the blocks that ran before it in its session. */
  history?: string;
  /** Set if the transcript typed answers to a program. It is a hash of the transcript's expected lines. */
  dialog?: string;
  /** For a block with `vary`, `values` or a bound sample: a hash of these, and of where its samples come from. */
  samples?: string;
  /** Set if the entry comes from a cache of docutools, which does not record `history`. */
  inherited?: true;
  /** Why the block must run at every build: it asked for that, or it has a post-page hook. */
  rerun?: "nocache" | "hook";
  /** The warnings of its run. Their lines count from the block's header, which is line 0. */
  warnings?: Diagnostic[];
  notes?: Diagnostic[];
  /** The result. It is missing if the mode asked for `nocache`. */
  result?: MaskedResult;
}

/** The state of a page when it last passed. `on_page_change` compares the page with it. */
export interface Baseline {
  /** The keys of the page's blocks when it last passed. Empty while a changed page has passed only in part. */
  layout?: readonly string[];
  /** The keys of the blocks that were skipped or came from the cache when the page last passed after a change. */
  behind?: readonly string[];
}

export interface CacheContent extends Baseline {
  entries: Map<string, CacheEntry>;
}

/** These are stored as lists of lines, so that a diff shows the lines that changed. */
const MULTILINE = new Set(["cmd", "output", "fill", "text", "formatted", "gfm", "body"]);

/** Gives the text of a cache file in pieces, since an output may be long. The result can be iterated more than once. */
export function serialize({ layout, behind, entries }: CacheContent): Iterable<string> {
  const content = { version: VERSION, layout, behind, blocks: Object.fromEntries(entries) };
  const [standIn, long] = [crypto.randomUUID(), [] as string[]];
  const asLines = (key: string, value: unknown): unknown => {
    if (!MULTILINE.has(key) || typeof value !== "string" || !value.includes("\n")) return value;
    if (!isLongText(value)) return value.split("\n");
    long.push(value);
    return [standIn];
  };
  const around = JSON.stringify(content, asLines, 2).split(`"${standIn}"`);
  return {
    *[Symbol.iterator](): Generator<string> {
      for (const [i, text] of long.entries()) {
        yield around[i];
        const comma = "," + around[i].slice(around[i].lastIndexOf("\n"));
        yield* lineChunks(text).map((lines, n) =>
          (n ? comma : "") + lines.split("\n").map((line) => JSON.stringify(line)).join(comma)
        );
      }
      yield* [around.at(-1)!, "\n"];
    },
  };
}

function damaged(why: string): never {
  throw new InputError(
    `is damaged (${why}). Restore it from version control, or delete it to run the page anew`,
  );
}

/** Joins the lines of one object's multi-line fields, in place. */
function joinLines(record: unknown): void {
  if (!isDict(record)) damaged("an object is missing");
  for (const key of MULTILINE) {
    const value = record[key];
    if (Array.isArray(value)) record[key] = value.join("\n");
    else if (value !== undefined && typeof value !== "string" && !(key === "formatted" && value === true)) {
      damaged(`"${key}" is no text`);
    }
  }
}

const isTexts = (list: unknown): list is string[] =>
  Array.isArray(list) && list.every((item) => typeof item === "string");

const isDiagnostics = (list: unknown): boolean =>
  Array.isArray(list) &&
  list.every((item) => Number.isInteger(item?.line) && typeof item.message === "string");

function keysIn(list: unknown): string[] | undefined {
  return list === undefined || isTexts(list) ? list : damaged("a list of keys has the wrong shape");
}

/**
 * Checks the shape of a result that was read as JSON, and joins its lists of lines in place.
 *
 * @throws {InputError} When the shape is wrong.
 */
export function checkStoredResult(result: unknown): void {
  joinLines(result);
  const { statements = [], files = {}, assets = {}, pageAssets = {} } = result as MaskedResult;
  if (!Array.isArray(statements) || !isDict(files) || !isDict(pageAssets)) {
    damaged("a result has the wrong shape");
  }
  for (const record of [...statements, ...Object.values(files)]) joinLines(record);
  if (statements.some(({ cmd, output }) => cmd === undefined || output === undefined)) {
    damaged("a statement is incomplete");
  }
  if (statements.some(({ alternatives = [] }) => !isTexts(alternatives))) damaged("an output is no text");
  if (statements.some(({ observed }) => observed !== undefined && !isObservation(observed))) {
    damaged("an observed value has the wrong shape");
  }
  for (const { frames = [], screen = "full" } of statements) {
    if (!Array.isArray(frames) || !["full", "inline"].includes(screen)) {
      damaged("a screen has the wrong shape");
    }
    frames.forEach(joinLines);
    if (frames.some(({ text }) => text === undefined)) damaged("a frame has no text");
  }
  if (Object.values(files).some((file) => typeof ("text" in file ? file.text : file.base64) !== "string")) {
    damaged("a file has no content");
  }
  if (
    ![assets, ...Object.values(pageAssets)].every((lists) =>
      isDict(lists) && Object.values(lists).every(isTexts)
    )
  ) {
    damaged("an asset is no text");
  }
}

/**
 * Parses the text of a cache file.
 *
 * @throws {InputError} When it is damaged or too new. The caller puts the file's name before the message.
 */
export function parse(text: string): CacheContent {
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    const hasConflict = /^(<{7}|={7}|>{7})/m.test(text);
    damaged(hasConflict ? "it has merge-conflict markers; keep one side of each" : "it is not valid JSON");
  }
  if (!isDict(content) || typeof content.version !== "number") damaged("it has no version");
  if (content.version > VERSION) {
    throw new InputError(
      `has format version ${content.version}, and this lp reads up to ${VERSION}. ` +
        "Upgrade lp, or delete the file to run the page anew",
    );
  }
  const { blocks, layout, behind } = content;
  if (!isDict(blocks)) damaged('it has no "blocks"');
  for (const entry of Object.values(blocks)) {
    if (!isDict(entry) || (!entry.result && !entry.rerun)) damaged("an entry has no result");
    if (entry.result) checkStoredResult(entry.result);
    if (![entry.warnings ?? [], entry.notes ?? []].every(isDiagnostics)) {
      damaged("a warning has the wrong shape");
    }
  }
  return {
    layout: keysIn(layout),
    behind: keysIn(behind),
    entries: new Map(Object.entries(blocks as unknown as Record<string, CacheEntry>)),
  };
}
