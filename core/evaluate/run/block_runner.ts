/**
 * Decides what happens to one block when its turn comes, does it, and records the outcome. `PageRunner` calls it for
 * each block of a page in order, and gets back the state of the page.
 *
 * `perform` asks three sources, in this order:
 *
 * 1. The run history of `--changed`, which may have a result from an earlier run.
 * 2. The planner, which knows the block's `eval` policy and its cache entry. It may also ask to restart the block's
 *    session, or to replay the session's earlier blocks first.
 * 3. The block's `requires` and `if`, just before it would run. If one is not met, the block acts as `eval=never`.
 *
 * The block then takes one of two paths. `#execute` hands it to an executor, which runs it in this process or in a
 * worker, and builds a cache entry from the result. `#reuse` takes the cached result, if there is one, repeats its
 * warnings, and compares it with the page again. Both paths end in `recordOutcome`, the only place that stores an
 * outcome and reports it.
 *
 * A `failure` stops the page. Output that differs from the page fails the block, but the page continues.
 */
import { resolve } from "../../base/files/posix_path.ts";
import { type Diagnostic, InputError, messageOf } from "../../base/problem.ts";
import { BACKGROUND_OUTPUT, failureOfVerdicts, type Outcome, reportOf } from "../../model/outcome.ts";
import { hasCacheFile } from "../../model/page.ts";
import { maskOf, valuesToMask } from "../../shell/output/mask_secrets.ts";
import type { CacheEntry } from "../cache/file_format.ts";
import type { Plan } from "../plan/prepare_plan.ts";
import type { Decision, PlannedBlock } from "../plan/planner.ts";
import { BoundSamples } from "./carry_values_between_blocks.ts";
import { verdictsOn } from "./execute_block.ts";
import { checkCachedResult } from "./apply_checks.ts";
import type { BackgroundReport } from "./track_background_commands.ts";
import type { RunOptions } from "./run_options.ts";
import { hasStepFailed, type PageState, RUNNING, stateAfter } from "./page_state.ts";
import { maySendAhead } from "./queue_commands_ahead.ts";

const shiftLines = (diagnostics: readonly Diagnostic[], by: number): Diagnostic[] =>
  diagnostics.map(({ line, message }) => ({ line: Math.max(0, line + by), message }));

/** Runs, reuses or skips blocks, and keeps their outcomes. */
export class BlockRunner {
  readonly outcomes = new Map<PlannedBlock, Outcome>();
  hasRejectedResult = false;
  /** Whether a block has failed under `--fail-fast`, so that no other may start. */
  halted = false;
  readonly #samples = new BoundSamples();

  constructor(readonly plan: Plan, readonly options: RunOptions) {}

