/** Writes a block's output into the region below it, and keeps the lines of that region that are still right. */
import { plainText } from "../../base/text/control_characters.ts";
import { splitLines } from "../../base/range.ts";
import { fence } from "../../base/text/escape.ts";
import type { Outcome } from "../../model/outcome.ts";
import type { BlockPart, Fence } from "../../model/page_parts.ts";
import type { Block } from "../../model/block.ts";
import { asDisplayed } from "../../shell/match/line_patterns.ts";
import { pictureFormatOf } from "../../model/picture.ts";
import { type MaskedResult, statementsOf } from "../../model/result.ts";
import type { Value } from "../../model/value.ts";
import type { Page } from "../../model/page.ts";
import { splitMargin } from "../../read/formats/markdown/fences.ts";
import { opensRegion, REGION_END, REGION_START } from "../../read/formats/markdown/output_regions.ts";
import { splitParts } from "../../read/formats/markdown/split_parts.ts";
import { fileCode, imageMarkdown, outputLanguage, ownMarkdown, transcriptMarkdown } from "../render/block.ts";
import { fencesIn } from "../render/fill_in_fence_language.ts";
import { GFM } from "../render/gfm_flavor.ts";
import { inPrefix, type LineEdit } from "./line_edits_to_text_edits.ts";
import { proseAtRisk } from "./detect_author_text_in_region.ts";
import { isAtRisk, isGuard, linesAround } from "./region_markers_and_formatter_guards.ts";

/** Whether the next scan would find all of this content inside the region. */
function staysInside(content: string): boolean {
  const [start, end] = [`<!-- ${REGION_START} -->`, `<!-- ${REGION_END} -->`];
  const lines = ["`lp:x`", start, ...content.split("\n"), end];
  try {
    return (splitParts(lines)[0] as BlockPart).regionEnd === lines.length;
  } catch {
    return false;
  }
}

/**
 * Returns the text between a region's markers: the output in a fence, or the markdown that the mode generated. An empty
 * text means that the block needs no region. Undefined means that the block has no result, so its region is left alone.
 *
 * @param keepsBlanks Whether to keep the empty lines between the outputs of two statements. The first release dropped
 *   them.
 */
export function regionContent(outcome: Outcome, keepsBlanks = true): string | undefined {
  const { block, block: { params }, result, picture } = outcome;
  if (picture?.image) return imageMarkdown(picture.image);
  if (!result && pictureFormatOf(block)) return undefined;
  if (
    params.silent || params.addsrc === 5 || (block.transcript && !block.bodyFile) || block.shown ||
    block.step ||
    block.part.markedBy === "hiding"
  ) return "";
  if (!result) return undefined;
  if (block.transcript) return transcriptMarkdown(outcome, GFM);
  const [code, output] = [fileCode(block, result), outputMarkdown(block, result, keepsBlanks)];
  return [code, output].filter(Boolean).join("\n\n");
}

