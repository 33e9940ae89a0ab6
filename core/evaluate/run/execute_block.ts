import { type Diagnostic, InputError, messageOf } from "../../base/problem.ts";
import { onAbort } from "../../base/timers.ts";
import type { Block } from "../../model/block.ts";
import { BlockFailure } from "../../model/failure.ts";
import type { SideFile } from "../../model/outcome.ts";
import type { PageHook, RawResult } from "../../model/result.ts";
import type { CorrectionOptions, Verdict } from "../../model/transcript.ts";
import { listOf } from "../../model/value.ts";
import { PATH_ALIASES } from "../../shell/output/apply_replacements.ts";
import { secretsPattern, valuesToMask } from "../../shell/output/mask_secrets.ts";
import type { ActualResult } from "../compare/judge.ts";
import { assertChecksApply, checkNewResult } from "./apply_checks.ts";
import { ModeCall, type ModeCallOptions } from "./call_mode.ts";
import { type MaskRules, NO_MASK, readResult, readStatements, rewritten } from "./mask_result.ts";
import type { BlockContext } from "./block_context.ts";
import { sendAhead } from "./send_ahead.ts";

export interface BlockOptions extends ModeCallOptions {
  /** Under `lp update`. */
  mending?: CorrectionOptions;
  /** Whether the blocks below it will run, whatever its output. Default: false. */
  mayRunAhead?: boolean;
}

/** What came of running a block. */
export interface Execution {
  /** After a failure, as far as the block got. */
  result: RawResult;
  failure?: Diagnostic;
  warnings: Diagnostic[];
  notes: Diagnostic[];
  /** On the output that the page shows. One that does not hold is no `failure`, since the page goes on. */
  verdicts: Verdict[];
  hooks: PageHook[];
  /** The files that it keeps beside the pages, where they are only to be compared. */
  sideFiles: SideFile[];
  /** Absolute paths of the files that its plugins declared, their own sources included. */
  dependencies: string[];
  nocache: boolean;
  /** Whether the mode failed before it had a result. */
  isCut: boolean;
}

/** The execution of a block that failed before its mode gave anything. */
export function failedExecution(failure: Diagnostic): Execution {
  const lists = { warnings: [], notes: [], verdicts: [], hooks: [], sideFiles: [], dependencies: [] };
  return { ...lists, result: {}, failure, nocache: false, isCut: true };
}

/**
 * Compares a result with what the page shows of it, if anything.
 *
 * @throws {InputError} When a pattern takes too long.
 */
export async function verdictsOn(block: Block, evidence: ActualResult): Promise<Verdict[]> {
  return block.transcript || block.shown ? (await import("../compare/judge.ts")).judge(block, evidence) : [];
}

function diagnosticOf(error: unknown, line: number): Diagnostic {
  const cause = (error as Error)?.cause ?? error;
  if (cause instanceof Deno.errors.NotCapable) throw cause;
  return { line: error instanceof InputError && error.line || line, message: messageOf(error) };
}

/** Runs a block: its session's start and end, `pre`, its mode, `asserts`, `post`, and the masking of secrets. */
export async function executeBlock(
  context: BlockContext,
  { mending, mayRunAhead, ...options }: BlockOptions,
): Promise<Execution> {
  const { line } = context.block;
  const { signal } = options;
  const call = new ModeCall(context, options, async (statements) => {
    const { block } = context;
    const result = await rewritten(
      { statements: await readStatements(statements, block) },
      block.params,
      NO_MASK,
    );
    return (await verdictsOn(block, { result, mask: String })).at(-1)?.matches ?? true;
  });
  let result: RawResult = {};
  let real: RawResult | undefined;
  let failure: Diagnostic | undefined;
  let isCut = true;
  const attempt = async (action: () => Promise<unknown>): Promise<void> => {
    try {
      await action();
    } catch (error) {
      failure ??= signal.aborted ? { line, message: "interrupted" } : diagnosticOf(error, line);
      if (!(error instanceof BlockFailure && error.statements)) return;
      const { statements } = error;
      result.statements = await readStatements(statements, context.block).catch(() => []);
    }
  };

  await attempt(() => Promise.try(() => context.prepare()));
  const { block, block: { params } } = context;
  const callOff = onAbort(signal, () => context.interrupt());
  let hasBegun = false;
  await attempt(async () => {
    if (failure) return;
    signal.throwIfAborted();
    assertChecksApply(block, context.runtime.modes.checksAppliedBy(context));
    if (params.cwd) context.directory();
    if (params.new_session) await context.endSession();
    hasBegun = true;
    if (params.pre) await call.runUnrecorded(params.pre as string, "pre");
    if (mayRunAhead) await sendAhead(context);
    result = { ...await readResult(await call.run(), block), ...call.attachments() };
    isCut = false;
    real = await rewritten(result, params, NO_MASK);
    await checkNewResult(block, call.appliedChecks, real);
  });
  if (params.post && hasBegun && !signal.aborted) {
    await attempt(() => call.runUnrecorded(params.post as string, "post"));
  }
  await attempt(() => context.releaseShell());
  callOff();
  if (params.kill_session) await attempt(() => context.endSession());

  const mask = context.mask();
  let shown: RawResult = {};
  let verdicts: Verdict[] = [];
  await attempt(async () => {
    const maskRules: MaskRules = {
      inOutput: (params) => secretsPattern(context.secrets(params)),
    };
    real ??= await rewritten(result, params, NO_MASK);
    const hasSecrets = maskRules.inOutput(params) || result.statements?.some(({ params }) => params?.mask);
    if (hasSecrets) {
      maskRules.inCommands = secretsPattern(valuesToMask(Object.entries(context.project.env), params));
    }
    shown = hasSecrets ? await rewritten(result, params, maskRules) : real;
    verdicts = await verdictsOn(block, { result: shown, unmasked: real, mask, isCut, correcting: mending });
  });
  const aliased = (text: string): string =>
    (listOf(params[PATH_ALIASES]) as string[][]).reduce(
      (text, [from, to]) => text.replaceAll(from, to),
      text,
    );
  const hide = ({ line, message }: Diagnostic): Diagnostic => ({ line, message: aliased(mask(message)) });
  call.isFinished = true;
  return {
    result: shown,
    failure: failure && hide(failure),
    warnings: call.warnings.map(hide),
    notes: call.notes.map(hide),
    verdicts,
    hooks: call.hooks,
    sideFiles: call.sideFiles,
    dependencies: [...call.dependencies],
    nocache: call.nocache,
    isCut,
  };
}
