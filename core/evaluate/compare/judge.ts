/** Holds a block's result against what its page shows. It runs nothing, so a cached result is judged alike. */
import { InputError } from "../../base/problem.ts";
import { type Block, diagnosticAt } from "../../model/block.ts";
import type { Verdict } from "../../model/transcript.ts";
import { guardFor } from "../../shell/output/user_regex.ts";
import { exitVerdict, unmetExit } from "./exits.ts";
import { mendedLines, refusalOf } from "./mending.ts";
import { REGEX_SIGN } from "./patterns.ts";
import { compare, type Evidence, NOT_STARTED, type Trial, trialsOf } from "./trial.ts";
import { holdsUnmasked, remember } from "./unmasked.ts";

export type { Evidence };

/** The error for output that differs, with what may have caused that. */
function mismatchOf({ notation, statement: { exit, asked } }: Trial): string {
  const cause = exit! in NOT_STARTED && notation !== "python"
    ? ` (exit code ${exit}: ${NOT_STARTED[exit!]})`
    : "";
  const eof = asked
    ? `. No line goes on from the prompt ${JSON.stringify(asked)}, so it got an end of file`
    : "";
  return "the output differs from the page" + cause + eof;
}

/** Tells an author who asked for `match=exact` that the `#` lines behind the first `compared` lines were not checked. */
function noteOnComments({ claim, match }: Trial, compared: number): string | undefined {
  const comment = claim.lines.slice(compared).find((line) => /^\s*#/.test(line));
  if (match !== "exact" || comment === undefined) return undefined;
  return `The output lacks ${
    JSON.stringify(comment.trim())
  }, so lp takes that line for a comment, even under match=exact`;
}

function verdictOn(trial: Trial, { result, mending }: Evidence): Verdict {
  const { block, notation, claim, match, index, statement, mask } = trial;
  const comparison = compare(trial);
  const isSame = !!comparison.places || holdsUnmasked(trial);
  if (isSame) remember(trial, result.statements?.[index]);
  const claimsSilence = match === "exact" || notation === "cram" || !block.transcript;
  const isUnshown = comparison.count === 0 && !claimsSilence;
  const holds = isSame || match === "any" || isUnshown;

  const isWanted = mending && !isSame && match !== "any" && (!isUnshown || mending.fill);
  const refusal = isWanted ? refusalOf(trial, comparison, mending) : "";
  const mended = refusal === undefined ? mendedLines(trial, comparison) : undefined;
  const { error: badExit, note } = exitVerdict(trial, comparison, !!mended);
  const error = holds || mended
    ? badExit
    : notation === "python" && badExit || mismatchOf(trial) + (refusal ?? "");
  return {
    claim,
    line: claim.line,
    statement: index,
    expected: mask(claim.lines.slice(0, comparison.count).join("\n")),
    matches: holds && !badExit && !(mended && statement.exit),
    error,
    diff: holds ? undefined : mask(comparison.diff()),
    note: note ?? (isSame ? noteOnComments(trial, comparison.count) : undefined),
    mended: error ? undefined : mended,
    styled: comparison.styled().map(mask),
  };
}

/**
 * Gives a verdict on each claim whose command has run.
 *
 * @throws {InputError} When a pattern takes too long.
 */
export async function judge(block: Block, evidence: Evidence): Promise<Verdict[]> {
  const trials = trialsOf(block, evidence);
  const file = block.transcript && block.bodyFile;
  const verdicts: Verdict[] = [];
  for (const trial of trials) {
    const pattern = trial.claim.lines.find((line) => line.includes(REGEX_SIGN));
    const guard = pattern === undefined ? undefined : await guardFor(pattern.split(REGEX_SIGN)[0]);
    const decide = (): Verdict => verdictOn(trial, evidence);
    try {
      verdicts.push(guard ? guard(decide) : decide());
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { message, line } = diagnosticAt(error.message, trial.claim.line, block.line, file);
      throw new InputError(message, line);
    }
  }
  const last = verdicts.at(-1);
  const error = last && !last.error && !evidence.isCut && unmetExit(trials);
  if (error) Object.assign(last, { matches: false, mended: undefined, error });
  if (!file) return verdicts;
  return verdicts.map((verdict) => {
    const named = (text?: string): string | undefined =>
      text && diagnosticAt(text, verdict.claim.line, block.line, file).message;
    return { ...verdict, line: block.line, error: named(verdict.error), note: named(verdict.note) };
  });
}
