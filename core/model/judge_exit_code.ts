/** The one place that decides whether an exit code fails a block. Modes reach it through the plugin contract. */
import type { Comparison } from "./comparison.ts";
import type { Statement } from "./result.ts";
import type { Example, SyntaxTraits, Verdict } from "./transcript.ts";
import { listOf, type Value } from "./value.ts";

/** What a page says about the exit code of one command. */
export interface ExitExpectation {
  /** The value of the parameter `exit`: a list of codes, or "any". Default: only 0 is allowed. */
  codes?: Value;
  /** Whether the command must end with one of those codes. Default: it may also succeed. */
  isRequired?: boolean;
  /** Whether the page shows the command's output. Pages show errors on purpose. Default: false. */
  isOutputShown?: boolean;
}

/** The codes that a shell gives for a command that it could not start. */
const START_FAILURES: Record<number, string> = {
  126: "it is not executable",
  127: "a command was not found",
};

export const isStartFailure = (exit: number | null): boolean => exit !== null && exit in START_FAILURES;

export const describeExit = (exit: number): string =>
  `exit code ${exit}${isStartFailure(exit) ? `: ${START_FAILURES[exit]}` : ""}`;

/** Whether the parameter `exit` allows this code. Without that parameter, only 0 is allowed. */
export function allowsExit(codes: Value | undefined, exit: number | null): boolean {
  return codes === "any" || listOf(codes ?? 0).includes(exit);
}

const listed = (codes: Value): string => listOf(codes).join(" or ");

/** The error for a command that ended with this code, or undefined if the code is acceptable. */
export function exitError(
  exit: number,
  { codes, isRequired, isOutputShown }: ExitExpectation,
): string | undefined {
  if (allowsExit(codes, exit) || (exit === 0 && !isRequired)) return undefined;
  if (codes !== undefined) return `exit code ${exit}, expected ${listed(codes)}`;
  return isOutputShown ? undefined : describeExit(exit);
}

/**
 * The error for a block whose `exit` demands a failure that did not happen.
 *
 * @param exits The exit codes of the block's statements, without those that have an `exit` of their own.
 * @param subject Whether the message is about the block as a whole, or about the commands of a transcript.
 */
export function unmetExit(
  codes: Value | undefined,
  exits: readonly (number | null)[],
  subject: "block" | "command" = "block",
): string | undefined {
  if (allowsExit(codes, 0) || exits.some((exit) => allowsExit(codes, exit))) return undefined;
  return subject === "block"
    ? `exit code 0, expected ${listed(codes!)}`
    : `no command ended with exit code ${listed(codes!)}`;
}

/** A statement whose output has been compared with the page. */
export interface ComparedStatement {
  statement: Statement;
  rule: SyntaxTraits["exitCode"];
  /** The block's parameter `exit`. */
  blockCodes?: Value;
  /** Undefined for a block with `shown=next`. */
  example?: Example;
  match?: Value;
  comparison: Comparison;
  /** Whether `lp update` is about to write the output into the page. */
  isCorrected: boolean;
}

/** Judges the exit code of a statement whose output the page can show. */
export function judgeExit(compared: ComparedStatement): Pick<Verdict, "error" | "note"> {
  const { statement: { exit, output }, rule, blockCodes, example, match, comparison, isCorrected } = compared;
  const ownCodes = example?.params.exit;
  const codes = ownCodes ?? blockCodes;
  if (exit === null) return {};
  if (codes !== undefined) {
    // For a block with `shown=next`, the mode has already judged the exit code.
    return example ? { error: exitError(exit, { codes, isRequired: ownCodes !== undefined }) } : {};
  }
  if (!exit || rule === "output" || example?.isStatusRead) return {};
  if (rule === "exception") {
    const { isShown, summary } = comparison.exception!;
    return isCorrected || (isShown && match !== "any")
      ? {}
      : { error: `it raised an exception that the page does not show: ${summary}` };
  }
  const code = describeExit(exit);
  const advice = isStartFailure(exit)
    ? ""
    : `. If that is intended, show its output or add "# lp: exit=${exit}"`;
  if (match === "any") return { error: `${code}, and match=any needs success` };
  if (comparison.endsInWildcard) {
    return { error: `${code}, which the wildcard at the end of its output would hide${advice}` };
  }
  if (comparison.count > 0 || isCorrected) return {};
  return output.trim() || isStartFailure(exit)
    ? { error: code + advice }
    : { note: `The command fails in silence, with exit code ${exit}` };
}
