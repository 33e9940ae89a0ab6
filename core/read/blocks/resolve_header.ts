import { InputError } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import type { Document, SourceLines } from "../../model/page.ts";
import { misspellings, overlay, sessionOf } from "../../model/parameters.ts";
import type { BlockPart } from "../../model/part.ts";
import { listOf, type Params } from "../../model/value.ts";
import { parseParams, strayWordsIn } from "../header/parse_header.ts";
import { splitParts } from "../formats/markdown/split_parts.ts";

export interface ScanOptions {
  /** Parameters from the config, the environment and flags. */
  defaults: Params;
  /** The values of `dir_repo` and `dir_project`. */
  presets: Record<string, string>;
  /** Whether there is a mode of this name, for hidden blocks. Default: there is only `bash`. */
  hasMode?(name: string): boolean;
  /** Whether comments are spelled as in MDX too. Default: false. */
  isMdx?: boolean;
}

const UNEXPANDED = { dir_repo: "dir_repo", dir_project: "dir_project" };

function bodyOf(part: BlockPart, params: Params): { body: string; linesAbove: number } {
  const real = part.fence?.body.join("\n") ?? "";
  if (params.body === undefined || params.body === "") return { body: real, linesAbove: 0 };
  const given = typeof params.body === "string" ? params.body : JSON.stringify(params.body);
  return { body: real ? `${given}\n${real}` : given, linesAbove: given.split("\n").length };
}

/** On `lp:page`, "skip those below" is said of the blocks that inherit it. */
function asPageDefaults({ skip_below, ...params }: Params): Params {
  if (params.mode === "page") delete params.mode;
  return skip_below === undefined ? params : { ...params, skip_this: skip_below };
}

/** What blocks inherit at one place of a page. */
export interface Inherited {
  params: Params;
  written: Params;
}

/** Runs `action`, and makes a mistake that it finds an error of the page, by default at the line with this index. */
export function attempt(result: Document, { lineOf }: SourceLines, index: number, action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    result.errors.push({ line: lineOf(error.line ? error.line - 1 : index), message: error.message });
  }
}

/** Reads headers from the top of a page down, and keeps what `lp:page` says. */
export class HeaderReader {
  inherited: Inherited;

  /** @param result Gets the blocks, and what there is to say about them. */
  constructor(readonly result: Document, readonly source: SourceLines, readonly options: ScanOptions) {
    this.inherited = { params: options.defaults, written: {} };
  }

  /** Undefined for `lp:page`, and for a header with an error. */
  read(part: BlockPart): Block | undefined {
    let block: Block | undefined;
    attempt(this.result, this.source, part.start, () => block = this.#blockOf(part));
    if (block) this.result.blocks.push(block);
    return block;
  }

  #blockOf(part: BlockPart): Block | undefined {
    const { result, inherited, source: { lineOf } } = this;
    const line = lineOf(part.start);
    const own = parseParams(part.parameters, this.options.presets);
    const ownWritten = part.parameters.includes("dir_") ? parseParams(part.parameters, UNEXPANDED) : own;
    for (const message of misspellings(own)) result.warnings.push({ line, message });
    for (const message of strayWordsIn(part.parameters, own)) result.notes.push({ line, message });
    for (const path of listOf(own.after)) result.after.push({ line, path: String(path) });

    const isEmpty = !part.fence?.body.some((text) => text.trim());
    if ((part.mode ?? own.mode ?? (isEmpty && part.lang)) === "page") {
      if (!isEmpty) throw new InputError("lp:page takes no body. Put its parameters in the header");
      this.inherited = {
        params: overlay(inherited.params, asPageDefaults(own)),
        written: overlay(inherited.written, asPageDefaults(ownWritten)),
      };
      return undefined;
    }
    const params = overlay(inherited.params, own);
    const session = sessionOf(params);
    if (params.new_session === true && !session) throw new InputError('"new_session" needs a value: a name');
    const { body, linesAbove } = bodyOf(part, params);
    return {
      part,
      line,
      bodyLine: (part.bodyStart === undefined ? line + 1 : lineOf(part.bodyStart)) - linesAbove,
      mode: part.mode ?? (params.mode as string || "bash"),
      lang: (own.lang ?? (part.lang || params.lang) ?? "") as string,
      body,
      session,
      params,
      inheritedParams: inherited.params,
      pageParams: overlay(inherited.written, ownWritten),
      headerParams: own,
    };
  }
}

export const emptyScan = (): Document => ({
  parts: [],
  blocks: [],
  after: [],
  errors: [],
  warnings: [],
  notes: [],
});

/** A page with its parts, and no blocks yet. */
export function cutPage(source: SourceLines, { isMdx }: ScanOptions): Document {
  const result = emptyScan();
  attempt(result, source, 0, () => {
    result.parts = splitParts(
      source.lines,
      (index, message) => result.warnings.push({ line: source.lineOf(index), message }),
      isMdx,
    );
  });
  return result;
}

/** Finds the blocks that have a header of their own, and resolves their parameters. */
export function scan(source: SourceLines, options: ScanOptions): Document {
  const result = cutPage(source, options);
  const reader = new HeaderReader(result, source, options);
  for (const part of result.parts) if (part.kind === "block") reader.read(part);
  return result;
}
