import { resolve } from "node:path";
import { lazy } from "../../base/lazy.ts";
import { InputError, messageOf, type Remark } from "../../base/problem.ts";
import { failureAmong, type Outcome, reportOf } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import { maskOf, valuesToMask } from "../../shell/output/secrets.ts";
import type { Entry } from "../cache/format.ts";
import type { PageCache } from "../cache/page_cache.ts";
import type { Plan } from "../plan/plan.ts";
import type { Decision, Task } from "../plan/planner.ts";
import { type Execution, runBlock, verdictsOn } from "./block.ts";
import { checkCachedResult } from "./checks.ts";
import type { RunOptions } from "./options.ts";
import { GOING, letsOthersRun, type PageState, stateAfter, type Stopped, whyStopped } from "./page_state.ts";
import { Workplace } from "./workplace.ts";

const loadDebugger = lazy<typeof import("./debugger.ts")>("./debugger.ts", import.meta);

const moved = (remarks: readonly Remark[], by: number): Remark[] =>
  remarks.map(({ line, message }) => ({ line: Math.max(0, line + by), message }));

/** What came of a page. */
export interface PageEnd {
  hasPassed: boolean;
  /** Whether the pages that wait for it cannot run. */
  holdsUp: boolean;
}

/** Carries out a plan, one page at a time. */
export class PageRunner {
  readonly outcomes = new Map<Task, Outcome>();
  vetoed = false;
  /** Set by `--fail-fast`. */
  #halted = false;
  /** Only one block at a time can have the terminal for `pdb`. */
  #dialog: Promise<unknown> = Promise.resolve();

  constructor(readonly plan: Plan, readonly options: RunOptions) {}

