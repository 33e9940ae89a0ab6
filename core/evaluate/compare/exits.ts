/** When an exit code counts against a page. */
import type { Verdict } from "../../model/transcript.ts";
import type { Value } from "../../model/value.ts";
import type { Comparison } from "./comparison.ts";
import { exceptionIn, showsException } from "./doctest.ts";
import { NOT_STARTED, type Trial } from "./trial.ts";

const accepts = (codes: Value, exit: number): boolean =>
  codes === "any" || (codes as number[]).includes(exit);
const listed = (codes: Value): string => (codes as number[]).join(" or ");

/**
 * What is wrong with a statement's exit code, or worth a note.
 *
 * @param isMended Whether its output is about to be written into the page.
 */
export function exitVerdict(
  { block, notation, claim, match, statement: { exit, output } }: Trial,
  comparison: Comparison,
  isMended: boolean,
): Pick<Verdict, "error" | "note"> {
  const own = claim.params?.exit;
  const named = own ?? block.params.exit;
  if (exit === null || (named !== undefined && !block.transcript)) return {};
  if (named !== undefined) {
    // The block's `exit` is for the command that fails. The others may succeed.
    const isFine = accepts(named, exit) || (exit === 0 && own === undefined);
    return isFine ? {} : { error: `exit code ${exit}, expected ${listed(named)}` };
  }
  if (!exit || notation === "cram" || claim.isStatusRead) return {};
  if (notation === "python") {
    return isMended || (showsException(claim.lines) && match !== "any")
      ? {}
      : { error: `it raised an exception that the page does not show: ${exceptionIn(output)}` };
  }
  const hasStarted = !(exit in NOT_STARTED);
  const code = `exit code ${exit}${hasStarted ? "" : `: ${NOT_STARTED[exit]}`}`;
  const advice = hasStarted ? `. If that is intended, show its output or add "# lp: exit=${exit}"` : "";
  if (match === "any") return { error: `${code}, and match=any needs success` };
  if (comparison.endsInGap) {
    return { error: `${code}, which the wildcard at the end of its output would hide${advice}` };
  }
  if (comparison.count > 0 || isMended) return {};
  return output.trim() || !hasStarted
    ? { error: code + advice }
    : { note: `The command fails in silence, with exit code ${exit}` };
}

/** The error of a transcript whose header names an exit code with which none of its commands ended. */
export function unmetExit(trials: readonly Trial[]): string | undefined {
  const { transcript, params: { exit } } = trials[0].block;
  if (!transcript || exit === undefined || accepts(exit, 0)) return undefined;
  const isMet = trials.some(({ claim, statement }) =>
    claim.params?.exit === undefined && accepts(exit, statement.exit ?? 0)
  );
  return isMet ? undefined : `no command ended with exit code ${listed(exit)}`;
}
