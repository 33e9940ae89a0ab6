/**
 * Builds the edits of the quick fixes. Each edit is tried on the buffer's current text, and is offered only if it has
 * the intended effect.
 */
import { applyEdits, type TextEdit } from "../../base/range.ts";
import { type Block, neverRuns } from "../../model/block.ts";
import { isSourceCode } from "../../model/format.ts";
import type { Page } from "../../model/page.ts";
import { commandsOf } from "../../write/target/page_update_edits.ts";
import type { CheckedBuffer } from "./check_buffer.ts";
import { blockAt, exampleStartAt, PLAIN_FENCE } from "./find_runnable_examples.ts";

/** Whether the page runs the same code after these edits. `lp update` applies the same check to its own edits. */
export async function keepsCommands(
  { buffer, page, scan }: CheckedBuffer,
  edits: TextEdit[],
): Promise<boolean> {
  return commandsOf(await scan(applyEdits(buffer.text, edits))) === commandsOf(page!);
}

const insertion = (line: number, index: number, text: string): TextEdit => {
  const at = { line, column: index + 1 };
  return { range: { start: at, end: at }, text };
};

/** The ways in which one could write `skip_this` into a block's header, or into a comment above a code block. */
function* waysToSkip({ lines, format }: Page, line: number, block?: Block): Generator<TextEdit> {
  const text = lines[line - 1];
  const { markedBy = "header", parameters = "" } = block?.part ?? { markedBy: "nothing" };
  const ownEnd = parameters.trim() && text.includes(parameters.trim())
    ? text.lastIndexOf(parameters.trim()) + parameters.trim().length
    : undefined;
  const mark = /(?<![\w-])lp(:[^\s`]*)?/.exec(text);
  if (markedBy !== "nothing" && mark) {
    for (const added of [" skip_this", ", skip_this=true", ": skip_this"]) {
      yield insertion(line, ownEnd ?? mark.index + mark[0].length, added);
    }
  }
  const comment = format.comment?.("lp: skip_this");
  const above = (line: number, gap: string): TextEdit => {
    const margin = /^[\s>]*/.exec(lines[line - 1].replace(/>>>.*/, ""))![0];
    return insertion(line, 0, `${margin}${comment}\n${gap}`);
  };
  if (comment && format.isMarkdown) yield above(line, "");
  else if (comment && !isSourceCode(format)) {
    // An empty line ends the comment. For a literal block, the comment goes above the paragraph that introduces the
    // block.
    const lastOfParagraph = lines.findLastIndex((text, i) => i < line - 1 && text.trim());
    const paragraph = lines.findLastIndex((text, i) => i < lastOfParagraph && !text.trim()) + 2;
    yield* [above(line, "\n"), above(paragraph, "\n")];
  }
  if (PLAIN_FENCE.test(text)) yield insertion(line, text.trimEnd().length, " lp skip_this");
}

/**
 * Returns the edit that skips the example at this line, or undefined if the page's format cannot express that there.
 */
export async function skipEdit(
  { buffer, page, scan }: CheckedBuffer,
  line: number,
): Promise<TextEdit | undefined> {
  const block = blockAt(page, line);
  const start = exampleStartAt(page, line);
  if (!page || !start || (block && neverRuns(block))) return undefined;
  const last = block?.part.end ?? page.inertCode.find((code) => code.line === start)!.lastLine;
  const othersOf = ({ skip_this: _, ...others }: Block["headerParams"] = {}): string =>
    JSON.stringify(others);
  for (const edit of waysToSkip(page, start, block)) {
    const changed = await scan(applyEdits(buffer.text, [edit]));
    // The edit may have moved the example's first line, so the example is looked up by its last line.
    const skipped = blockAt(changed, last + changed.lines.length - page.lines.length);
    const isSame = skipped && neverRuns(skipped) &&
      othersOf(skipped.headerParams) === othersOf(block?.headerParams);
    if (isSame && changed.errors.length <= page.errors.length) return edit;
  }
  // In source code, a comment after a statement skips that statement. A docstring uses doctest's own directive
  // instead.
  const example = block?.transcript?.examples.findLast((each) => each.line <= line);
  if (!example || example.isIdle) return undefined;
  const comment = page.format.comment?.("lp: skip_this") ?? "# doctest: +SKIP";
  const edit = insertion(example.line, page.lines[example.line - 1].length, `  ${comment}`);
  const { transcript } = blockAt(await scan(applyEdits(buffer.text, [edit])), line) ?? {};
  const changed = transcript?.examples.find((each) => each.line === example.line);
  return changed?.isIdle || changed?.params.skip_this ? edit : undefined;
}
