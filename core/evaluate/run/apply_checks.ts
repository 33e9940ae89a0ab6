/**
 * Makes sure that each check in a block's header is applied, either by the block's mode or by lp, or else is an
 * error.
 */
import { checkAsserts } from "../../contract/asserts.ts";
import type { Block } from "../../model/block.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import { allowsExit, unmetExit } from "../../model/judge_exit_code.ts";
import { BlockFailure } from "../../model/failure.ts";
import { conditionsOf } from "../../model/parameters.ts";
import { outputOf, type ResultData } from "../../model/result.ts";
import type { Params, Value } from "../../model/value.ts";
import { shell } from "../../read/syntaxes/shell/mod.ts";

/** The checks that a block's modes apply themselves. Undefined if one of the modes does not declare them. */
export type AppliedChecks = readonly string[] | undefined;

/** @throws {BlockFailure} For a check that nothing will apply. */
export function assertChecksApply(block: Block, appliedChecks: AppliedChecks): void {
  if (block.headerParams.stderr === "fail" && appliedChecks && !appliedChecks.includes("stderr")) {
    throw new BlockFailure(`Cannot check stderr=fail: the mode "${block.mode}" has no such stream`);
  }
  const demanded = block.headerParams.exit;
  if (allowsExit(demanded, 0) || !appliedChecks || appliedChecks.includes("exit")) return;
  throw new BlockFailure(`Cannot check exit=${demanded}: the mode "${block.mode}" has no exit code`);
}

/**
 * Refuses a transcript that lp has not split into examples.
 *
 * @throws {BlockFailure} When a shell would get commands together with their output, and would run the output too.
 */
export function refuseUnreadTranscript(
  block: Block,
  mode: string,
  body: Value,
  params: Params,
): void {
  const { isShell, languageChoosesProgram } = builtInMode(mode) ?? {};
  const isForShell = isShell || (languageChoosesProgram && /^(ba|z|k|da|fi)?sh$/i.test(block.lang));
  if (block.transcript || !isForShell || typeof body !== "string") return;
  if (!shell.recognizes({ lines: body.split("\n"), lang: block.lang, params, isMarked: true })) return;
  const wayOut = isShell
    ? "lp reads a transcript before the page runs, so no block can make one, and its path can have no variable"
    : 'Mark a transcript with "lp" alone';
  throw new BlockFailure(
    `Cannot run code that starts with a prompt, since its output lines would run too. ${wayOut}`,
  );
}

async function checkExpect(
  { headerParams: { expect }, body }: Block,
  appliedChecks: AppliedChecks,
  output: string,
): Promise<void> {
  if (appliedChecks && !appliedChecks.includes("expect")) {
    await checkAsserts({ asserts: expect }, output, body);
  }
}

/**
 * Applies the checks that the modes have left to lp.
 *
 * @param result The result before masking.
 * @throws {BlockFailure} When a check fails.
 */
export async function checkNewResult(
  block: Block,
  appliedChecks: AppliedChecks,
  result: ResultData,
): Promise<void> {
  assertChecksApply(block, appliedChecks);
  if (!block.params.asserts && !block.headerParams.expect) return;
  const output = outputOf(result);
  await checkAsserts(block.params, output, block.body);
  await checkExpect(block, appliedChecks, output);
}

/**
 * Applies the checks that a cached result may not have passed, because they are not part of its key.
 *
 * @throws {BlockFailure} When a check fails.
 */
export async function checkCachedResult(
  block: Block,
  appliedChecks: AppliedChecks,
  result: ResultData,
): Promise<void> {
  const { pageParams: { asserts }, headerParams: own, mode, body, transcript } = block;
  assertChecksApply(block, appliedChecks);
  const isScript = appliedChecks && !appliedChecks.includes("expect") && !mode.includes("|") && !transcript;
  const unmet = isScript &&
    unmetExit(block.headerParams.exit, result.statements?.map(({ exit }) => exit) ?? []);
  if (unmet) throw new BlockFailure(unmet);
  const earlier = asserts ? conditionsOf(asserts).slice(0, -1) : [];
  const output = earlier.length || own.expect ? outputOf(result) : undefined;
  // Conditions apply to the unmasked output, so they cannot be checked on cached output in which a secret is masked.
  if (output === undefined || output.includes("***")) return;
  for (const asserts of earlier) await checkAsserts({ asserts }, output, body);
  await checkExpect(block, appliedChecks, output);
}
