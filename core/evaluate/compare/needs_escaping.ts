import type { Block } from "../../model/block.ts";
import { LONE_ANNOTATION } from "../../shell/syntax/recognize_commands_without_parser.ts";

const patterns = new Map<string, RegExp>();

const matches = (source: string | undefined, line: string): boolean =>
  !!source && patterns.getOrInsertComputed(source, () => new RegExp(source)).test(line);

/**
 * Whether a line of output would be read as a command, a comment for lp or markup, if it were written into the block's
 * expected output as it is.
 *
 * @param isOuter Whether it is the first or the last line of the output.
 */
export function needsEscaping(line: string, isOuter: boolean, { transcript, listing }: Block): boolean {
  if (matches(transcript?.prompt, line) || matches(listing?.reserved, line)) return true;
  if (transcript && !transcript.traits.rawOutput && LONE_ANNOTATION.test(line)) return true;
  // The commands of a transcript with prompts keep the indent of the output below them.
  if (listing?.dropsCommonIndent && !transcript?.prompt && isOuter && /^\s/.test(line)) return true;
  return !!listing?.dropsOuterBlanks && isOuter && !line.trim();
}
