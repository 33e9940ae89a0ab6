/** Pairs each expected output of a block with the statement that it describes. */
import { plainText } from "../../base/text/control_characters.ts";
import type { Block } from "../../model/block.ts";
import type { Comparison, SyntaxMatcher } from "../../model/comparison.ts";
import { isStartFailure } from "../../model/judge_exit_code.ts";
import { lenientParam } from "../../model/parameters.ts";
import { type ResultData, type Statement, statementsOf } from "../../model/result.ts";
import type { CorrectionOptions, Example, ExpectedOutput, SyntaxTraits } from "../../model/transcript.ts";
import type { Params, Value } from "../../model/value.ts";
import { type Bindings, NO_BINDINGS, variationRulesOf } from "../../model/varying_values.ts";
import { SampleVariation } from "../../shell/match/match_varying_text.ts";
import { replaceInLine } from "../../shell/output/apply_replacements.ts";
import { matcherOf, syntaxOfBlock } from "../../read/syntaxes/table.ts";
import { type BoundComparison, compareAndBind } from "./compare_varying_values.ts";
import { needsEscaping } from "./needs_escaping.ts";

/** A block's result, with what is needed to judge it. */
export interface ActualResult {
  /** The result with its secrets masked. */
  result: ResultData;
  /** The result before masking. It is missing if the result comes from the cache. */
  unmasked?: ResultData;
  mask(text: string): string;
  /** Whether a failure stopped its last statement early. Default: false. */
  isCut?: boolean;
  /** Set under `lp update`. */
  correcting?: CorrectionOptions;
  /** The samples that the blocks above have bound. Default: none. */
  bindings?: Bindings;
}

/** One expected output and its statement. */
export interface ExpectedPair {
  block: Block;
  matcher: SyntaxMatcher;
  traits: SyntaxTraits;
  expected: ExpectedOutput;
  /** The same object as `expected`, if that is part of a transcript. */
  example?: Example;
  match?: Value;
  /** The parameters of the block and of the example. */
  params: Params;
  /** The samples that are bound when its output is compared. */
  bindings: Bindings;
  /** The index of the statement in the result. */
  index: number;
  statement: Statement;
  unmaskedOutput?: string;
  unmaskedObservation?: Statement["observed"];
  mask(text: string): string;
}

/** Everything that a block printed, with its empty lines. */
function wholeOutput(result: ResultData, body: string): string {
  return statementsOf(result, body).filter(({ params }) => !params?.silent)
    .map(({ output, blanks = 0 }) => (output && output + "\n") + "\n".repeat(blanks)).join("").slice(0, -1);
}

/** The pairs of the examples whose commands have run. With `shown=next`, the whole block makes one pair. */
export async function pairsOf(
  block: Block,
  { result, unmasked, isCut, mask }: ActualResult,
): Promise<ExpectedPair[]> {
  const { transcript, shown, body, params } = block;
  const syntax = syntaxOfBlock(block);
  const common = {
    block,
    matcher: await matcherOf(syntax, lenientParam(params, "match")),
    traits: transcript?.traits ?? syntax.traits,
    mask,
    params,
    bindings: NO_BINDINGS,
  };
  if (transcript) {
    const { statementToJudge = (statement) => statement } = common.matcher;
    const finished = (result.statements ?? []).slice(0, isCut ? -1 : undefined);
    const matchers = new Map<Value | undefined, SyntaxMatcher>();
    for (const example of transcript.examples) {
      const match = lenientParam({ ...params, ...example.params }, "match");
      if (!matchers.has(match)) matchers.set(match, await matcherOf(syntax, match));
    }
    return transcript.examples.slice(0, finished.length).flatMap((example, index) => {
      const statement = statementToJudge(finished[index], example);
      if (!statement || (example.creates && !statement.exit)) return [];
      const own = { ...params, ...example.params };
      const match = lenientParam(own, "match");
      const unmaskedOutput = unmasked?.statements &&
        statementToJudge(unmasked.statements[index], example)?.output;
      const unmaskedObservation = unmasked?.statements?.[index].observed;
      return {
        ...common,
        expected: example,
        example,
        match,
        matcher: matchers.get(match)!,
        params: own,
        index,
        statement,
        unmaskedOutput,
        unmaskedObservation,
      };
    });
  }
  if (isCut || !shown) return [];
  const statements = statementsOf(result, body);
  const index = Math.max(0, statements.findLastIndex(({ kind }) => kind !== "comment"));
  const failures = statements.map(({ exit }) => exit).filter(Boolean);
  const exit = failures.find(isStartFailure) ?? failures[0] ?? 0;
  return [{
    ...common,
    expected: shown,
    match: lenientParam(params, "match"),
    index,
    statement: { cmd: body, output: wholeOutput(result, body), exit, agreed: statements[index]?.agreed },
    unmaskedOutput: unmasked && wholeOutput(unmasked, body),
  }];
}

/** Compares the statement of a pair with these lines, by default those of the page, and binds their new samples. */
export function compare(pair: ExpectedPair, lines: readonly string[] = pair.expected.lines): BoundComparison {
  const { block, expected, example, statement, unmaskedOutput = statement.output, params, bindings, mask } =
    pair;
  const rules = variationRulesOf(params);
  if (!rules.vary && !rules.values && !rules.tolerance && !bindings.size) {
    return { comparison: compareWith(pair, lines), added: [] };
  }
  const pageText = [example?.cmd ?? block.body, ...expected.lines].join("\n");
  const compareGiven = (known: Bindings): Comparison =>
    compareWith(pair, lines, new SampleVariation(rules, known, pageText, plainText(unmaskedOutput)));
  return compareAndBind(compareGiven, bindings, expected.line, mask);
}

function compareWith(pair: ExpectedPair, lines: readonly string[], variation?: SampleVariation): Comparison {
  const { block, matcher, expected, example, statement, unmaskedOutput, match, params: { rpl }, mask } = pair;
  // A new line that starts with a program's prompt would be typed as an answer on the next run.
  const isNewAnswer = (line: string): boolean =>
    !!statement.prompts?.some((prompt) => (line + " ").startsWith(prompt)) && !expected.lines.includes(line);
  return matcher.compare({
    expected: lines,
    example,
    statement,
    unmaskedOutput,
    match,
    variation,
    replace: rpl ? (line) => replaceInLine(line, rpl) : undefined,
    mask,
    needsEscaping: (line, isOuter) => needsEscaping(line, isOuter, block) || isNewAnswer(line),
  });
}
