import { resolve } from "../../base/files/posix_path.ts";
import { type Diagnostic, InputError, messageOf } from "../../base/problem.ts";
import { failureAmong, type Outcome, reportOf } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import { maskOf, valuesToMask } from "../../shell/output/mask_secrets.ts";
import type { Entry } from "../cache/file_format.ts";
import type { Plan } from "../plan/plan.ts";
import type { Decision, Task } from "../plan/planner.ts";
import { verdictsOn } from "./execute_block.ts";
import { checkCachedResult } from "./apply_checks.ts";
import type { RunOptions } from "./run_options.ts";
import { GOING, type PageState, stateAfter } from "./page_state.ts";

const moved = (remarks: readonly Diagnostic[], by: number): Diagnostic[] =>
  remarks.map(({ line, message }) => ({ line: Math.max(0, line + by), message }));

/** Gives blocks their turns: runs, reuses or skips each, and keeps what became of it. */
export class Turns {
  readonly outcomes = new Map<Task, Outcome>();
  readonly #wholes = new Map<Page, boolean>();
  vetoed = false;
  /** Set by `--fail-fast`. */
  halted = false;

  constructor(readonly plan: Plan, readonly options: RunOptions) {}

  #warn({ page, block }: Task, message: string, line = block.line): void {
    this.options.log.warn({ page: page.path, line, message });
  }

  #tell(task: Task, warnings: readonly Diagnostic[], notes: readonly Diagnostic[]): void {
    for (const { line, message } of warnings) this.#warn(task, message, line);
    for (const note of notes) this.options.log.note({ page: task.page.path, ...note });
  }

  /** Records what became of a block, and gives the state that this leaves its page in. */
  settle(task: Task, given: Omit<Outcome, "block">): PageState {
    const { block, page } = task;
    const { log, failFast } = this.options;
    const veto = given.result && this.options.veto?.(given.result);
    this.vetoed ||= !!veto;
    const outcome: Outcome = veto
      ? {
        ...given,
        block,
        result: undefined,
        verdicts: undefined,
        failure: { line: block.line, message: veto },
      }
      : { ...given, block };
    const state: PageState = outcome.failure
      ? { name: "failed", line: block.line }
      : stateAfter(block, outcome.result);
    outcome.failure ??= failureAmong(outcome.verdicts ?? []);
    if (outcome.failure) {
      outcome.failure.message = log.redact(outcome.failure.message);
      outcome.status = "failed";
      this.halted ||= failFast;
    }
    for (const { note, line } of outcome.verdicts ?? []) {
      if (note) log.note({ page: page.path, line, message: note });
    }
    this.outcomes.set(task, outcome);
    log.emit({ type: "block-end", block: reportOf(page, outcome) });
    return state;
  }

  /** Whether the task is to clean up after blocks that have run. */
  isOwed({ page, setup, policy }: Task): boolean {
    return !!setup.cleanup && policy.when !== "never" && this.options.runtime.owing.has(page.path);
  }

  async perform(task: Task): Promise<PageState> {
    const ruling = this.options.memory?.rulingOn(task);
    if (ruling && "unmet" in ruling) return this.#holdBack(task, ruling.unmet);
    if (ruling && "reuses" in ruling) return this.#recall(task, ruling.reuses, ruling.reason);
    let planned = this.plan.planner.decide(task);
    if (ruling && planned.action === "run") planned = { ...planned, reason: ruling.runs };
    if (planned.action === "reuse" && task.policy.when !== "never") {
      const reason = await (await this.options.executorFor(task.page)).changedInput?.(task, task.entry!);
      if (reason) planned = { action: "run", reason };
    }
    const isOverruled = planned.action !== "run" && this.isOwed(task);
    const decision: Decision = isOverruled
      ? { action: "run", reason: "it cleans up after blocks that ran" }
      : planned;
    if (decision.restart) await (await this.options.executorFor(task.page)).endSession(task);
    for (const earlier of decision.replay ?? []) {
      if (
        (await this.attempt(earlier, { action: "run", reason: "its session is replayed" })).name === "going"
      ) continue;
      this.settle(task, { status: "skipped", reason: "the replay of its session failed", ms: 0 });
      return { name: "failed", line: task.block.line };
    }
    return decision.action === "run" ? this.attempt(task, decision) : this.#reuse(task, decision);
  }

  /**
   * Runs a block, unless its `requires` or `if` is not met.
   *
   * @param isKept Whether its result may be cached.
   */
  async attempt(task: Task, decision: Decision, isKept = true): Promise<PageState> {
    const { setup: { requires, if: condition }, block: { line }, page } = task;
    let reason: string | undefined;
    try {
      if (requires || condition !== undefined) {
        reason = await (await this.options.executorFor(page)).unmet(task, this.#signalFor(task));
      }
    } catch (error) {
      if (!(error instanceof InputError) && !this.options.signal.aborted) throw error;
      return this.settle(task, {
        status: "failed",
        reason: decision.reason,
        failure: { line, message: messageOf(error) },
        ms: 0,
      });
    }
    if (!reason) return this.#execute(task, decision, isKept);
    return this.#holdBack(task, reason);
  }

  #holdBack(task: Task, reason: string): Promise<PageState> {
    task.policy = { when: "never", because: reason };
    return this.#reuse(task, { action: task.entry?.result ? "reuse" : "skip", reason }, true);
  }

  /** Takes a result from an earlier run, and caches it as if it were new. */
  async #recall(task: Task, entry: Entry | undefined, reason: string): Promise<PageState> {
    const isNew = entry !== task.entry;
    task.entry = entry;
    const state = await this.#reuse(task, { action: entry?.result ? "reuse" : "skip", reason });
    if (isNew) this.#keep(task, 0);
    return state;
  }

  #keep(task: Task, ms: number): void {
    const { page, key, entry, policy, markupOnly } = task;
    if (!this.options.saves(policy.when) || markupOnly || page.virtual || this.outcomes.get(task)!.failure) {
      return;
    }
    this.plan.caches.get(page)!.store(key, entry!, ms, !this.options.veto);
  }

  #signalFor({ setup }: Task): AbortSignal {
    return setup.cleanup ? this.options.lastSignal : this.options.signal;
  }

  async #reuse(task: Task, decision: Decision, isUnmet?: true): Promise<PageState> {
    const { project, runtime, mending } = this.options;
    const { entry } = task;
    if (entry?.rerun) {
      const lost = entry.rerun === "hook" ? "post-page hook" : "result";
      this.#warn(task, `The block's ${lost} cannot be cached, and is left out because of ${decision.reason}`);
    }
    if (project.untrusted && !project.sandbox && !entry && runtime.modes.sourcesOf(task).length) {
      this.#warn(
        task,
        `--no-exec leaves out this block, since its mode "${task.block.mode}" is the project's own code`,
      );
    } else if (!entry && task.policy.isWithheld) {
      this.#warn(task, `The block has no cached result, so under ${decision.reason} it is not checked`);
    }
    const fromHeader = (remarks: Diagnostic[] = []): Diagnostic[] => moved(remarks, task.block.line);
    if (entry?.result) this.#tell(task, fromHeader(entry.warnings), fromHeader(entry.notes));
    const outcome: Omit<Outcome, "block"> = {
      status: decision.action === "reuse" ? "cached" : "skipped",
      reason: decision.reason,
      isUnmet,
      result: entry?.result,
      inputs: this.#inputsOf(entry),
      ms: 0,
    };
    const { block } = task;
    try {
      if (entry?.result && !block.params.skip_this) {
        await checkCachedResult(block, runtime.modes.honouredFor(task), entry.result);
      }
      if (entry?.result && (block.transcript || block.shown) && !block.params.skip_this) {
        const mask = maskOf(valuesToMask(Object.entries(project.env), block.params));
        outcome.verdicts = await verdictsOn(block, { result: entry.result, mask, mending });
        for (const verdict of outcome.verdicts) verdict.error &&= `in the cached result, ${verdict.error}`;
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcome.failure = { line: error.line ?? block.line, message: error.message };
    }
    return this.settle(task, outcome);
  }

  /** Whether a task is in a cram file, all of whose commands run, with nothing to be done between them. */
  #runsWhole(task: Task): boolean {
    const { failFast, veto, afterBlock, runtime } = this.options;
    if (!task.block.transcript?.traits.runsAllCommands || failFast || veto || afterBlock) return false;
    return this.#wholes.getOrInsertComputed(
      task.page,
      (page) =>
        runtime.modes.isBuiltIn(task) &&
        this.plan.tasks.get(page)!.every(({ policy }) => policy.when === "always"),
    );
  }

  #inputsOf(entry?: Entry): string[] {
    return Object.keys(entry?.inputs ?? {}).map((name) => resolve(this.options.project.root, name));
  }

  async #execute(task: Task, { reason }: Decision, isKept: boolean): Promise<PageState> {
    const { plan: { planner, inputs }, options: { log, runtime, strict, mending, isDry } } = this;
    const executor = await this.options.executorFor(task.page);
    const { block, page } = task;
    if (block.transcript?.fault) {
      // Nothing of it runs, so there is no reason for the blocks below not to.
      this.settle(task, { status: "failed", reason, failure: { ...block.transcript.fault }, ms: 0 });
      planner.ran(task);
      return GOING;
    }
    const warnings: Diagnostic[] = [];
    const missing = planner.missingState(task);
    if (missing && !(block.session && await executor.hasSession(task))) {
      const place = `${missing.page.path}:${missing.block.line}`;
      const whose = block.session ? `the session "${block.session}"` : "the page's shell";
      const cause = `The state of ${whose} is missing, because ${place} came from the cache`;
      warnings.push({ line: block.line, message: `${cause}. eval=auto replays a session` });
    }
    log.emit({ type: "block-start", page: page.path, line: block.line });
    if (this.plan.tasks.get(page)!.some(({ setup }) => setup.cleanup)) {
      runtime.owing.add(page.path);
    }
    const started = performance.now();
    // Hashed first: a file that changes while the block runs must not count as seen.
    const before = inputs.depsOf(task);
    const { result, failure, notes, verdicts, hooks, companions, dependencies, nocache, ...execution } =
      await executor.run(task, {
        signal: this.#signalFor(task),
        strict,
        mending,
        isDry,
        mayRunAhead: this.#runsWhole(task),
      });
    const ms = performance.now() - started;
    warnings.push(...execution.warnings);
    await this.options.afterBlock?.(block);
    const deps = execution.hashes?.deps ?? before;
    if (deps && !Object.keys(deps).length) {
      for (const [pattern] of inputs.matchesOf(task)) {
        warnings.push({ line: block.line, message: `deps: "${pattern}" matches no file` });
      }
    }
    this.#tell(task, warnings, notes);
    const kept = (remarks: Diagnostic[]): Diagnostic[] | undefined =>
      remarks.length
        ? moved(remarks, -block.line).map(({ line, message }) => ({ line, message: log.redact(message) }))
        : undefined;
    const entry: Entry = {
      mode: block.mode,
      deps,
      inputs: task.markupOnly && !dependencies.length
        ? undefined
        : execution.hashes?.inputs ?? inputs.hashesOf([...inputs.namedBy(task), ...dependencies]),
      history: planner.historyBefore(task),
      dialog: result.statements?.some(({ asked }) => asked !== undefined)
        ? planner.dialogOf(task)
        : undefined,
      rerun: nocache ? "nocache" : hooks.length ? "hook" : undefined,
      warnings: kept(warnings),
      notes: kept(notes),
      result: nocache ? undefined : result,
    };
    const state = this.settle(task, {
      status: "ran",
      reason,
      result,
      failure,
      verdicts,
      hooks,
      sideFiles: companions,
      inputs: this.#inputsOf(entry),
      ms,
    });
    if (state.name === "failed" && !this.options.goesOn) return state;
    task.entry = entry;
    planner.ran(task);
    if (isKept) this.#keep(task, ms);
    return state.name === "failed" ? GOING : state;
  }
}
