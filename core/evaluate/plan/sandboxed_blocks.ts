/** Decides which blocks the parameter `sandbox` applies to, and finds the sessions that it would split. */
import type { Diagnostic } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import type { Page } from "../../model/page.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { Modes } from "../modes/load_mode.ts";
import { modeOwnsParameter } from "./parameter_ownership.ts";

/**
 * Gives the page with `isSandboxed` set on each block that asks for the sandbox.
 *
 * A block's header overrides its page and the config only with a value that lp itself reads. A value of another shape,
 * or one that belongs to the block's plugin, leaves the inherited choice in force.
 */
export function withSandboxedBlocks(page: Page, modes: Modes): Page {
  if (!page.blocks.some(({ params }) => "sandbox" in params)) return page;
  const notes = [...page.notes];
  const blocks = page.blocks.map((block): Block => {
    const { headerParams, inheritedParams = block.params, line, mode } = block;
    const inherited = lenientParam(inheritedParams, "sandbox") === true;
    const inHeader = lenientParam(headerParams, "sandbox") as boolean | undefined;
    const belongsToMode = inHeader !== undefined &&
      modeOwnsParameter("sandbox", block, modes.isBuiltIn({ block, page }));
    if (belongsToMode && inHeader && !inherited) {
      const message = `This block does not run in the sandbox, because "sandbox" in its header goes to the ` +
        `mode "${mode}". To confine the block, put "lp:page sandbox" above it`;
      notes.push({ line, message });
    }
    const isSandboxed = belongsToMode ? inherited : inHeader ?? inherited;
    return isSandboxed ? { ...block, isSandboxed } : block;
  });
  return { ...page, blocks, notes };
}

/** Gives an error for each page that uses a session with blocks both inside and outside the sandbox. */
export function splitSessionErrors(pages: readonly Page[]): Map<Page, Diagnostic> {
  const errors = new Map<Page, Diagnostic>();
  const uses = pages.flatMap((page) =>
    page.blocks.filter(({ session }) => session).map((block) => ({ page, block }))
  );
  for (const [session, members] of Map.groupBy(uses, ({ block }) => block.session)) {
    const inside = members.find(({ block }) => block.isSandboxed);
    const outside = members.find(({ block }) => !block.isSandboxed);
    if (!inside || !outside) continue;
    const message =
      `Cannot run the session "${session}": its block at ${inside.page.path}:${inside.block.line} ` +
      `has "sandbox", and its block at ${outside.page.path}:${outside.block.line} does not. ` +
      `Give "sandbox" to all of its blocks or to none`;
    for (const { page, block } of members) {
      if (!errors.has(page)) errors.set(page, { line: block.line, message });
    }
  }
  return errors;
}
