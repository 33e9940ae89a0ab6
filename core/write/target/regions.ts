/** A page's own text, with each block's output in a region below it. */
import { lazy } from "../../base/lazy.ts";
import { plainText } from "../../base/text/controls.ts";
import { fence, indent } from "../../base/text/markup.ts";
import type { Block } from "../../model/block.ts";
import type { Outcome } from "../../model/outcome.ts";
import { type BlockPart, type Listing, REGION_END, REGION_START } from "../../model/part.ts";
import { pictureFormatOf } from "../../model/picture.ts";
import { type RawResult, statementsOf } from "../../model/result.ts";
import type { Value } from "../../model/value.ts";
import { splitParts } from "../../read/scan/parts.ts";
import { fileCode, imageMarkdown, outputLanguage, ownMarkdown } from "../render/block.ts";
import { fencesIn } from "../render/fences.ts";
import { type Edit, inPrefix, linesOfText } from "./edits.ts";
import { proseAtRisk } from "./prose.ts";

const loadComparison = lazy<typeof import("../../evaluate/compare/region.ts")>(
  "../../evaluate/compare/region.ts",
  import.meta,
);

/** Whether a region with this content would be found again, whole. */
function staysInside(content: string): boolean {
  const lines = ["`lp:x`", REGION_START, ...content.split("\n"), REGION_END];
  try {
    return (splitParts(lines)[0] as BlockPart).regionEnd === lines.length;
  } catch {
    return false;
  }
}

/**
 * What stands between the markers: the output in a fence, or a mode's own markdown. Empty for no region, and
 * undefined where the block has no result, so that an earlier one stays.
 */
export function regionContent(outcome: Outcome): string | undefined {
  const { block, block: { params }, result, picture } = outcome;
  if (picture?.image) return `\n${imageMarkdown(picture.image)}\n`;
  if (!result && pictureFormatOf(block)) return undefined;
  if (
    params.silent || params.addsrc === 5 || block.transcript || block.shown ||
    block.part.markedBy === "hiding"
  ) return "";
  if (!result) return undefined;
  const [code, output] = [fileCode(block, result), outputMarkdown(block, result)];
  return code ? `\n${[code, output.trim()].filter(Boolean).join("\n\n")}\n` : output;
}

function outputMarkdown(block: Block, result: RawResult): string {
  const markdown = ownMarkdown(block, result, false);
  if (markdown !== undefined) {
    if (!staysInside(markdown)) return fence(markdown, "text");
    const isFence = /^(`{3,})[^]*\n\1$/.test(markdown);
    return !markdown || isFence ? markdown : `\n${markdown}\n`;
  }
  const shown = statementsOf(result, block.body).filter((statement) =>
    statement.output && !statement.params?.silent
  );
  const output = shown.map((statement) => plainText(statement.output)).join("\n");
  return output && fence(output, outputLanguage(block, result) || "text");
}

/** What it takes to bring a block's region up to date. */
export interface RegionChange {
  edits: Edit[];
  /** The index of the region's first line, where it shows something else than the output. */
  wrongAt?: number;
  /** The index of a line that the edits delete, and that may be the author's. */
  proseAt?: number;
}

/** The fence that some lines are, if they are just one. */
function onlyFence(
  lines: readonly string[],
  start: number,
  end: number,
): Listing & { info: string } | undefined {
  const found = fencesIn(lines.slice(start, end))[0];
  const isAll = found?.fence.closed &&
    lines.slice(start, end).every((line, i) =>
      (i >= found.start && i < found.fence.end) || /^[\s>]*$/.test(line)
    );
  return isAll ? { ...found.fence, start: start + found.start + 1 } : undefined;
}

/**
 * Lines of the region that still match stay as they are, wildcards among them.
 *
 * @param content See {@link regionContent}.
 * @param isMarkdown Whether the block's mode gives markdown of its own.
 */
export async function regionChange(
  lines: readonly string[],
  part: BlockPart,
  content: string,
  match: Value | undefined,
  isMarkdown: boolean,
): Promise<RegionChange> {
  let start = part.end;
  while (start < part.regionEnd && !lines[start].includes(REGION_START)) start++;
  const inside = linesOfText(content);
  const fresh = content
    ? indent([REGION_START, ...inside, REGION_END].join("\n"), part.prefix).split("\n")
    : [];
  const old = lines.slice(start, part.regionEnd);
  if (fresh.join("\n") === old.join("\n")) return { edits: [] };
  const whole = [{ start, end: part.regionEnd, lines: fresh }];
  if (!old.length) return { edits: whole };

  const [now, then] = [
    content ? onlyFence(inside, 0, inside.length) : { body: [], info: undefined },
    onlyFence(lines, start + 1, part.regionEnd - 1),
  ];
  const shown = now && then ? then.body : old.slice(1, -1).map((line) => line.slice(part.prefix.length));
  if (!content && !shown.join("").trim()) return { edits: whole };
  const mended = await (await loadComparison()).mendedRegion(
    shown,
    now && then ? now.body : content ? inside : [],
    match,
  );
  if (!now || !then || (mended && !content)) {
    const risk = then ? undefined : proseAtRisk(shown, inside, isMarkdown);
    return mended
      ? { edits: whole, wrongAt: start, proseAt: risk === undefined ? undefined : start + 1 + risk }
      : { edits: [] };
  }

  const kept = mended ?? [...shown.keys()];
  const hasNewLanguage = now.info !== undefined && now.info !== then.info;
  if (!mended && !hasNewLanguage) return { edits: [] };
  const [opener, ...rest] = fence(
    kept.map((line) => typeof line === "number" ? shown[line] : line).join("\n"),
    now.info,
  ).split("\n");
  const body = kept.map((line) => typeof line === "number" ? then.start + line : inPrefix(line, then.prefix));
  const edit = {
    start: then.start - 1,
    end: then.start + shown.length + 1,
    lines: [then.prefix + opener, ...body, then.prefix + rest.at(-1)],
  };
  return { edits: [edit], wrongAt: mended && start };
}
