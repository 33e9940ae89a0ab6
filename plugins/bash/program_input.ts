/** Records input to a program as a user would see it: after the question or on the screen, and not as a command. */
import { plainText, type Reply, type Statement } from "../../core/contract/mod.ts";

/**
 * Merges the last statement with the one that started the program.
 *
 * @param isInput Whether it was typed to a program and is not a line of a transcript.
 */
export function mergeProgramInput(
  statements: Statement[],
  { drawing, answered }: Reply,
  isInput: boolean,
): void {
  const own = statements.at(-1)!;
  const earlier = statements.slice(0, -1).filter(({ kind }) => kind !== "comment");
  if (drawing) {
    own.drawing = drawing;
    // The screen still shows text that an earlier statement's `mask` or `rpl` hid, so they apply here too.
    const { mask, rpl } = drawing.before && earlier.at(-1)?.params || {};
    if (mask || rpl) own.params = { ...mask && { mask }, ...rpl && { rpl }, ...own.params };
  }
  if (!isInput) return;
  const { silent, hide_cmd, mask, rpl } = own.params ?? {};
  const echo = silent || hide_cmd ? "" : answered?.echo ?? "";
  if (!own.kind) {
    own.kind = "answer";
    if (!plainText(echo).includes(own.cmd.trim())) own.cmd = "";
  }
  if (!answered || !plainText(echo)) return;
  const { question } = answered;
  const asker = earlier.findLast(({ output }) => output);
  const isThere = !!question && !!asker?.output.endsWith(question) && !asker.params?.silent;
  if (isThere && mask === undefined && !rpl) asker!.output += echo;
  else {
    if (isThere && !asker!.params?.mask && !asker!.params?.rpl) {
      asker!.output = asker!.output.slice(0, -question.length);
    }
    own.output = `${isThere && asker!.output.endsWith(question) ? "" : question}${echo}\r\n${own.output}`;
  }
}
