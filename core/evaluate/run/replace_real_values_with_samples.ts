/**
 * Takes the real values out of what a block has produced, before that is cached, reported or rendered. What is left
 * has the page's samples and placeholders in their place, so it holds no secret and is the same on every run.
 *
 * A "sample" is a value on the page, such as an id, that stands for a real value which differs on every run. A
 * "binding" ties a sample to its real value for the rest of the page.
 */
import type { Diagnostic } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import { mapObservedTextsSync } from "../../model/statement_value_snapshots.ts";
import { mapTexts } from "../../model/result.ts";
import { type Bindings, variationRulesOf, withBindings } from "../../model/varying_values.ts";
import { SampleFinder } from "../../shell/match/find_sample_values.ts";
import { replacementFinder } from "../../shell/match/replace_values_with_samples.ts";
import { editStyled, type PlainTextEdit } from "../../shell/output/styled_text.ts";
import { timeLimitFor } from "../../shell/output/user_regex.ts";
import type { Execution } from "./execute_block.ts";

/** Returns a finder for every kind of value that a block or one of its examples names in `vary`. */
function finderFor(block: Block, bindings: Bindings): SampleFinder {
  const rules = variationRulesOf(block.params);
  const more = block.transcript?.examples.flatMap(({ params }) => variationRulesOf(params).vary || []) ?? [];
  return new SampleFinder(more.length ? { ...rules, vary: [...rules.vary || [], ...more] } : rules, bindings);
}

/** Gives a function that puts samples in place of real values in styled text. */
function restorerFor({ body, shown, transcript }: Block, finder: SampleFinder): (text: string) => string {
  const expected = transcript?.examples.flatMap(({ lines }) => lines) ?? shown?.lines ?? [];
  const replacementsIn = replacementFinder(finder, [body, ...expected].join("\n"));
  const editsIn = (plain: string): PlainTextEdit[] =>
    replacementsIn(plain).map(({ start, text, shown }) => ({ start, end: start + text.length, text: shown }));
  return (text) => editStyled(text, editsIn);
}

function withSamples<E extends Execution>(
  execution: E,
  { body }: Block,
  restore: (text: string) => string,
): E {
  const inMessage = ({ line, message }: Diagnostic): Diagnostic => ({ line, message: restore(message) });
  const result = mapTexts(execution.result, restore);
  result.statements = result.statements?.map((statement, i) => {
    const { cmd, asked, prompts, unechoed, observed } = execution.result.statements![i];
    return {
      ...statement,
      ...body.includes(cmd) && { cmd },
      ...asked && { asked: restore(asked) },
      ...prompts && { prompts: prompts.map(restore) },
      ...unechoed && { unechoed: unechoed.map(restore) },
      ...observed && { observed: mapObservedTextsSync(observed, restore) },
    };
  });
  const { background } = execution;
  return {
    ...execution,
    result,
    failure: execution.failure && inMessage(execution.failure),
    warnings: execution.warnings.map(inMessage),
    notes: execution.notes.map(inMessage),
    background: background &&
      { output: background.output.map(inMessage), errors: background.errors.map(inMessage) },
  };
}

/**
 * Adds what a block has bound to the bindings of its page, and gives its execution with samples in place of real values.
 *
 * @throws {InputError} When a pattern of `vary` takes too long.
 */
export async function settleSamples<E extends Execution>(
  execution: E,
  block: Block,
  before: Bindings,
): Promise<{ execution: E; bindings: Bindings }> {
  const bound = withBindings(before, execution.bindings);
  const finder = finderFor(block, bound);
  const [own] = finder.ownKinds;
  const guard = own ? await timeLimitFor(own.name.slice(3)) : <T>(search: () => T): T => search();
  return guard(() => {
    const bindings = withBindings(bound, finder.constantsIn(block.body, block.line));
    const restore = restorerFor(block, finderFor(block, bindings));
    return { execution: withSamples(execution, block, restore), bindings };
  });
}
