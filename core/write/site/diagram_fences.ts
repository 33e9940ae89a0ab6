/**
 * Draws plain `mermaid` fences as diagrams in lp's site, as GitHub and MkDocs Material do. The `mermaid` mode does
 * the drawing.
 */
import { executeBlock } from "../../evaluate/run/execute_block.ts";
import { Runtime } from "../../evaluate/run/long_lived_resources.ts";
import { BlockContext } from "../../evaluate/run/block_context.ts";
import type { Block } from "../../model/block.ts";
import { builtInModesWith } from "../../model/built_in_modes.ts";
import type { EvaluatedPage, Outcome } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { Fence } from "../../model/page_parts.ts";
import type { Project } from "../../model/project.ts";
import type { MaskedResult } from "../../model/result.ts";
import { languageOf } from "../../read/header/language.ts";
import { fencesIn } from "../render/fill_in_fence_language.ts";

const [MODE] = builtInModesWith("drawsPlainFences");

const isDiagram = ({ info }: Fence): boolean => languageOf(info) === MODE;
const markdownOf = ({ formatted, text }: MaskedResult): string =>
  (formatted === true ? text : formatted) ?? "";

/**
 * Returns the block that a fence would be with `lp:mermaid:unchecked` in its header. The page's defaults do not apply
 * to it.
 */
function blockOf(fence: Fence, start: number, line: number): Block {
  const { lead, prefix, end, info: header } = fence;
  return {
    part: {
      kind: "block",
      start,
      end,
      regionEnd: end,
      lead,
      prefix,
      fence,
      header,
      lang: MODE,
      parameters: "",
    },
    line,
    bodyLine: line + 1,
    mode: `${MODE}:unchecked`,
    lang: MODE,
    body: fence.body.join("\n"),
    params: {},
    pageParams: {},
    headerParams: {},
  };
}

/** Draws the diagrams of one page. */
class DiagramRenderer implements AsyncDisposable {
  #runtime?: Runtime;

  constructor(readonly page: Page, readonly project: Project) {}

  /** Returns the result of a diagram's block, or undefined if it cannot be drawn. */
  async draw(block: Block): Promise<MaskedResult | undefined> {
    const { page, project } = this;
    const runtime = this.#runtime ??= new Runtime(project);
    // The project may have its own plugin of that name. Only a block that the author marked may run the project's
    // code.
    if (!runtime.modes.isMarkupOnly(block, page)) return undefined;
    const place = new BlockContext(
      { block, page, key: MODE, setup: {}, lane: page.path },
      project,
      runtime,
    );
    const { result, failure } = await executeBlock(place, { id: MODE, signal: new AbortController().signal });
    return failure ? undefined : result;
  }

  /** Draws the diagram fences in a result's markdown, and adds the files and assets that they need. */
  async drawIn(result: MaskedResult, line: number): Promise<MaskedResult> {
    if (!markdownOf(result).includes(MODE)) return result;
    const lines = markdownOf(result).split("\n");
    for (const { start, fence } of fencesIn(lines).toReversed()) {
      const drawn = isDiagram(fence) && await this.draw(blockOf(fence, start, line));
      if (!drawn) continue;
      // In markdown, an HTML block continues until an empty line, so one is added.
      lines.splice(start, fence.end - start, fence.lead + markdownOf(drawn), fence.prefix.trimEnd());
      result = {
        ...result,
        formatted: lines.join("\n"),
        files: { ...drawn.files, ...result.files },
        pageAssets: { ...drawn.pageAssets, ...result.pageAssets },
      };
    }
    return result;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#runtime?.[Symbol.asyncDispose]();
  }
}

/**
 * Returns the page with its diagram fences drawn, including those in its results. A fence that cannot be drawn stays
 * code.
 */
export async function withDrawnFences(evaluated: EvaluatedPage, project: Project): Promise<EvaluatedPage> {
  const { page } = evaluated;
  await using renderer = new DiagramRenderer(page, project);
  const outcomes: Outcome[] = [];
  for (const outcome of evaluated.outcomes) {
    const { block, result } = outcome;
    outcomes.push(
      result?.formatted ? { ...outcome, result: await renderer.drawIn(result, block.line) } : outcome,
    );
  }
  const parts = [...page.parts];
  for (const [i, part] of page.parts.entries()) {
    if (part.kind !== "code" || !isDiagram(part.fence)) continue;
    const block = blockOf(part.fence, part.start, page.lineOf(part.start));
    const result = await renderer.draw(block);
    if (!result) continue;
    parts[i] = block.part;
    outcomes.push({ block, result, status: "ran", reason: "it only turns its body into markup", ms: 0 });
  }
  return { ...evaluated, page: { ...page, parts }, outcomes };
}
