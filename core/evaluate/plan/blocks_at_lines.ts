/** Chooses the blocks that run for `page.md:LINE`: the block around the line, and those that it needs. */
import { UsageError } from "../../base/problem.ts";
import { type Block, sharedStateKey } from "../../model/block.ts";
import type { Page } from "../../model/page.ts";
import type { PlannedBlock } from "./planner.ts";

/** Whether the line is in the block, in its region, or in the code block that shows its output. */
function isAround({ part, listing }: Block, line: number, { lineOf }: Page): boolean {
  const isIn = (start: number, end: number): boolean => lineOf(start) <= line && line <= lineOf(end - 1);
  const fenceLines = listing?.marker ? 1 : 0;
  return isIn(part.start, part.regionEnd) ||
    (!!listing && isIn(listing.start - fenceLines, listing.start + listing.body.length + fenceLines));
}

/** The blocks around a line of the author's file. There are several if the line includes a snippet. */
export function blocksAt(page: Page, line: number): Block[] {
  return page.blocks.filter((block) => isAround(block, line, page));
}

/** @throws {UsageError} When the page has no block around the line. */
export function assertBlockAt(page: Page, line: number): void {
  if (page.errors.length || blocksAt(page, line).length) return;
  const starts = page.blocks.map((block) => block.line).sort((a, b) => a - b);
  const nearest = [starts.findLast((start) => start < line), starts.find((start) => start > line)]
    .flatMap((start) => start ? `${page.path}:${start}` : []);
  const isInCode = page.inertCode.some((code) => code.line <= line && line <= code.lastLine);
  const problem = isInCode ? "the code block there is not marked to run" : "there is no block at that line";
  const hint = nearest.length
    ? `The nearest ${nearest.length > 1 ? "blocks are" : "block is"} at ${nearest.join(" and ")}`
    : "The page has no block";
  throw new UsageError(`Cannot run ${page.path}:${line}: ${problem}. ${hint}`);
}

/** Names the shell, scope or session that a block shares, if it shares any. */
function stateKeyOf({ block, page }: PlannedBlock): string | undefined {
  const key = sharedStateKey(block, page.path);
  return key && `${key}\0${block.docScope?.id ?? ""}`;
}

/**
 * Keeps the blocks that contain these lines, the earlier blocks that they depend on, and the later `cleanup` blocks.
 * All of them run even if they are cached, because a cached result does not restore the state of a shell.
 *
 * @param ofPage All blocks of one page, in the order in which they run.
 */
export function neededFor(lines: readonly number[], ofPage: readonly PlannedBlock[]): PlannedBlock[] {
  const named = new Set(lines.flatMap((line) => ofPage.length ? blocksAt(ofPage[0].page, line) : []));
  const wanted = new Set(named);
  const [states, scratchFolders] = [new Set<string | undefined>(), new Set<string | undefined>()];
  for (const planned of ofPage.toReversed()) {
    const { block, setup: { scratch }, samples, policy, markupOnly } = planned;
    const state = stateKeyOf(planned);
    if (markupOnly || policy.when === "never") continue;
    if (block.params.kill_session) states.delete(state);
    if (!wanted.has(block) && !states.has(state) && !scratchFolders.has(scratch)) continue;
    for (const needed of [block, ...samples?.sources ?? []]) wanted.add(needed);
    if (state) states.add(state);
    if (block.params.new_session) states.delete(state);
    if (scratch !== undefined) scratchFolders.add(scratch);
  }
  const first = ofPage.findIndex(({ block }) => named.has(block));
  const scopes = new Set([undefined, ...Array.from(wanted, ({ docScope }) => docScope?.id)]);
  const cleansUp = ({ block, setup }: PlannedBlock, i: number): boolean =>
    !!setup.cleanup && first >= 0 && i > first && scopes.has(block.docScope?.id);
  return ofPage.filter((planned, i) => wanted.has(planned.block) || cleansUp(planned, i)).map((planned) => {
    const because = named.has(planned.block) ? "its line was named" : "a block whose line was named needs it";
    const { policy } = planned;
    return policy.when === "never" ? planned : { ...planned, policy: { ...policy, because, isForced: true } };
  });
}
