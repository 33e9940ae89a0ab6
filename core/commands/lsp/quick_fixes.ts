/** The edits of the quick fixes. Each is tried on the buffer's current text, and offered only if it does what it says. */
import { applyEdits, type TextEdit } from "../../base/range.ts";
import { type Block, neverRuns } from "../../model/block.ts";
import type { Page } from "../../model/page.ts";
import { commandsOf } from "../../write/target/page_update_edits.ts";
import type { CheckedBuffer } from "./check_buffer.ts";
import { blockAt, exampleStartAt } from "./examples.ts";

/** Whether the page runs the same code after these edits, as `lp update` demands of its own. */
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
  if (!format.comment) return;
  const margin = /^[\s>]*/.exec(text.replace(/>>>.*/, ""))![0];
  // Outside markdown, an empty line must end the comment.
  const gap = format.isMarkdown ? "" : "\n";
  yield insertion(line, 0, `${margin}${format.comment("lp: skip_this")}\n${gap}`);
}

/** The edit that leaves out the example at this line. Undefined if the format has no way to say that there. */
export async function skipEdit(
  { buffer, page, scan }: CheckedBuffer,
  line: number,
): Promise<TextEdit | undefined> {
  const block = blockAt(page, line);
  const start = exampleStartAt(page, line);
  if (!page || !start || (block && neverRuns(block))) return undefined;
  const othersOf = ({ skip_this: _, ...others }: Block["headerParams"] = {}): string =>
    JSON.stringify(others);
  for (const edit of waysToSkip(page, start, block)) {
    const changed = await scan(applyEdits(buffer.text, [edit]));
    const skipped = changed.blocks.find((each) => each.line === start && each.headerParams.skip_this);
    const isSame = skipped && othersOf(skipped.headerParams) === othersOf(block?.headerParams);
    if (isSame && changed.errors.length <= page.errors.length) return edit;
  }
  // Where lp writes no comments, as in a docstring, doctest's own directive skips one example.
  const example = block?.transcript?.examples.findLast((each) => each.line <= line);
  if (!example || example.isIdle) return undefined;
  const edit = insertion(example.line, page.lines[example.line - 1].length, "  # doctest: +SKIP");
  const { transcript } = blockAt(await scan(applyEdits(buffer.text, [edit])), line) ?? {};
  return transcript?.examples.find((each) => each.line === example.line)?.isIdle ? edit : undefined;
}