  #warn({ page, block }: PlannedBlock, message: string, line = block.line): void {
    this.options.log.warn({ page: page.path, line, message });
  }

  #logDiagnostics(
    planned: PlannedBlock,
    warnings: readonly Diagnostic[],
    notes: readonly Diagnostic[],
  ): void {
    for (const { line, message } of warnings) this.#warn(planned, message, line);
    for (const note of notes) this.options.log.note({ page: planned.page.path, ...note });
  }

  /** Stores and reports a block's outcome, and gives the state in which that leaves its page. */
  recordOutcome(
    planned: PlannedBlock,
    given: Omit<Outcome, "block">,
    background?: BackgroundReport,
  ): PageState {
    const { block, page } = planned;
    const { log, failFast } = this.options;
    const rejection = given.result && this.options.rejectResult?.(given.result);
    this.hasRejectedResult ||= !!rejection;
    const outcome: Outcome = rejection
      ? {
        ...given,
        block,
        result: undefined,
        verdicts: undefined,
        failure: { line: block.line, message: rejection },
      }
      : { ...given, block };
    const state: PageState = outcome.failure || hasStepFailed(outcome) || background?.errors.length
      ? { name: "failed", line: block.line }
      : stateAfter(block, outcome.result);
    outcome.failure ??= failureOfVerdicts(outcome.verdicts ?? []);
    if (outcome.failure) {
      for (const { line, message } of background?.output ?? []) {
        outcome.failure.message += `\n${BACKGROUND_OUTPUT} ${line} printed:\n${message}`;
      }
      outcome.failure.message = log.redact(outcome.failure.message);
      outcome.status = "failed";
      this.halted ||= failFast;
    }
    for (const { note, line } of outcome.verdicts ?? []) {
      if (note) log.note({ page: page.path, line, message: note });
    }
    this.outcomes.set(planned, outcome);
    log.emit({ type: "block-end", block: reportOf(page, outcome) });
    return state;
  }

  /** Whether this is a `cleanup` block that must run because another block of its page has run. */
  mustCleanUp({ page, setup, policy }: PlannedBlock): boolean {
    return !!setup.cleanup && policy.when !== "never" && this.options.runtime.pendingCleanups.has(page.path);
  }

  async perform(planned: PlannedBlock): Promise<PageState> {
    const fromHistory = this.options.history?.reuseDecisionFor(planned);
    if (fromHistory && "unmet" in fromHistory) return this.#skipUnmet(planned, fromHistory.unmet);
    if (fromHistory && "reuses" in fromHistory) {
      return this.#reuseFromHistory(planned, fromHistory.reuses, fromHistory.reason);
    }
    let byPolicy = this.plan.planner.decide(planned);
    if (fromHistory && byPolicy.action === "run") byPolicy = { ...byPolicy, reason: fromHistory.runs };
    if (byPolicy.action === "reuse" && planned.policy.when !== "never") {
      const reason = await (await this.options.executorFor(planned.page)).changedInput?.(
        planned,
        planned.entry!,
      );
      if (reason) byPolicy = { action: "run", reason };
    }
    const isOverruled = byPolicy.action !== "run" && this.mustCleanUp(planned);
    const decision: Decision = isOverruled
      ? { action: "run", reason: "it cleans up after blocks that ran" }
      : byPolicy;
    if (decision.restart) await (await this.options.executorFor(planned.page)).endSession(planned);
    for (const earlier of decision.replay ?? []) {
      if (
        (await this.runIfRequirementsMet(earlier, { action: "run", reason: "its session is replayed" }))
          .name === "running"
      ) continue;
      this.recordOutcome(planned, { status: "skipped", reason: "the replay of its session failed", ms: 0 });
      return { name: "failed", line: planned.block.line };
    }
    return decision.action === "run"
      ? this.runIfRequirementsMet(planned, decision)
      : this.#reuse(planned, decision);
  }

  /**
   * Runs a block, unless its `requires` or `if` is not met.
   *
   * @param mayCache Whether its result may be cached.
   */
  async runIfRequirementsMet(planned: PlannedBlock, decision: Decision, mayCache = true): Promise<PageState> {
    const { setup: { requires, if: condition }, block: { line }, page } = planned;
    let reason: string | undefined;
    try {
      if (requires || condition !== undefined) {
        reason = await (await this.options.executorFor(page)).unmetRequirement(
          planned,
          this.#signalFor(planned),
        );
      }
    } catch (error) {
      if (!(error instanceof InputError) && !this.options.signal.aborted) throw error;
      return this.recordOutcome(planned, {
        status: "failed",
        reason: decision.reason,
        failure: { line, message: messageOf(error) },
        ms: 0,
      });
    }
    if (!reason) return this.#execute(planned, decision, mayCache);
    return this.#skipUnmet(planned, reason);
  }

  #skipUnmet(planned: PlannedBlock, reason: string): Promise<PageState> {
    planned.policy = { when: "never", because: reason };
    return this.#reuse(planned, { action: planned.entry?.result ? "reuse" : "skip", reason }, true);
  }

  /** Reuses a result from the run history, and caches it as if it were new. */
  async #reuseFromHistory(
    planned: PlannedBlock,
    entry: CacheEntry | undefined,
    reason: string,
  ): Promise<PageState> {
    const isNew = entry !== planned.entry;
    planned.entry = entry;
    const state = await this.#reuse(planned, { action: entry?.result ? "reuse" : "skip", reason });
    if (isNew) this.#cacheResult(planned, 0);
    return state;
  }

  #cacheResult(planned: PlannedBlock, ms: number): void {
    const { page, key, entry, policy, markupOnly } = planned;
    if (
      !this.options.saves(policy.when) || markupOnly || !hasCacheFile(page) ||
      this.outcomes.get(planned)!.failure
    ) {
      return;
    }
    this.plan.caches.get(page)!.store(key, entry!, ms, !this.options.rejectResult);
  }

  #signalFor({ setup }: PlannedBlock): AbortSignal {
    return setup.cleanup ? this.options.secondInterrupt : this.options.signal;
  }

  async #reuse(planned: PlannedBlock, decision: Decision, isUnmet?: true): Promise<PageState> {
    const { project, runtime, correcting } = this.options;
    const { entry } = planned;
    if (entry?.rerun) {
      const lost = entry.rerun === "hook" ? "post-page hook" : "result";
      this.#warn(
        planned,
        `The block's ${lost} cannot be cached, and is left out because of ${decision.reason}`,
      );
    }
    if (project.untrusted && !project.sandbox && !entry && runtime.modes.sourcesOf(planned).length) {
      this.#warn(
        planned,
        `--no-exec leaves out this block, since its mode "${planned.block.mode}" is the project's own code`,
      );
    } else if (!entry && planned.policy.isWithheld) {
      this.#warn(planned, `The block has no cached result, so under ${decision.reason} it is not checked`);
    }
    const fromHeader = (diagnostics: Diagnostic[] = []): Diagnostic[] =>
      shiftLines(diagnostics, planned.block.line);
    if (entry?.result) this.#logDiagnostics(planned, fromHeader(entry.warnings), fromHeader(entry.notes));
    const outcome: Omit<Outcome, "block"> = {
      status: decision.action === "reuse" ? "cached" : "skipped",
      reason: decision.reason,
      isUnmet,
      result: entry?.result,
      inputs: this.#inputsOf(entry),
      ms: 0,
    };
    const { block } = planned;
    try {
      if (entry?.result && !block.params.skip_this) {
        await checkCachedResult(block, runtime.modes.checksAppliedBy(planned), entry.result);
      }
      if (entry?.result && (block.transcript || block.shown) && !block.params.skip_this) {
        const mask = maskOf(valuesToMask(Object.entries(project.env), block.params));
        outcome.verdicts = await verdictsOn(block, { result: entry.result, mask, correcting });
        for (const verdict of outcome.verdicts) verdict.error &&= `in the cached result, ${verdict.error}`;
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcome.failure = { line: error.line ?? block.line, message: error.message };
    }
    return this.recordOutcome(planned, outcome);
  }

  #inputsOf(entry?: CacheEntry): string[] {
    return Object.keys(entry?.inputs ?? {}).map((name) => resolve(this.options.project.root, name));
  }

  async #execute(planned: PlannedBlock, { reason }: Decision, mayCache: boolean): Promise<PageState> {
    const { plan: { planner, inputs }, options: { log, runtime, strict, correcting, isDryRun } } = this;
    const executor = await this.options.executorFor(planned.page);
    const { block, page } = planned;
    if (block.transcript?.error) {
      // No command of this block runs, so it cannot have spoiled anything for the blocks below. The later steps of
      // a tutorial, however, rely on it.
      this.recordOutcome(planned, {
        status: "failed",
        reason,
        failure: { ...block.transcript.error },
        ms: 0,
      });
      planner.ran(planned);
      return block.step ? { name: "failed", line: block.line } : RUNNING;
    }
    const warnings: Diagnostic[] = [];
    const missing = planner.missingState(planned);
    // A cleanup block also runs below one that has failed or was cut off. No cache has a part in that.
    const isCutOff = missing && ["failed", "skipped"].includes(this.outcomes.get(missing)?.status ?? "");
    if (
      missing && !(isCutOff && planned.setup.cleanup) &&
      !(block.session && await executor.hasSession(planned))
    ) {
      const location = `${missing.page.path}:${missing.block.line}`;
      const whose = block.session ? `the session "${block.session}"` : "the page's shell";
      const cause = `The state of ${whose} is missing, because ${location} came from the cache`;
      warnings.push({ line: block.line, message: `${cause}. eval=auto replays a session` });
    }
    log.emit({ type: "block-start", page: page.path, line: block.line });
    if (this.plan.blocks.get(page)!.some(({ setup }) => setup.cleanup)) {
      runtime.pendingCleanups.add(page.path);
    }
    const started = performance.now();
    // The inputs are hashed before the run, so that a file which changes meanwhile makes the block run again.
    const before = inputs.depsOf(planned);
    const {
      result,
      notes,
      verdicts,
      hooks,
      sideFiles,
      dependencies,
      nocache,
      ...execution
    } = await this.#samples.run(planned, (bindings) =>
      executor.run(planned, {
        bindings,
        signal: this.#signalFor(planned),
        strict,
        correcting,
        isDryRun,
        mayRunAhead: maySendAhead(planned, this.plan.blocks.get(planned.page)!, this.options),
      }));
    const ms = performance.now() - started;
    warnings.push(...execution.warnings);
    await this.options.afterBlock?.(block);
    const deps = execution.hashes?.deps ?? before;
    if (deps && !Object.keys(deps).length) {
      for (const [pattern] of inputs.matchesOf(planned)) {
        warnings.push({ line: block.line, message: `deps: "${pattern}" matches no file` });
      }
    }
    this.#logDiagnostics(planned, warnings, notes);
    const forCache = (diagnostics: Diagnostic[]): Diagnostic[] | undefined =>
      diagnostics.length
        ? shiftLines(diagnostics, -block.line).map(({ line, message }) => ({
          line,
          message: log.redact(message),
        }))
        : undefined;
    const entry: CacheEntry = {
      mode: block.mode,
      deps,
      inputs: planned.markupOnly && !dependencies.length
        ? undefined
        : execution.hashes?.inputs ?? inputs.hashesOf([...inputs.namedBy(planned), ...dependencies]),
      history: planner.historyBefore(planned),
      dialog: result.statements?.some(({ asked }) => asked !== undefined)
        ? planner.dialogOf(planned)
        : undefined,
      samples: planned.samples?.hash,
      rerun: nocache ? "nocache" : hooks.length ? "hook" : undefined,
      warnings: forCache(warnings),
      notes: forCache(notes),
      result: nocache ? undefined : result,
    };
    // A background command that has failed is the block's failure, unless the block has one of its own.
    const errors = [...execution.background?.errors ?? []];
    const failure = execution.failure ?? (verdicts.some(({ error }) => error) ? undefined : errors.shift());
    for (const { line, message } of errors) log.error({ page: page.path, line, message });
    const state = this.recordOutcome(planned, {
      status: "ran",
      reason,
      result,
      failure,
      verdicts,
      bindings: execution.bindings,
      hooks,
      sideFiles,
      inputs: this.#inputsOf(entry),
      ms,
    }, failure === execution.failure ? execution.background : undefined);
    if (state.name === "failed" && !this.options.continuesAfterFailure) return state;
    planned.entry = entry;
    planner.ran(planned);
    if (mayCache) this.#cacheResult(planned, ms);
    return state.name === "failed" ? RUNNING : state;
  }
}
