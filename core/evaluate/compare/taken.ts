/** Which lines of output would be read as something else, if they were written into a block as they are. */
import type { Block } from "../../model/block.ts";
import { LONE_ANNOTATION } from "../../shell/syntax/simple_commands.ts";

const SNIPPET = /^[ \t>]*;*-+8<-+/;
const COMMENT_END = /-->|\*\/\}/;
/** No fence shields indented code, so the scanner finds these in it. */
const MARKUP = /```|~~~|`lp:|<!--/;

/** Whether a block shows its output in markdown's indented code. */
export const isIndented = ({ listing, part, transcript }: Block): boolean =>
  listing?.marker === "" && !(transcript && (part.markedBy === "hiding" || transcript.notation === "cram"));

/** @param isAtEdge Whether it is the first or the last line of the output. */
export function isTaken(line: string, isAtEdge: boolean, block: Block): boolean {
  const { transcript, part } = block;
  if (transcript?.prompt.test(line)) return true;
  if (transcript?.notation === "cram") return false;
  if (SNIPPET.test(line) || (transcript && LONE_ANNOTATION.test(line))) return true;
  if (transcript && part.markedBy === "hiding") return COMMENT_END.test(line);
  // Empty lines around indented code are no part of it.
  return isIndented(block) && (MARKUP.test(line) || (isAtEdge && !line.trim()));
}
