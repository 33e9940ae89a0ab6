/** Chooses the unmarked fences that are worth running. */
import { PYTHON } from "../../../model/result_comment_program.ts";
import type { Block } from "../../../model/block.ts";

/**
 * Keeps every marked block, every fence that states a result, and each fence that sets a name which a kept block below
 * it reads. If several fences declare that name, only the nearest is kept.
 */
export function selectNeeded(blocks: readonly Block[]): Block[] {
  const needed = { python: new Set<string>(), javascript: new Set<string>() };
  return blocks.toReversed().filter(({ transcript, part }) => {
    const program = transcript?.program;
    if (!program) return true;
    const names = needed[program.language === PYTHON ? "python" : "javascript"];
    const { defines, assigns, changes, reads, statesResult } = program;
    const isSetup = [...defines, ...assigns].some((name) => names.has(name));
    if (part.markedBy === "nothing" && !statesResult && !isSetup) return false;
    for (const name of defines) names.delete(name);
    for (const name of [...reads, ...changes]) names.add(name);
    return true;
  }).reverse();
}
