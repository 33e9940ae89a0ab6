/** Compares a block's result with the output that its page shows. It runs nothing, so it judges a cached result too. */
import { InputError } from "../../base/problem.ts";
import { type Block, diagnosticAt } from "../../model/block.ts";
import { describeExit, isStartFailure, judgeExit, unmetExit } from "../../model/judge_exit_code.ts";
import type { Verdict } from "../../model/transcript.ts";
import { listOf } from "../../model/value.ts";
import { type Binding, NO_BINDINGS, variationRulesOf, withBindings } from "../../model/varying_values.ts";
import { SampleFinder } from "../../shell/match/find_sample_values.ts";
import { REGEX_SIGN } from "../../shell/match/line_patterns.ts";
import { timeLimitFor } from "../../shell/output/user_regex.ts";
import { conflictIn, isReplaced } from "./compare_varying_values.ts";
import { correctionOf, linesOf, reasonToKeep } from "./choose_correction.ts";
import { type ActualResult, compare, type ExpectedPair, pairsOf } from "./pair_expected_with_statements.ts";
import { matchUnmasked, recordSampleMatch, recordSecretMatch } from "./match_unmasked_output.ts";

export type { ActualResult };

/** The error for output that differs, with its likely cause. */
function mismatchOf({ traits, statement: { exit, asked } }: ExpectedPair): string {
  const cause = isStartFailure(exit) && traits.exitCode !== "exception" ? ` (${describeExit(exit!)})` : "";
  const eof = asked
    ? `. No line goes on from the prompt ${JSON.stringify(asked)}, so it got an end of file`
    : "";
  return "the output differs from the page" + cause + eof;
}

/**
 * Returns a note for an author who set `match=exact`: the `#` lines after the first `compared` lines were taken for
 * comments, and were not checked.
 */