  #warn({ page, block }: Task, message: string, line = block.line): void {
    this.options.log.warn({ page: page.path, line, message });
  }

  #tell(task: Task, warnings: readonly Remark[], notes: readonly Remark[]): void {
    for (const { line, message } of warnings) this.#warn(task, message, line);
    for (const note of notes) this.options.log.note({ page: task.page.path, ...note });
  }

  /** Records what became of a block, and gives the state that this leaves its page in. */
  #settle(task: Task, given: Omit<Outcome, "block">): PageState {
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
      this.#halted ||= failFast;
    }
    for (const { note, claim: { line } } of outcome.verdicts ?? []) {
      if (note) log.note({ page: page.path, line, message: note });
    }
    this.outcomes.set(task, outcome);
    log.emit({ type: "block-end", block: reportOf(page, outcome) });
    return state;
  }

  /**
   * Runs, reuses or skips each block of a page, and saves its cache.
   *
   * @param awaited A page that it waits for, and that did not pass.
   */
  async run(page: Page, awaited?: Page): Promise<PageEnd> {
    const { plan, options: { log, runtime, failFast } } = this;
    const tasks = plan.tasks.get(page)!;
    let state = await this.#begin(page, awaited);
    const cache = state.name === "going" ? this.#cacheToUpdate(page) : undefined;
    if (cache && plan.planner.pageChange(page)) cache.changed();
    for (const task of tasks) state = await this.#step(task, state);

    for (const task of state.name === "excused" ? tasks : []) {
      this.outcomes.set(task, {
        block: task.block,
        status: "skipped",
        reason: whyStopped(state as Stopped),
        ms: 0,
      });
    }
    const outcomes = tasks.map((task) => this.outcomes.get(task)!);
    const isRight = letsOthersRun(state) && outcomes.every(({ failure }) => !failure);
    if (cache && isRight) {
      const notRun = tasks.filter((_, i) => outcomes[i].status !== "ran").map(({ key }) => key);
      cache.passed(notRun, outcomes.every(({ status }) => status !== "skipped"));
    }
    const isSaved = !!this.options.veto || this.save(page);
    const hasPassed = isSaved && isRight;
    await runtime.release(`shared ${page.path}`);
    // A post-page hook may live in a process of the page's.
    if (!outcomes.some(({ hooks }) => hooks?.length)) await runtime.release(`page ${page.path}`);
    this.#halted ||= failFast && !hasPassed;
    log.emit({
      type: "page-end",
      page: page.path,
      blocks: outcomes.map((outcome) => reportOf(page, outcome)),
    });
    return { hasPassed, holdsUp: !isSaved || !letsOthersRun(state) };
  }

  /** The state in which a page meets its first block. */
  async #begin(page: Page, awaited?: Page): Promise<PageState> {
    if (this.plan.broken.has(page)) return { name: "broken" };
    const tasks = this.plan.tasks.get(page)!;
    await this.options.runtime.forget(page.path, new Set(tasks.map(({ key }) => key)));
    if (awaited) return { name: "held-up", by: awaited.path };
    if (this.#halted) return { name: "halted" };
    const mistyped = this.#unknownMode(tasks);
    return mistyped ? { name: "failed", line: mistyped.block.line } : GOING;
  }

  /** Gives a block its turn, and the state that the page is in afterwards. */
  async #step(task: Task, state: PageState): Promise<PageState> {
    if (state.name === "going" && this.options.signal.aborted) state = { name: "interrupted" };
    if (state.name === "going" && this.#halted) state = { name: "halted" };
    if (state.name === "going") return await this.#perform(task);
    const reason = whyStopped(state);
    const { line, transcript } = task.block;
    const isMissed = state.name === "ended" && transcript?.examples.some(({ lines }) => lines.length);
    const failure = isMissed ? { line, message: `The page shows output, but ${reason}` } : undefined;
    if (!this.outcomes.has(task)) this.#settle(task, { status: "skipped", reason, failure, ms: 0 });
    return state;
  }

  /** The page's cache, unless this run has nothing to tell it. */
  #cacheToUpdate(page: Page): PageCache | undefined {
    const { runsNothing, saves } = this.options;
    const tasks = this.plan.tasks.get(page)!;
    const isSaved = tasks.length
      ? tasks.some(({ policy: { when } }) => when !== "never" && saves(when))
      : saves("always") && !runsNothing;
    return isSaved && !page.virtual ? this.plan.caches.get(page) : undefined;
  }

  /** Writes the page's cache, if there is news, and tells whether that went well. */
  save(page: Page): boolean {
    try {
      this.plan.caches.get(page)!.save();
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // Docs that cannot be written to, as in a container, can still be built.
      const isReadOnly = /Permission denied|Read-only/.test(messageOf(error.cause));
      this.options.log[isReadOnly ? "warn" : "error"]({ page: page.path, line: 0, message: error.message });
      return isReadOnly;
    }
  }

  /** Fails a block whose mode is mistyped now, rather than after the half hour that those above it may take. */
  #unknownMode(tasks: readonly Task[]): Task | undefined {
    for (const task of tasks) {
      const { policy: { when }, entry, block } = task;
      try {
        if (when === "always" || (when !== "never" && !entry)) {
          this.options.runtime.modes.check(block, task.page);
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const failure = { line: block.line, message: messageOf(error) };
        this.#settle(task, { status: "failed", reason: task.policy.because, failure, ms: 0 });
        return task;
      }
    }
  }

  async #perform(task: Task): Promise<PageState> {
    const { project, runtime } = this.options;
    const decision = this.plan.planner.decide(task);
    if (decision.restart) await new Workplace(task, project, runtime).endSession();
    for (const earlier of decision.replay ?? []) {
      if (
        (await this.#execute(earlier, { action: "run", reason: "its session is replayed" })).name === "going"
      ) continue;
      this.#settle(task, { status: "skipped", reason: "the replay of its session failed", ms: 0 });
      return { name: "failed", line: task.block.line };
    }
    return decision.action === "run" ? this.#execute(task, decision) : this.#reuse(task, decision);
  }

  async #reuse(task: Task, decision: Decision): Promise<PageState> {
    const { project, runtime, mending } = this.options;
    const { entry } = task;
    if (entry?.rerun) {
      const lost = entry.rerun === "hook" ? "post-page hook" : "result";
      this.#warn(task, `The block's ${lost} cannot be cached, and is left out because of ${decision.reason}`);
    }
    if (project.untrusted && !entry && runtime.modes.sourcesOf(task).length) {
      this.#warn(
        task,
        `--no-exec leaves out this block, since its mode "${task.block.mode}" is the project's own code`,
      );
    } else if (!entry && task.policy.isWithheld) {
      this.#warn(task, `The block has no cached result, so under ${decision.reason} it is not checked`);
    }
    const fromHeader = (remarks: Remark[] = []): Remark[] => moved(remarks, task.block.line);
    if (entry?.result) this.#tell(task, fromHeader(entry.warnings), fromHeader(entry.notes));
    const outcome: Omit<Outcome, "block"> = {
      status: decision.action === "reuse" ? "cached" : "skipped",
      reason: decision.reason,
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
    return this.#settle(task, outcome);
  }

  #inputsOf(entry?: Entry): string[] {
    return Object.keys(entry?.inputs ?? {}).map((name) => resolve(this.options.project.root, name));
  }

  async #execute(task: Task, { reason }: Decision): Promise<PageState> {
    const { plan: { planner, inputs, caches }, options: { log, runtime, saves } } = this;
    const { block, page, key } = task;
    if (block.transcript?.fault) {
      // Nothing of it runs, so there is no reason for the blocks below not to.
      this.#settle(task, { status: "failed", reason, failure: { ...block.transcript.fault }, ms: 0 });
      planner.ran(task);
      return GOING;
    }
    const warnings: Remark[] = [];
    const missing = planner.missingState(task);
    if (missing && !runtime.hasSession(block.session)) {
      const place = `${missing.page.path}:${missing.block.line}`;
      const whose = block.session ? `the session "${block.session}"` : "the page's shell";
      const cause = `The state of ${whose} is missing, because ${place} came from the cache`;
      warnings.push({ line: block.line, message: `${cause}. eval=auto replays a session` });
    }
    log.emit({ type: "block-start", page: page.path, line: block.line });
    const started = performance.now();
    // Hashed first: a file that changes while the block runs must not count as seen.
    const deps = inputs.depsOf(task);
    const { result, failure, notes, verdicts, hooks, companions, dependencies, nocache, ...execution } =
      await this.#runBlock(
        task,
      );
    const ms = performance.now() - started;
    warnings.push(...execution.warnings);
    if (deps && !Object.keys(deps).length) {
      for (const [pattern] of inputs.matchesOf(task)) {
        warnings.push({ line: block.line, message: `deps: "${pattern}" matches no file` });
      }
    }
    this.#tell(task, warnings, notes);
    const kept = (remarks: Remark[]): Remark[] | undefined =>
      remarks.length
        ? moved(remarks, -block.line).map(({ line, message }) => ({ line, message: log.redact(message) }))
        : undefined;
    const entry: Entry = {
      mode: block.mode,
      deps,
      inputs: task.markupOnly && !dependencies.length
        ? undefined
        : inputs.hashesOf([...inputs.srcOf(task), ...dependencies]),
      history: planner.historyBefore(task),
      dialog: result.statements?.some(({ asked }) => asked !== undefined)
        ? planner.dialogOf(task)
        : undefined,
      rerun: nocache ? "nocache" : hooks.length ? "hook" : undefined,
      warnings: kept(warnings),
      notes: kept(notes),
      result: nocache ? undefined : result,
    };
    const state = this.#settle(task, {
      status: "ran",
      reason,
      result,
      failure,
      verdicts,
      hooks,
      companions,
      inputs: this.#inputsOf(entry),
      ms,
    });
    if (state.name === "failed") return state;
    task.entry = entry;
    planner.ran(task);
    if (saves(task.policy.when) && !task.markupOnly && !page.virtual && !this.outcomes.get(task)!.failure) {
      caches.get(page)!.store(key, entry, ms, !this.options.veto);
    }
    return state;
  }

  async #runBlock(task: Task): Promise<Execution> {
    const { block, page, key } = task;
    const { project, runtime, log, signal, strict, mending, isDry } = this.options;
    const place = new Workplace(task, project, runtime);
    const id = block.params.id as string ||
      `${block.mode.replace(/\W+/g, "_").replace(/^_|_$/g, "")}_${key.replace("-", "_")}`;
    await runtime.shells.endBackground(page.path, key);
    const run = (): Promise<Execution> => runBlock(place, { id, signal, strict, mending, isDry });
    if (!block.params.pdb) return run();
    const { canDebug, debug } = await loadDebugger();
    if (!canDebug(project)) {
      this.#warn(task, "pdb needs a terminal, so the block runs without a stop");
      return run();
    }
    const turn = this.#dialog.then(() => {
      log.emit({ type: "dialog", open: true });
      return debug(place, signal, run).finally(() => log.emit({ type: "dialog", open: false }));
    });
    this.#dialog = turn.catch(() => {});
    return turn;
  }
}
