/**
 * Finds the blocks among the items of a page. This serves every format that has comments and code blocks.
 *
 * A code block runs if it has a header of its own, if a comment above it marks it, or if the parameter `transcripts`
 * takes it. A comment can also hold a hidden block. A block with `shown=next` takes the next code block as its output.
 * In a tutorial, `classify_tutorial_step.ts` sees every code block, and a step's output needs no `shown=next`.
 */
import { type Diagnostic, InputError } from "../../base/problem.ts";
import { type Block, neverRuns, runsInBackground } from "../../model/block.ts";
import { builtInMode, DEFAULT_MODE } from "../../model/built_in_modes.ts";
import {
  type Document,
  emptyDocument,
  type InertCode,
  type SourceLines,
} from "../../model/scanned_document.ts";
import type { CodeSurroundings, ScanOptions } from "../../model/format.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { BlockPart, CodePart, Fence } from "../../model/page_parts.ts";
import type { Params } from "../../model/value.ts";
import { languageOf } from "../header/language.ts";
import { badPattern } from "../syntaxes/common/split_examples.ts";
import { preloadSyntaxes, selected, SYNTAXES, syntaxOf } from "../syntaxes/table.ts";
import { codeOf, HAS_OWN_OUTPUT, sharingPage, withShownOutput, withTranscript } from "./attach_expected.ts";
import { type Directive, directiveOf } from "./comment_directives.ts";
import type { Comment, Item, PageStructure } from "./page_structure_types.ts";
import { checkBodyUse } from "./lint_blocks.ts";
import { errorOf } from "./input_error_to_diagnostic.ts";
import { HeaderResolver } from "./resolve_block_parameters.ts";
import { withCreatedFiles } from "./creates_parameter.ts";
import * as steps from "./classify_tutorial_step.ts";

const NO_NEXT =
  "shown=next finds no code block below this one. It may follow prose, but no heading and no other block";

/** The index of the first line inside a code block. */
const bodyStartOf = ({ start, fence, bodyStart }: CodePart): number =>
  bodyStart ?? (fence.marker ? start + 1 : start);

const textOf = (item: Item): string => item.kind === "comment" ? item.text.join().trim() : "";

function hiddenPart(
  { start, end, lead, prefix }: Comment,
  directive: Directive & { kind: "block" },
): BlockPart {
  const { header, mode, parameters, body, bodyOffset } = directive;
  const fence = { lead, prefix, marker: "", info: header, body, end, closed: true, nested: false };
  const place = { start, end, regionEnd: end, bodyStart: start + bodyOffset, lead, prefix };
  return { kind: "block", ...place, fence, header, lang: "", mode, parameters, markedBy: "hiding" };
}

class BlockFinder {
  readonly document: Document & { parts: BlockPart[] } = { ...emptyDocument(), parts: [] };
  readonly #headers: HeaderResolver;
  /** The position in `document.blocks` of the block with `shown=next` whose output is still to come. */
  #awaitingOutput?: number;
  /** The position of the tutorial's step whose output the next code block may be. */
  #lastStep?: number;
  /** The index of the first line that no block or region covers yet. */
  #covered = 0;
  /** The languages whose code blocks have been given to their syntax ahead of time. */
  readonly #preloaded = new Set<string>();

  constructor(readonly page: PageStructure, readonly source: SourceLines, readonly options: ScanOptions) {
    this.#headers = new HeaderResolver(this.document, source, options);
  }

  async find(): Promise<void> {
    let [section, proseStart] = [-1, 0];
    for (const [position, item] of this.page.items.entries()) {
      if (item.kind === "text") continue;
      const surroundings = { section, proseStart };
      [section, proseStart] = [item.kind === "heading" ? item.start : section, item.end];
      if (item.start < this.#covered) continue;
      try {
        if (item.kind === "block") await this.#addBlock(item, position);
        else if (item.kind === "comment") await this.#takeComment(item, position);
        else if (item.kind === "code") await this.#takeCode(item, position, surroundings);
        else this.#stopAwaitingOutput();
      } catch (error) {
        this.document.errors.push(errorOf(error, this.source, item.start));
      }
    }
    this.#stopAwaitingOutput();
    this.#keepSelected();
    this.document.blocks = steps.withLaterSteps(this.document.blocks);
  }

  /** A code block as a block part, with the comment that marks it, if one does. */
  #partOf(code: CodePart, comment?: Comment, parameters = ""): BlockPart {
    const { fence, start, end } = code;
    const lang = languageOf(fence.info);
    const { lead, prefix } = comment ?? this.page.marginAround(fence);
    return {
      kind: "block",
      start: comment?.start ?? start,
      end,
      regionEnd: this.page.regionEnd(end),
      lead,
      prefix,
      fence,
      header: `${lang || "text"} lp ${parameters}`.trimEnd(),
      lang,
      parameters,
      bodyStart: bodyStartOf(code),
      markedBy: comment ? "comment" : "nothing",
    };
  }

