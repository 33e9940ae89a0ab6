/** Scans a page for every kind of block: also those that a comment marks or hides, and unmarked transcripts. */
import { isMdxFile } from "../../model/file_names.ts";
import { InputError } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import type { Document, Page, SourceLines } from "../../model/page.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { BlockPart, Margin, Part } from "../../model/part.ts";
import type { Params } from "../../model/value.ts";
import { attempt, cutPage, HeaderReader, type ScanOptions } from "./resolve_header.ts";
import { languageOf } from "../formats/markdown/fences.ts";
import { regionEnd } from "../formats/markdown/split_parts.ts";
import { badPattern } from "../syntaxes/common/split_examples.ts";
import { type Code, type Comment, type Item, itemsOf } from "../formats/markdown/structure.ts";
import { markOf } from "./directives.ts";
import {
  hasOnlyRootPrompts,
  mayHoldTranscript,
  promptOf,
  startsWithAngle,
} from "../syntaxes/shell/prompts.ts";
import { markReadStatuses, OWN_OUTPUT, readTranscript, share, showIn } from "./attach_expected.ts";

const NO_NEXT =
  "shown=next finds no code block below this one. It may follow prose, but no heading and no other block";

/** Code as a block, with the comment that marks it, if one does. */
function partOf({ fence, start, end }: Code, comment?: Comment, parameters = ""): BlockPart {
  const lang = languageOf(fence.info);
  const { lead, prefix } = comment ?? (fence.marker ? fence : outerMargin(fence));
  return {
    kind: "block",
    start: comment?.start ?? start,
    end,
    regionEnd: end,
    lead,
    prefix,
    fence,
    header: `${lang || "text"} lp ${parameters}`.trimEnd(),
    lang,
    parameters,
    bodyStart: fence.marker ? start + 1 : start,
    markedBy: comment ? "comment" : "nothing",
  };
}

/** The margin of the container that indented code is in. */
function outerMargin({ lead, prefix }: Margin): Margin {
  const outdented = (margin: string): string => margin.replace(/(?: {0,3}\t| {4})$/, "");
  return { lead: outdented(lead), prefix: outdented(prefix) };
}

/** A page's parts, with these blocks in place of the prose and the code that they cover. */
function withBlocks(parts: readonly Part[], added: readonly BlockPart[]): Part[] {
  const merged: Part[] = [];
  let [next, covered] = [0, 0];
  for (const part of parts) {
    for (; added[next]?.start < part.end; next++) {
      const start = Math.max(covered, part.start);
      if (start < added[next].start) merged.push({ kind: "prose", start, end: added[next].start });
      merged.push(added[next]);
      covered = added[next].regionEnd;
    }
    if (part.start >= covered) merged.push(part);
    else if (part.end > covered) merged.push({ kind: "prose", start: covered, end: part.end });
  }
  return merged;
}

class PageScanner {
  readonly result: Document;
  readonly #items: Item[];
  readonly #headers: HeaderReader;
  readonly #added: BlockPart[] = [];
  /** The block with `shown=next` whose output is yet to come. */
  #waiting?: Block;
  /** The index of the first line that no block or region has taken. */
  #free = 0;

  constructor(readonly source: SourceLines, readonly options: ScanOptions) {
    this.result = cutPage(source, options);
    this.#items = itemsOf(source.lines, this.result.parts, options.isMdx ?? false);
    this.#headers = new HeaderReader(this.result, source, options);
  }

