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
import type { Evidence } from "../compare/judge.ts";
import { checkNewResult, refuseIdleChecks } from "./apply_checks.ts";
import { type CallOptions, Invocation } from "./call_mode.ts";
import { OPENLY, readResult, readStatements, rewritten, type Secrecy } from "./mask_result.ts";
import type { Workplace } from "./block_context.ts";

export interface BlockOptions extends CallOptions {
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
  companions: SideFile[];
  /** Absolute paths of the files that its plugins declared, their own sources included. */
  dependencies: string[];
  nocache: boolean;
  /** Whether the mode failed before it had a result. */
  isCut: boolean;
}

/** The execution of a block that failed before its mode gave anything. */
export function failedExecution(failure: Diagnostic): Execution {
  const lists = { warnings: [], notes: [], verdicts: [], hooks: [], companions: [], dependencies: [] };
  return { ...lists, result: {}, failure, nocache: false, isCut: true };
}

/**
 * Compares a result with what the page shows of it, if anything.
 *
 * @throws {InputError} When a pattern takes too long.
 */
export async function verdictsOn(block: Block, evidence: Evidence): Promise<Verdict[]> {
  return block.transcript || block.shown ? (await import("../compare/judge.ts")).judge(block, evidence) : [];
}

function remarkOf(error: unknown, line: number): Diagnostic {
  const cause = (error as Error)?.cause ?? error;
  if (cause instanceof Deno.errors.NotCapable) throw cause;
  return { line: error instanceof InputError && error.line || line, message: messageOf(error) };
}

/** Runs a block: its session's start and end, `pre`, its mode, `asserts`, `post`, and the masking of secrets. */
export async function runBlock(
  place: Workplace,
  { mending, mayRunAhead, ...options }: BlockOptions,
): Promise<Execution> {
  const { line } = place.block;
  const { signal } = options;
  const call = new Invocation(place, options, async (statements) => {
    const { block } = place;
    const result = await rewritten(
      { statements: await readStatements(statements, block) },
      block.params,
      OPENLY,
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
      failure ??= signal.aborted ? { line, message: "interrupted" } : remarkOf(error, line);
      if (!(error instanceof BlockFailure && error.statements)) return;
      const { statements } = error;
      result.statements = await readStatements(statements, place.block).catch(() => []);
    }
  };

  await attempt(() => Promise.try(() => place.prepare()));
  const { block, block: { params } } = place;
  const callOff = onAbort(signal, () => place.interrupt());
  let hasBegun = false;
  await attempt(async () => {
    if (failure) return;
    signal.throwIfAborted();
    refuseIdleChecks(block, place.runtime.modes.honouredFor(place));
    if (params.cwd) place.directory();
    if (params.new_session) await place.endSession();
    hasBegun = true;
    if (params.pre) await call.runUnrecorded(params.pre as string, "pre");
    if (mayRunAhead) await place.sendAhead();
    result = { ...await readResult(await call.run(), block), ...call.attachments() };
    isCut = false;
    real = await rewritten(result, params, OPENLY);
    await checkNewResult(block, call.honoured, real);
  });
  if (params.post && hasBegun && !signal.aborted) {
    await attempt(() => call.runUnrecorded(params.post as string, "post"));
  }
  await attempt(() => place.leave());
  callOff();
  if (params.kill_session) await attempt(() => place.endSession());

  const mask = place.mask();
  let shown: RawResult = {};
  let verdicts: Verdict[] = [];
  await attempt(async () => {
    const secrecy: Secrecy = {
      inOutput: (params) => secretsPattern(place.secrets(params)),
    };
    real ??= await rewritten(result, params, OPENLY);
    const hasSecrets = secrecy.inOutput(params) || result.statements?.some(({ params }) => params?.mask);
    if (hasSecrets) {
      secrecy.inCommands = secretsPattern(valuesToMask(Object.entries(place.project.env), params));
    }
    shown = hasSecrets ? await rewritten(result, params, secrecy) : real;
    verdicts = await verdictsOn(block, { result: shown, real, mask, isCut, mending });
  });
  const aliased = (text: string): string =>
    (listOf(params[PATH_ALIASES]) as string[][]).reduce(
      (text, [from, to]) => text.replaceAll(from, to),
      text,
    );
  const hide = ({ line, message }: Diagnostic): Diagnostic => ({ line, message: aliased(mask(message)) });
  return {
    result: shown,
    failure: failure && hide(failure),
    warnings: call.warnings.map(hide),
    notes: call.notes.map(hide),
    verdicts,
    hooks: call.hooks,
    companions: call.companions,
    dependencies: [...call.dependencies],
    nocache: call.nocache,
    isCut,
  };
}
