/** Resolves the parameters of blocks, from the top of a page down. */
import { InputError } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import { DEFAULT_MODE } from "../../model/built_in_modes.ts";
import type { Document, SourceLines } from "../../model/scanned_document.ts";
import type { ScanOptions } from "../../model/format.ts";
import { misspellings, overlay, sessionOf, withTutorialDefaults } from "../../model/parameters.ts";
import type { BlockPart } from "../../model/page_parts.ts";
import { listOf, type Params } from "../../model/value.ts";
import { parseParams, strayWordsIn } from "../header/parse_header.ts";

const UNEXPANDED = { dir_repo: "dir_repo", dir_project: "dir_project" };

/** A block's body is the text of `body=`, followed by the lines of its fence. */
function bodyOf(part: BlockPart, params: Params): { body: string; linesAbove: number } {
  const fenced = part.fence?.body.join("\n") ?? "";
  if (params.body === undefined || params.body === "") return { body: fenced, linesAbove: 0 };
  const given = typeof params.body === "string" ? params.body : JSON.stringify(params.body);
  return { body: fenced ? `${given}\n${fenced}` : given, linesAbove: given.split("\n").length };
}

/** The parameters that blocks inherit from `lp:page`. Its `skip_below` becomes their `skip_this`. */
function inheritedFrom({ skip_below, ...params }: Params): Params {
  if (params.mode === "page") delete params.mode;
  return skip_below === undefined ? params : { ...params, skip_this: skip_below };
}

/** Turns parts into blocks. It remembers each `lp:page` line, whose parameters the blocks below it inherit. */
export class HeaderResolver {
  /** What a block inherits at the current place, from the project and from the page. */
  params: Params;
  #pageParams: Params = {};

  /** @param document Receives the warnings and notes about headers, and the pages that `after=` names. */
  constructor(readonly document: Document, readonly source: SourceLines, readonly options: ScanOptions) {
    this.params = options.defaults;
  }

  /**
   * Gives the block of a part, or undefined for `lp:page`.
   *
   * @throws {InputError} When the header has a mistake.
   */
  resolve(part: BlockPart): Block | undefined {
    const { lineOf } = this.source;
    const line = lineOf(part.start);
    const headerParams = parseParams(part.parameters, this.options.presets);
    const unexpanded = part.parameters.includes("dir_")
      ? parseParams(part.parameters, UNEXPANDED)
      : headerParams;
    this.#check(part, headerParams);

    const isEmpty = !part.fence?.body.some((text) => text.trim());
    if ((part.mode ?? headerParams.mode ?? (isEmpty && part.lang)) === "page") {
      if (!isEmpty) throw new InputError("lp:page takes no body. Put its parameters in the header");
      this.params = overlay(this.params, inheritedFrom(headerParams));
      this.#pageParams = overlay(this.#pageParams, inheritedFrom(unexpanded));
      return undefined;
    }
    const params = withTutorialDefaults(overlay(this.params, headerParams));
    const session = sessionOf(params);
    if (params.new_session === true && !session) throw new InputError('"new_session" needs a value: a name');
    const { body, linesAbove } = bodyOf(part, params);
    return {
      part,
      line,
      bodyLine: (part.bodyStart === undefined ? line + 1 : lineOf(part.bodyStart)) - linesAbove,
      mode: part.mode ?? (params.mode as string || DEFAULT_MODE),
      lang: (headerParams.lang ?? (part.lang || params.lang) ?? "") as string,
      body,
      session,
      params,
      inheritedParams: this.params,
      pageParams: overlay(this.#pageParams, unexpanded),
      headerParams,
    };
  }

  #check(part: BlockPart, headerParams: Params): void {
    const { warnings, notes, after } = this.document;
    const line = this.source.lineOf(part.start);
    for (const message of misspellings(headerParams)) warnings.push({ line, message });
    for (const message of strayWordsIn(part.parameters, headerParams)) notes.push({ line, message });
    for (const path of listOf(headerParams.after)) after.push({ line, path: String(path) });
  }
}