  scan(): Document {
    const { result } = this;
    for (const [i, item] of this.#items.entries()) {
      if (item.start >= this.#free) attempt(result, this.source, item.start, () => this.#take(item, i));
    }
    this.#stopWaiting();
    markReadStatuses(result.blocks);
    return { ...result, parts: withBlocks(result.parts, this.#added) };
  }

  #take(item: Item, index: number): void {
    if (item.kind === "heading") this.#stopWaiting();
    else if (item.kind === "block") this.#read(item);
    else if (item.kind === "comment") this.#takeComment(item, index);
    else if (item.kind === "code") this.#takeCode(item);
  }

  #takeComment(comment: Comment, index: number): void {
    const { lines, lineOf } = this.source;
    if (comment.text.join().trim() === "lp:output") {
      // A region that has lost its block holds output all the same.
      const end = this.#items.findIndex((item, i) =>
        i > index && item.kind === "comment" && /^lp\b/.test(item.text.join().trim())
      );
      this.#free = lines[this.#items[end]?.start]?.includes(" lp:end ")
        ? this.#items[end].end
        : this.#items[index + 1]?.end ?? 0;
      return;
    }
    const mark = markOf(comment, this.options.hasMode ?? ((name) => name === "bash"));
    if (mark?.kind === "near-miss") {
      this.result.notes.push({ line: lineOf(comment.start), message: mark.message });
    }
    if (mark?.kind === "block") this.#add(mark.part);
    if (mark?.kind !== "marker") return;
    const code = this.#items[index + 1];
    if (code?.kind === "block" && code.fence) {
      throw new InputError("The block below this comment has a header of its own. Keep one of the two");
    }
    if (code?.kind !== "code") {
      throw new InputError("This comment marks nothing: expected a code block right below it");
    }
    if (!code.fence.closed) {
      throw new InputError(`The block is never closed: expected ${code.fence.marker}`, code.start + 1);
    }
    this.#add({ ...partOf(code, comment, mark.parameters), regionEnd: regionEnd(lines, code.end) });
  }

  #takeCode(code: Code): void {
    const [block, { fence }, { params }] = [this.#waiting, code, this.#headers.inherited];
    if (!fence.closed) return;
    if (block) {
      this.#waiting = undefined;
      attempt(this.result, this.source, block.part.start, () => showIn(code, block));
      const fault = badPattern(
        fence.body,
        (i) => this.source.lineOf((block.listing?.start ?? code.start) + i),
      );
      if (fault) this.result.errors.push(fault);
    } else if (lenientParam(params, "transcripts") && isUnmarkedTranscript(code, params)) {
      // A mode that the page names for its own blocks is not meant for these.
      this.#add({ ...partOf(code), mode: "bash", regionEnd: regionEnd(this.source.lines, code.end) });
    }
  }

  #stopWaiting(): void {
    const block = this.#waiting;
    this.#waiting = undefined;
    if (block) this.result.errors.push({ line: block.line, message: NO_NEXT });
  }

  #add(part: BlockPart): void {
    this.#added.push(part);
    this.#free = part.regionEnd;
    this.#read(part);
  }

  #read(part: BlockPart): void {
    const { result } = this;
    const block = this.#headers.read(part);
    if (!block) return;
    const { line, params, headerParams: own, mode } = block;
    const isHidden = part.markedBy === "hiding";
    if (!isHidden) this.#stopWaiting();
    const isTranscript = readTranscript(block, this.source, this.options.presets);
    const showsNext = !!lenientParam(isTranscript || isHidden ? own : params, "shown");
    if (isTranscript && showsNext) throw new InputError(OWN_OUTPUT);
    if (isTranscript || isHidden || showsNext) share(block);
    if (showsNext) {
      this.#stopWaiting();
      this.#waiting = block;
    }
    // An unmarked transcript fails alone when its turn comes, so that the others on its page are still checked.
    const { fault } = block.transcript ?? {};
    if (fault && part.markedBy !== "nothing" && !params.skip_this && params.eval !== "never") {
      result.errors.push(fault);
    }
    const message = !isTranscript && mode === "bash" && !("transcript" in params) && mistakenPrompt(block);
    if (message) result.notes.push({ line, message });
  }
}

/** A note for a block that seems to have a prompt which counts only where it is named. */
function mistakenPrompt({ lang, body }: Block): string | undefined {
  const lines = body.split("\n");
  const [sign, meaning] = startsWithAngle(lines)
    ? [">", "redirect"]
    : hasOnlyRootPrompts(lang, lines)
    ? ["#", "comment"]
    : [];
  return sign &&
    `bash takes the "${sign} " at the start of this block for a ${meaning}. If it is a prompt, add: transcript prompt='${sign}'`;
}

function isUnmarkedTranscript({ fence }: Code, params: Params): boolean {
  return mayHoldTranscript(fence.info) && promptOf(fence.body, params) !== undefined;
}

export function scanWithTranscripts(source: SourceLines, options: ScanOptions): Document {
  return new PageScanner(source, options).scan();
}

/** How many transcripts `transcripts` would take from a page that has no blocks. */
export function countUnmarked({ lines, lineOf, file }: Page): number {
  const options = { defaults: { transcripts: true }, presets: {}, isMdx: isMdxFile(file) };
  return scanWithTranscripts({ lines, lineOf }, options).blocks.length;
}