function noteOnComments({ expected, match }: ExpectedPair, compared: number): string | undefined {
  const comment = expected.lines.slice(compared).find((line) => /^\s*#/.test(line))?.trim();
  if (match !== "exact" || comment === undefined) return undefined;
  return `The output lacks ${
    JSON.stringify(comment)
  }, so lp takes that line for a comment, even under match=exact`;
}

function verdictOn(pair: ExpectedPair, { result, correcting }: ActualResult): Verdict {
  const { block, traits, expected, example, match, index, statement, mask } = pair;
  const { comparison, added } = compare(pair);
  const bound = comparison.matches ? added : matchUnmasked(pair);
  const isSame = !!bound;
  const bindings = withBindings(pair.bindings, bound ?? added);
  if (isSame) recordSecretMatch(pair, result.statements?.[index]);
  if (isSame && bindings.values().some((each) => isReplaced(each) && statement.output.includes(each.value))) {
    recordSampleMatch(pair, result.statements?.[index]);
  }
  const expectsSilence = match === "exact" || traits.expectsSilence || !example;
  const showsNothing = comparison.count === 0 && !expectsSilence;
  const isUnchecked = !isSame && comparison.uncheckedNote !== undefined &&
    (match !== "any" || !statement.observed);
  const isAccepted = isSame || isUnchecked || (match === "any" && !comparison.failure) || showsNothing;

  const wantsCorrection = correcting && !isSame && !isUnchecked && match !== "any" &&
    (!showsNothing || correcting.fill);
  const whyKept = (isAccepted ? undefined : conflictIn(comparison, bindings)) ??
    (wantsCorrection ? reasonToKeep(pair, comparison, correcting) : "");
  const correction = whyKept === undefined ? correctionOf(pair, comparison) : undefined;
  // The lines that `lp update` adds may have new samples, which the corrections below must use too.
  const newBindings = correction ? compare(pair, linesOf(correction, pair)).added : bound ?? added;
  const exit = judgeExit({
    statement,
    rule: traits.exitCode,
    blockCodes: block.params.exit,
    example,
    match,
    comparison,
    isCorrected: !!correction,
  });
  // An exception explains the failure better than a diff does, so it is reported first.
  const error = example?.error ??
    (isAccepted || correction || (traits.exitCode === "exception" && exit.error)
      ? exit.error
      : mask(comparison.failure ?? comparison.mismatch ?? mismatchOf(pair)) + (whyKept ?? ""));
  return {
    expectedOutput: expected,
    line: expected.line,
    statement: index,
    expected: mask(comparison.expectedText ?? expected.lines.slice(0, comparison.count).join("\n")),
    matches: isAccepted && !exit.error && !example?.error && !(correction && statement.exit),
    error,
    diff: isAccepted ? undefined : mask(comparison.diff()),
    note: exit.note ??
      (isSame
        ? noteOnComments(pair, comparison.count)
        : isUnchecked && comparison.uncheckedNote || undefined),
    ...isUnchecked && { isUnchecked },
    ...comparison.evidence && { evidence: comparison.evidence },
    ...!isAccepted && comparison.differsOnlyInStyle?.() && { differsOnlyInStyle: true },
    ...comparison.exception?.isShown === false && { unshownException: comparison.exception.type },
    ...newBindings.length && { bindings: newBindings },
    correction: error ? undefined : correction,
    styled: comparison.styled().map(mask),
  };
}

/** The source of one of the author's regular expressions that a comparison runs, if it runs any. */
function regexOf({ expected, params, bindings }: ExpectedPair): string | undefined {
  const sources = [
    ...variationRulesOf(params).vary || [],
    ...listOf(params.rpl).map((pair) => (pair as string[])[0]),
    ...bindings.values().map(({ kind }) => kind),
  ];
  return expected.lines.find((line) => line.includes(REGEX_SIGN))?.split(REGEX_SIGN)[0] ??
    sources.find((source) => source.startsWith("re:"))?.slice(3);
}

/** The samples that this code has before any output has shown them. */
function constantsIn(code: string, { params, bindings, expected }: ExpectedPair): Binding[] {
  const rules = variationRulesOf(params);
  return rules.vary || bindings.size
    ? new SampleFinder(rules, bindings).constantsIn(code, expected.line)
    : [];
}

/**
 * Gives a verdict on each expected output whose command has run.
 *
 * @throws {InputError} When a pattern takes too long.
 */
export async function judge(block: Block, actual: ActualResult): Promise<Verdict[]> {
  const pairs = await pairsOf(block, actual);
  const file = block.transcript && block.bodyFile;
  const verdicts: Verdict[] = [];
  let bindings = actual.bindings ?? NO_BINDINGS;
  for (const [i, unbound] of pairs.entries()) {
    const pair = { ...unbound, bindings };
    const regex = regexOf(pair);
    const guard = regex === undefined ? undefined : await timeLimitFor(regex);
    const decide = (): Verdict => {
      const examples = block.transcript?.examples.slice(i && pairs[i - 1].index + 1, pair.index + 1);
      const code = examples?.map(({ cmd, creates }) => `${cmd}\n${creates?.text ?? ""}`).join("\n") ??
        block.body;
      const constants = constantsIn(code, pair);
      const verdict = verdictOn({ ...pair, bindings: withBindings(bindings, constants) }, actual);
      if (constants.length) verdict.bindings = [...constants, ...verdict.bindings ?? []];
      bindings = withBindings(bindings, verdict.bindings);
      return verdict;
    };
    try {
      verdicts.push(guard ? guard(decide) : decide());
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { message, line } = diagnosticAt(error.message, pair.expected.line, block.line, file);
      throw new InputError(message, line);
    }
  }
  const last = verdicts.at(-1);
  if (block.transcript && last && !last.error && !actual.isCut) {
    const exits = pairs.filter(({ example }) => example!.params.exit === undefined).map(({ statement }) =>
      statement.exit
    );
    const error = unmetExit(block.params.exit, exits, "command");
    if (error) Object.assign(last, { matches: false, correction: undefined, error });
  }
  if (!file) return verdicts;
  return verdicts.map((verdict) => {
    const inFile = (text?: string): string | undefined =>
      text && diagnosticAt(text, verdict.expectedOutput.line, block.line, file).message;
    return { ...verdict, line: block.line, error: inFile(verdict.error), note: inFile(verdict.note) };
  });
}
