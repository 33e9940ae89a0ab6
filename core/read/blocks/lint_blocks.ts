/** Finds blocks that do nothing, or that do something else than their author meant. */
import type { Diagnostic } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import type { Document } from "../../model/scanned_document.ts";
import type { ScanOptions } from "../../model/format.ts";
import type { Item } from "./page_structure_types.ts";

/** The parameters that give a block without a body something to do. */
const ACTIONS = ["pre", "post", "new_session", "kill_session", "show", "with_paths", "skip_this"];

function doesNothing({ mode, body, headerParams, session, src, transcript }: Block): boolean {
  const changesSession = session && ["cwd", "cols", "rows"].some((key) => key in headerParams);
  return !!builtInMode(mode)?.needsBody && !body.trim() && !src && !transcript && !changesSession &&
    !ACTIONS.some((key) => headerParams[key]);
}

/** Warnings for the blocks that have no code and no other effect. */
export function emptyBlockWarnings(blocks: readonly Block[]): Diagnostic[] {
  return blocks.filter(doesNothing).map(({ line, part }) => ({
    line,
    message: "This block has no body, so it does nothing" +
      (part.markedBy === "hiding"
        ? `. A comment marks the code block below it with "lp: mode=${part.mode}"`
        : ""),
  }));
}

/**
 * Reports a comment that is written as the header of a code block, where its mode will not use that code block.
 *
 * @param next The item below the block.
 */
export function checkBodyUse(
  { mode, body, line, part, headerParams }: Block,
  next: Item | undefined,
  { isBuiltIn }: ScanOptions,
  { errors, warnings }: Pick<Document, "errors" | "warnings">,
): void {
  const [name] = mode.split("|");
  const { writesBody, ignoresBody } = builtInMode(name) ?? {};
  if (!(writesBody || ignoresBody) || !isBuiltIn(name)) return;
  const isAboveCode = next?.kind === "code" && !body.trim() && !part.fence?.marker;
  if (writesBody && isAboveCode && headerParams.body === undefined) {
    const header = `lp:${mode} ${part.parameters.trim()}`.trim();
    errors.push({
      line,
      message:
        `This block has no body, so it would empty the file. To write the code block below, put "${header}" ` +
        `behind its language, or mark it with a comment that says "lp: mode=${header.slice(3)}"`,
    });
  }
  const isMeantForCode = part.markedBy === "comment"
    ? !!body.trim()
    : part.markedBy === "hiding" && isAboveCode;
  if (ignoresBody && isMeantForCode && !headerParams.asserts) {
    warnings.push({
      line,
      message: `The mode "${name}" does not read the code block below, so nothing checks that code block. ` +
        `To compare the two, write the comment as "lp:${name} … shown=next"`,
    });
  }
}
