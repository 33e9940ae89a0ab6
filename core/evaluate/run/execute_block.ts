/**
 * Runs one block in this process, and gives its masked result. The caller has already decided that the block must run.
 *
 * The steps are these:
 *
 * 1. Set up: make the scratch folder, check `cwd`, end the old session under `new_session`, and run `pre`.
 * 2. Call the block's mode, or each mode of its pipe, and apply the checks that the modes leave to lp.
 * 3. Tear down: run `post` if step 1 got as far as `pre`, release the shell, and apply `kill_session`.
 * 4. Mask the result and every message, and compare the result with the output that the page expects.
 *
 * A failure in steps 1 or 2 skips the rest of those two. Steps 3 and 4 always run, and the first failure is the one
 * that is reported. Masking comes last because any step, `post` too, may reveal a secret. Until then the result is an
 * `UnmaskedResult`, which the compiler keeps out of the cache, the report and the page.
 */
import { type Diagnostic, InputError, messageOf } from "../../base/problem.ts";
import { onAbort } from "../../base/timers.ts";
import type { Block } from "../../model/block.ts";
import { BlockFailure } from "../../model/failure.ts";
import { failureOfVerdicts, type SideFile } from "../../model/outcome.ts";
import {
  emptyResult,
  type MaskedResult,
  type PageHook,
  type Statement,
  type UnmaskedResult,
} from "../../model/result.ts";
import type { CorrectionOptions, ExpectedOutput, Verdict } from "../../model/transcript.ts";
import { listOf } from "../../model/value.ts";
import {
  type Binding,
  type Bindings,
  hasSamples,
  NO_BINDINGS,
  withBindings,
} from "../../model/varying_values.ts";
import { PATH_ALIASES } from "../../shell/output/apply_replacements.ts";
import { secretsPattern, valuesToMask } from "../../shell/output/mask_secrets.ts";
import type { ActualResult } from "../compare/judge_block_result.ts";
import { assertChecksApply, checkNewResult } from "./apply_checks.ts";
import { ModeCall, type ModeCallOptions } from "./call_mode.ts";
import { maskResult, type MaskRules, withReplacements } from "./mask_result.ts";
import { readResult, readStatements } from "./normalize_mode_result.ts";
import type { BackgroundReport } from "./track_background_commands.ts";
import type { BlockContext } from "./block_context.ts";
import { sendAhead } from "./queue_commands_ahead.ts";
import type { Substitution } from "./replace_samples_with_real_values.ts";

export interface BlockOptions extends ModeCallOptions {
  /** Set under `lp update`, where the verdicts also hold the corrected output. */
  correcting?: CorrectionOptions;
  /** Whether the blocks below will run whatever this one prints, so the shell may start on them. Default: false. */
  mayRunAhead?: boolean;
  /** The samples that the blocks above have bound. Default: none. */
  bindings?: Binding[];
  /**
   * Is called before `post` runs and before the block's shell ends, with what is wrong so far. Default: nothing is
   * called.
   */
  beforeTeardown?(failure?: Diagnostic): Promise<void>;
}

/** Everything that running a block has produced. */
export interface Execution {
  /** After a failure, this holds the output up to that point. */
  result: MaskedResult;
  failure?: Diagnostic;
  warnings: Diagnostic[];
  notes: Diagnostic[];
  /** The comparisons with the expected output. A mismatch is not a `failure`, because the page continues after it. */
  verdicts: Verdict[];
  /** The samples and placeholders that the block has bound. Default: none. */
  bindings?: Binding[];
  hooks: PageHook[];
  /** The files that the block would have written beside the pages. Only a dry run collects them. */
  sideFiles: SideFile[];
  /** Absolute paths of the files that its plugins declared, their own sources included. */
  dependencies: string[];
  nocache: boolean;
  /** Whether the mode failed before it had a result. */
  isCut: boolean;
  /** Set if the page has left commands running. */
  background?: BackgroundReport;
}

/** Why a block has failed, whether in running, in its output or in a background command. Undefined if it has passed. */
export function failureOf({ failure, verdicts, background }: Execution): Diagnostic | undefined {
  return failure ?? failureOfVerdicts(verdicts) ?? background?.errors[0];
}

/** The execution of a block that failed before its mode gave anything. */
export function failedExecution(failure: Diagnostic): Execution {
  const lists = { warnings: [], notes: [], verdicts: [], hooks: [], sideFiles: [], dependencies: [] };
  return { ...lists, result: emptyResult(), failure, nocache: false, isCut: true };
}

/**
 * Compares a result with the output that the page expects, if it expects any.
 *
 * @throws {InputError} When a pattern takes too long.
 */
export async function verdictsOn(block: Block, actual: ActualResult): Promise<Verdict[]> {
  return block.transcript || block.shown
    ? (await import("../compare/judge_block_result.ts")).judge(block, actual)
    : [];
}

/** @throws The error itself when Deno lacks a permission, which is not the block's fault. */
function diagnosticOf(error: unknown, line: number): Diagnostic {
  const cause = (error as Error)?.cause ?? error;
  if (cause instanceof Deno.errors.NotCapable) throw cause;
  return { line: error instanceof InputError && error.line || line, message: messageOf(error) };
}