  /** Records a code block that does not run. */
  #addInert({ start, end, fence }: CodePart | BlockPart, params: Params, facts?: Partial<InertCode>): void {
    const [line, lastLine] = [start, end - 1].map((index) => this.source.lineOf(index));
    const [lang, lines] = [languageOf(fence!.info), fence!.body];
    this.document.inertCode.push({ line, lastLine, lang, lines, params, ...facts });
  }

  /** The error for a fence that lacks its closing line. Its lines may be prose, so none may run or be replaced. */
  #unclosedError(start: number, { marker, closed, runsInto }: Fence): Diagnostic | undefined {
    const { lineOf } = this.source;
    if (!closed) return { line: lineOf(start), message: `The block is never closed: expected ${marker}` };
    if (runsInto === undefined) return undefined;
    const message = `The block is never closed: line ${lineOf(runsInto)} seems to open another code block. ` +
      `Add ${marker} where this one ends, or use a longer fence if that line belongs to it`;
    return { line: lineOf(start), message };
  }

  /** Skips a region that has no block above it. It holds output, so its code blocks are no examples. */
  #skipRegion(position: number): void {
    const { items } = this.page;
    let end = position + 1;
    while (end < items.length && !/^lp\b/.test(textOf(items[end]))) end++;
    this.#covered = items[end < items.length && textOf(items[end]) === "lp:end" ? end : position + 1]?.end ??
      0;
  }

  async #takeComment(comment: Comment, position: number): Promise<void> {
    if (textOf(comment) === "lp:output") return this.#skipRegion(position);
    const directive = directiveOf(comment.text, this.options.hasMode);
    if (directive?.kind === "near-miss") {
      this.document.notes.push({ line: this.source.lineOf(comment.start), message: directive.message });
    }
    if (directive?.kind === "block") await this.#addBlock(hiddenPart(comment, directive), position);
    if (directive?.kind !== "marker") return;
    const code = this.page.items[position + 1];
    if (code?.kind === "block" && code.fence) {
      throw new InputError("The block below this comment has a header of its own. Keep one of the two");
    }
    if (code?.kind !== "code") {
      throw new InputError("This comment marks nothing: expected a code block right below it");
    }
    if (!code.fence.closed) {
      return void this.document.errors.push(this.#unclosedError(code.start, code.fence)!);
    }
    await this.#addBlock(this.#partOf(code, comment, directive.parameters), position + 1);
  }

  async #takeCode(code: CodePart, position: number, surroundings: CodeSurroundings): Promise<void> {
    if (this.#awaitingOutput !== undefined) return this.#takeOutput(code, this.#awaitingOutput);
    const { body: lines, info, closed } = code.fence;
    const { params } = this.#headers;
    if (steps.isTutorial(params) && lenientParam(params, "step") !== false) {
      return await this.#addBlock({ ...this.#partOf(code), mode: DEFAULT_MODE }, position);
    }
    const mark = closed ? this.options.markOf?.(code, surroundings) : undefined;
    if (mark !== undefined) {
      return await this.#addBlock({ ...this.#partOf(code, undefined, mark), markedBy: "comment" }, position);
    }
    const syntax = closed && syntaxOf({ lines, lang: languageOf(info), params, isMarked: false });
    if (!syntax) return this.#addInert(code, params);
    const needsExamples = code.needsExamples || syntax.needsExamples;
    if (!lenientParam(params, "examples") && (needsExamples || !lenientParam(params, "transcripts"))) {
      this.#addInert(code, params);
      return void this.document.unmarked.push(this.source.lineOf(code.start));
    }
    // A mode that `lp:page` names is meant for the page's marked blocks.
    await this.#addBlock({ ...this.#partOf(code), mode: DEFAULT_MODE }, position);
  }

  /** Leaves alone a code block that is no step, or takes it as the output of the step above. */
  #takeOtherCode(block: Block, position: number): void {
    const [code, owner] = [this.page.items[position], this.#lastStep];
    this.document.parts.pop();
    this.#covered = block.part.end;
    this.#stopAwaitingOutput();
    if (owner === undefined || code.kind !== "code" || !steps.isOutputFence(code.fence)) {
      steps.assertNothingAsked(block);
    } else if (!block.headerParams.skip_this) return this.#takeOutput(code, owner, block.headerParams);
    if (block.part.fence) this.#addInert(block.part, block.params);
  }

  #takeOutput(code: CodePart, owner: number, own?: Params): void {
    const { source, document: { blocks, errors } } = this;
    this.#awaitingOutput = undefined;
    this.#addInert(code, this.#headers.params, { outputOf: blocks[owner].line });
    const listing = this.page.listingOf(code.fence, bodyStartOf(code), false);
    try {
      blocks[owner] = withShownOutput(steps.beforeOutput(blocks[owner], code.fence, own), listing, source);
    } catch (error) {
      errors.push(errorOf(error, source, blocks[owner].part.start));
    }
    const error = this.#unclosedError(code.start, code.fence) ??
      badPattern(listing.body, (index) => source.lineOf(listing.start + index));
    if (error) errors.push(error);
  }

  #stopAwaitingOutput(): void {
    this.#lastStep = undefined;
    if (this.#awaitingOutput === undefined) return;
    this.document.errors.push({ line: this.document.blocks[this.#awaitingOutput].line, message: NO_NEXT });
    this.#awaitingOutput = undefined;
  }

  /** @param position The position among the items of the block's last item. */
  async #addBlock(part: BlockPart, position: number): Promise<void> {
    const { document, source, options } = this;
    document.parts.push(part);
    this.#covered = part.regionEnd;
    const written = this.#headers.resolve(part);
    if (!written) return;
    const resolved = steps.mayBeStep(written) ? steps.asStep(written, document) : written;
    if (!resolved) return this.#takeOtherCode(written, position);
    const { fence, start, bodyStart = start + 1 } = part;
    const isHidden = part.markedBy === "hiding";
    if (!isHidden) this.#stopAwaitingOutput();

    const listing = fence && !resolved.params.body
      ? this.page.listingOf(fence, bodyStart, isHidden)
      : undefined;
    await this.#preload(resolved, position);
    const read = await withTranscript(resolved, listing, source, options);
    // An unmarked code block or a step that its syntax has declined is no shell script.
    const isDeclined = !read.transcript && (part.markedBy === "nothing" || read.step) &&
      syntaxOf(codeOf(read));
    if (isDeclined && read.mode === DEFAULT_MODE) return this.#takeOtherCode(read, position);
    let block = this.#checked(read);
    block = withCreatedFiles(block);
    const showsNext = !!lenientParam(
      block.transcript || isHidden || block.step ? block.headerParams : block.params,
      "shown",
    );
    const mayHaveOutput = steps.mayHaveOutputFence(block);
    if (block.transcript && showsNext && !mayHaveOutput) throw new InputError(HAS_OWN_OUTPUT);
    if (isHidden || showsNext || runsInBackground(block)) block = sharingPage(block);
    if (showsNext) {
      this.#stopAwaitingOutput();
      this.#awaitingOutput = document.blocks.length;
    } else if (!block.step) checkBodyUse(block, this.page.items[position + 1], options, document);
    else if (mayHaveOutput && block.step.isInTutorial) this.#lastStep = document.blocks.length;
    document.blocks.push(block);
  }

  /** At the first block in a language, lets its syntax parse the code blocks in that language further down too. */
  async #preload(block: Block, position: number): Promise<void> {
    const code = codeOf(block);
    if (this.#preloaded.has(code.lang) || !syntaxOf(code)?.needsExamples) return;
    this.#preloaded.add(code.lang);
    const below = this.page.items.slice(position + 1).flatMap((item) => {
      const fence = "fence" in item ? item.fence : undefined;
      return fence && languageOf(fence.info) === code.lang ? { ...code, lines: fence.body } : [];
    });
    await preloadSyntaxes([code, ...below], this.options);
  }

  /** Drops the unmarked blocks that need not run, with their parts. Only the others get their syntax's notes. */
  #keepSelected(): void {
    const { document } = this;
    const kept = selected(document.blocks);
    const dropped = new Set(document.blocks.map(({ part }) => part)).difference(
      new Set(kept.map(({ part }) => part)),
    );
    for (const { part, params } of document.blocks) {
      if (dropped.has(part)) this.#addInert(part, params, { statesResult: false });
    }
    document.blocks = kept;
    const parts: BlockPart[] = document.parts;
    document.parts = parts.filter((part) => !dropped.has(part));
    for (const { transcript, bodyFile } of kept) {
      if (!bodyFile) document.notes.push(...transcript?.notes ?? []);
    }
  }

  /** Reports what keeps a block from running. An unmarked block keeps its error, so that the page's others still run. */
  #checked(block: Block): Block {
    const { transcript, part: { fence, markedBy, start, bodyStart = start + 1 }, line, mode, params } = block;
    const { errors, notes } = this.document;
    const runsLines = transcript || block.step || builtInMode(mode.split("|")[0])?.runsCode;
    const unclosed = fence && runsLines ? this.#unclosedError(bodyStart - 1, fence) : undefined;
    const error = unclosed ?? transcript?.error;
    if (error && (markedBy !== "nothing" || !transcript) && !neverRuns(block)) errors.push(error);
    if (!transcript && mode === DEFAULT_MODE && !("transcript" in params)) {
      const code = codeOf(block);
      const message = SYNTAXES.values().map((syntax) => syntax.adviceOn?.(code)).find(Boolean) ??
        steps.adviceOnStep(block);
      if (message) notes.push({ line, message });
    } else if (!transcript && builtInMode(mode)?.runsCode) {
      const code = codeOf(block);
      const message = SYNTAXES.values().map((syntax) => syntax.adviceOnMode?.(code)).find(Boolean);
      if (message) notes.push({ line, message });
    }
    if (!transcript || !unclosed) return block;
    return { ...block, body: "", transcript: { ...transcript, preamble: fence!.body, examples: [], error } };
  }
}

/** Finds the blocks of a page. The document's `parts` has only the parts of blocks and of `lp:page` lines. */
export async function findBlocks(
  page: PageStructure,
  source: SourceLines,
  options: ScanOptions,
): Promise<Document & { parts: BlockPart[] }> {
  const finder = new BlockFinder(page, source, options);
  await finder.find();
  return finder.document;
}
