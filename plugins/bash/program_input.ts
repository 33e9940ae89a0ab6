/** Keeps input to a program as its user saw it: behind the question or on the screen, and not as a command. */
import { plainText, type Reply, type Statement } from "../../core/contract/mod.ts";

/**
 * Fits the last statement to the one before it.
 *
 * @param isInput Whether it was typed to a program, and no transcript has a line for it.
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
    // The screen still holds what an earlier statement's own parameters have hidden.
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