/** The block with only the first lines of the output that it expects of one statement. */
function withFirstLines(block: Block, statement: number, count: number | undefined): Block {
  if (count === undefined) return block;
  const { transcript, shown } = block;
  const cut = <T extends ExpectedOutput>(expected: T): T => ({
    ...expected,
    lines: expected.lines.slice(0, count),
  });
  return {
    ...block,
    shown: shown && cut(shown),
    transcript: transcript &&
      { ...transcript, examples: transcript.examples.map((each, i) => i === statement ? cut(each) : each) },
  };
}

/** Compares the statements that a mode has so far with their expected output. */
async function judgeStatements(
  statements: Statement[],
  block: Block,
  bindings?: Bindings,
): Promise<Verdict[]> {
  const result = await withReplacements(
    { statements: await readStatements(statements, block) },
    block.params,
  );
  return verdictsOn(block, { result, mask: String, bindings });
}

function maskRulesOf(context: BlockContext): MaskRules {
  const { project, block } = context;
  return {
    inOutput: (params) => secretsPattern(context.secrets(params)),
    inCommands: () => secretsPattern(valuesToMask(Object.entries(project.env), block.params)),
  };
}

/** Hides the secrets in a message, and writes the paths of scratch folders as they read in output. */
function maskDiagnostic({ line, message }: Diagnostic, context: BlockContext): Diagnostic {
  const aliases = listOf(context.block.params[PATH_ALIASES]) as string[][];
  return {
    line,
    message: aliases.reduce((text, [from, to]) => text.replaceAll(from, to), context.mask()(message)),
  };
}

export async function executeBlock(
  context: BlockContext,
  { correcting, mayRunAhead, bindings, beforeTeardown, ...options }: BlockOptions,
): Promise<Execution> {
  const { line } = context.block;
  const { signal } = options;
  const known = withBindings(NO_BINDINGS, bindings);
  let substitution: Substitution | undefined;
  // A mode asks whether its last statement matches, to decide on a retry or to leave a command running.
  const call = new ModeCall(context, options, async (statements, lineCount) => {
    const block = withFirstLines(substitution?.current ?? context.block, statements.length - 1, lineCount);
    return (await judgeStatements(statements, block, substitution?.bindings)).at(-1)?.matches ?? true;
  });
  let original: UnmaskedResult = {};
  /** The result with `rpl` applied, and its secrets not yet masked. */
  let unmasked: UnmaskedResult | undefined;
  let failure: Diagnostic | undefined;
  let isCut = true;
  /** Runs one step. It records the first failure, and keeps the output that came before it. */
  const step = async (action: () => unknown): Promise<void> => {
    try {
      await action();
    } catch (error) {
      failure ??= signal.aborted ? { line, message: "interrupted" } : diagnosticOf(error, line);
      if (!(error instanceof BlockFailure && error.statements)) return;
      original.statements = await readStatements(error.statements, context.block).catch(() => []);
    }
  };

  await step(() => context.prepare());
  const { block, block: { params } } = context;
  const stopListening = onAbort(signal, () => context.interrupt());
  let hasBegun = false;
  await step(async () => {
    if (failure) return;
    signal.throwIfAborted();
    assertChecksApply(block, context.runtime.modes.checksAppliedBy(context));
    if (params.cwd) context.directory();
    if (params.new_session) await context.endSession();
    hasBegun = true;
    if (params.pre) await call.runUnrecorded(params.pre as string, "pre");

    if (mayRunAhead) await sendAhead(context);
    if ((known.size || hasSamples(block)) && !context.runtime.modes.isMarkupOnly(block, context.page)) {
      substitution = new (await import("./replace_samples_with_real_values.ts")).Substitution(
        context,
        known,
        judgeStatements,
      );
    }
    const returned = await (substitution?.run(() => call.run()) ?? call.run());
    original = { ...await readResult(returned, block), ...call.attachments() };
    isCut = false;
    unmasked = await withReplacements(original, params);
    await checkNewResult(block, call.appliedChecks, unmasked);
  });

  let result = emptyResult();
  let verdicts: Verdict[] = [];
  const maskAndCompare = async (): Promise<void> => {
    unmasked ??= await withReplacements(original, params);
    result = await maskResult(original, params, maskRulesOf(context), unmasked);
    verdicts = await verdictsOn(block, {
      result,
      unmasked,
      mask: context.mask(),
      isCut,
      correcting,
      bindings: withBindings(known, substitution?.variables),
    });
  };
  const masked = (diagnostic: Diagnostic): Diagnostic => maskDiagnostic(diagnostic, context);
  if (beforeTeardown && !signal.aborted) {
    await step(maskAndCompare);
    await beforeTeardown(failure ? masked(failure) : failureOfVerdicts(verdicts));
  }

  if (params.post && hasBegun && !signal.aborted) {
    await step(() => call.runUnrecorded(params.post as string, "post"));
  }
  await step(() => context.releaseShell());
  stopListening();
  if (params.kill_session) await step(() => context.endSession());

  await step(maskAndCompare);
  const hasFailed = !!failure || verdicts.some(({ error }) => error);
  const background = await context.backgroundCommands?.report(hasFailed, context.mask());
  call.isFinished = true;
  return {
    result,
    failure: failure && masked(failure),
    warnings: call.warnings.map(masked),
    notes: call.notes.map(masked),
    verdicts,
    bindings: substitution &&
      [...substitution.variables, ...verdicts.flatMap(({ bindings = [] }) => bindings)],
    hooks: call.hooks,
    sideFiles: call.sideFiles,
    dependencies: [...call.dependencies],
    nocache: call.nocache,
    isCut,
    background: background &&
      { output: background.output.map(masked), errors: background.errors.map(masked) },
  };
}
