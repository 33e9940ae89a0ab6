/** Finds the examples that an editor can run, in a page as it is written. */
import { blocksAt } from "../../evaluate/plan/blocks_at_lines.ts";
import { examplesOf } from "../../evaluate/plan/example_check_status.ts";
import type { Block } from "../../model/block.ts";
import type { Page } from "../../model/page.ts";

/** Matches a line that opens a fence with only a language, so that ` lp` behind it marks the fence. */
export const PLAIN_FENCE = /(```|~~~)\s*\w+\s*$/;

export const blockAt = (page: Page | undefined, line: number): Block | undefined =>
  page && blocksAt(page, line)[0];

/** Returns the first line of the block, or of the code block that does not run, which contains the given line. */
export function exampleStartAt(page: Page | undefined, line: number): number | undefined {
  return (blockAt(page, line) ?? page?.inertCode.find((code) => code.line <= line && line <= code.lastLine))
    ?.line;
}

/** The blocks that are not skipped, and the unchecked examples that can be tried, from top to bottom. */
export function runnableExamples(page: Page | undefined): { line: number; isMarked: boolean }[] {
  if (!page) return [];
  const [marked, unmarked] = [new Set(page.blocks.map(({ line }) => line)), new Set(page.unmarked)];
  return examplesOf(page).flatMap(({ line, state }) => {
    const canBeTried = state === "unchecked" &&
      (unmarked.has(line) || PLAIN_FENCE.test(page.lines[line - 1]));
    return state !== "skipped" && (marked.has(line) || canBeTried)
      ? { line, isMarked: marked.has(line) }
      : [];
  });
}

/**
 * Returns the page's text, prepared so that the unmarked example at this line runs under the parameter `examples`.
 * That parameter does not select shell scripts, so a script is marked with `lp`. Line numbers do not change.
 */
export function textForTrial({ lines, unmarked }: Page, line: number): string {
  return (unmarked.includes(line) ? lines : lines.with(line - 1, `${lines[line - 1]} lp`)).join("\n");
}