function outputMarkdown(block: Block, result: MaskedResult, keepsBlanks: boolean): string {
  const markdown = ownMarkdown(block, result, false);
  if (markdown !== undefined) return staysInside(markdown) ? markdown : fence(markdown, "text");
  const printed = statementsOf(result, block.body).flatMap(({ output, blanks = 0, params, screen }) =>
    params?.silent
      ? []
      : [...output ? [plainText(output)] : [], ...Array(keepsBlanks && !screen ? blanks : 0).fill("")]
  ).join("\n").replace(/\n+$/, "");
  const lang = outputLanguage(block, result) ||
    /^\w[^`\s]*$/.exec(String(block.headerParams.lang ?? ""))?.[0];
  // Formatters drop space at a line's end, and garble tabs inside a container. Neither counts in a comparison.
  const settled = (line: string): string => block.part.prefix && !lang ? asDisplayed(line) : line.trimEnd();
  const output = block.params.match === "exact" ? printed : printed.split("\n").map(settled).join("\n");
  return output && fence(output, lang || "text");
}

/** The edits that bring a block's region up to date. */
export interface RegionChange {
  edits: LineEdit[];
  /** The index of the region's first line, where it shows something else than the output. */
  wrongAt?: number;
  /** The index of a line that the edits delete, and that may be the author's. */
  proseAt?: number;
  /** Whether the region is right without the edits too. */
  isOptional?: boolean;
}

/** The fence, if these lines are exactly one closed fence. */
function onlyFence(lines: readonly string[]): Fence | undefined {
  const [found] = fencesIn(lines);
  return found?.start === 0 && found.fence.closed && found.fence.end === lines.length
    ? found.fence
    : undefined;
}

const isEmpty = (line: string): boolean => /^[\s>]*$/.test(line);

/** The indexes of a region's first line of content and of the line after its last. */
function contentSpan(lines: readonly string[], start: number, end: number): [from: number, to: number] {
  const isWrapper = (line: string): boolean => isEmpty(line) || isGuard(line);
  let [from, to] = [start + 1, end - 1];
  while (from < to && isWrapper(lines[from])) from++;
  while (from < to && isWrapper(lines[to - 1])) to--;
  return [from, to];
}

/**
 * Works out the edits that bring a block's region up to date. Lines that still match are kept, including wildcards. A
 * region with the right content keeps its layout.
 *
 * @param markdown See {@link regionContent}.
 * @param isMarkdown Whether the block's mode gives markdown of its own.
 */
export async function regionChange(
  { lines, format }: Page,
  part: BlockPart,
  markdown: string,
  match: Value | undefined,
  isMarkdown: boolean,
): Promise<RegionChange> {
  const { prefix, regionEnd: end } = part;
  const content = isMarkdown && format.converter ? (await format.converter())(markdown) : markdown;
  const inside = content ? splitLines(content) : [];
  const isTight = / {2}$/.test(prefix) && (part.lead !== prefix || !isEmpty(lines[part.start - 1] ?? ""));
  const margined = (line: string): string => inPrefix(line, prefix);
  /** The edit that writes a whole region with this content. */
  const around = (inside: string[], written: LineEdit["lines"] = inside.map(margined)): LineEdit[] => {
    const [before, after] = linesAround(inside.join("\n"), onlyFence(inside), { prefix, format, isTight });
    const gap = before[1] === "" ? [""] : [];
    const region = [...[...gap, ...before].map(margined), ...written, ...after.map(margined)];
    return [{ start: part.end, end, lines: inside.length ? region : [] }];
  };
  if (end === part.end) return { edits: content ? around(inside) : [] };

  let start = part.end;
  while (!opensRegion(splitMargin(lines[start].trimEnd()).rest)) start++;
  const [from, to] = contentSpan(lines, start, end);
  const old = lines.slice(from, to).map((line) => line.slice(prefix.replace(/>$/, "> ").length));
  // An HTML comment is a syntax error in a format that spells comments differently.
  const isMisspelled = !format.comment!("").startsWith("<!--") &&
    [start, end - 1].some((i) => lines[i].includes("<!--"));
  const unchanged = (inside: string[]): RegionChange => ({ edits: isMisspelled ? around(inside) : [] });
  if (content && old.join("\n") === inside.join("\n")) return unchanged(inside);

  const [newFence, oldFence] = [
    content ? onlyFence(inside) : { body: [], info: undefined },
    onlyFence(lines.slice(from, to)),
  ];
  const shown = newFence && oldFence ? oldFence.body : old;
  if (!content && !shown.join("").trim()) return { edits: around([]) };
  const corrected = await (await import("../../evaluate/compare/compare_region.ts")).correctedRegion(
    shown,
    newFence && oldFence ? newFence.body : inside,
    match,
  );
  const isGuarded = oldFence && !prefix.includes(">") && lines.slice(start, from).some(isGuard);
  if (
    corrected && !isGuarded && match !== "exact" &&
    (await import("./detect_reformatted_region.ts")).isReformatted(old, inside)
  ) {
    return unchanged(inside);
  }
  if (!newFence || !oldFence || (corrected && !content)) {
    if (!corrected) return unchanged(old);
    const risk = oldFence
      ? undefined
      : proseAtRisk(old.map((line) => isGuard(line) ? "" : line), inside, isMarkdown);
    return { edits: around(inside), wrongAt: start, proseAt: risk === undefined ? undefined : from + risk };
  }

  const kept = corrected ?? [...shown.keys()];
  if (!corrected && (newFence.info ?? oldFence.info) === oldFence.info) return unchanged(old);
  const body = kept.map((line) => typeof line === "number" ? shown[line] : line);
  const fenced = fence(body.join("\n"), newFence.info).split("\n");
  const written = kept.map((line) =>
    typeof line === "number" && oldFence.prefix === prefix
      ? from + 1 + line
      : margined(typeof line === "number" ? shown[line] : line)
  );
  const whole = [margined(fenced[0]), ...written, margined(fenced.at(-1)!)];
  const lacksGuard = isAtRisk(onlyFence(fenced)!) && !lines.slice(start, from).some(isGuard);
  return {
    edits: lacksGuard || isMisspelled ? around(fenced, whole) : [{ start: from, end: to, lines: whole }],
    wrongAt: corrected && start,
    isOptional: !corrected && oldFence.info === "text",
  };
}
