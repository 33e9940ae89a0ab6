import { resolve } from "node:path";
import { lazy } from "../../base/lazy.ts";
import { InputError, messageOf } from "../../base/problem.ts";
import type { Log } from "../../model/log.ts";
import { type Outcome, reportOf } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import type { RawResult } from "../../model/result.ts";
import type { Entry } from "../cache/format.ts";
import type { PageCache } from "../cache/page_cache.ts";
import type { Plan } from "../plan/plan.ts";
import type { Decision, Task } from "../plan/planner.ts";
import type { Policy } from "../plan/policy.ts";
import { type Execution, runBlock } from "./block.ts";
import { GOING, type PageState, whyStopped } from "./page_state.ts";
import type { Runtime } from "./runtime.ts";
import { Workplace } from "./workplace.ts";

const loadDebugger = lazy<typeof import("./debugger.ts")>("./debugger.ts", import.meta);

export interface RunOptions {
  project: Project;
  runtime: Runtime;
  log: Log;
  signal: AbortSignal;
  /** How many pages run at once. */
  jobs: number;
  strict: boolean;
  failFast: boolean;
  /** Whether a flag keeps every block from running. */
  runsNothing: boolean;
  /** Whether results made under this policy go into the cache file. */
  saves(policy: Policy["when"]): boolean;
  /** Gives a reason why a result must be neither kept nor shown. With it, caches are saved only at the end. */
  veto?(result: RawResult): string | undefined;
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

  #settle(task: Task, outcome: Omit<Outcome, "block">): boolean {
    const veto = outcome.result && this.options.veto?.(outcome.result);
    this.vetoed ||= !!veto;
    if (veto) {
      outcome = {
        ...outcome,
        status: "failed",
        result: undefined,
        failure: { line: task.block.line, message: veto },
      };
    }
    if (outcome.failure) outcome.failure.message = this.options.log.redact(outcome.failure.message);
    this.outcomes.set(task, { ...outcome, block: task.block });
    this.options.log.emit({ type: "block-end", block: reportOf(task.page, this.outcomes.get(task)!) });
    return !outcome.failure;
  }

  /**
   * Runs, reuses or skips each block of a page, and saves its cache. Tells whether the page passed.
   *
   * @param awaited A page that it waits for, and that did not pass.
   */
  async run(page: Page, awaited?: Page): Promise<boolean> {
    const { plan, options: { log, runtime, failFast } } = this;
    const tasks = plan.tasks.get(page)!;
    let state = await this.#begin(page, awaited);
    const cache = state.name === "going" ? this.#cacheToUpdate(page) : undefined;
    if (cache && plan.planner.pageChange(page)) cache.changed();
    for (const task of tasks) state = await this.#step(task, state);

    const outcomes = tasks.map((task) => this.outcomes.get(task)!);
    if (cache && state.name === "going") {
      const notRun = tasks.filter((_, i) => outcomes[i].status !== "ran").map(({ key }) => key);
      cache.passed(notRun, outcomes.every(({ status }) => status !== "skipped"));
    }
    const isSaved = !!this.options.veto || this.save(page);
    const hasPassed = isSaved && state.name === "going";
    // A post-page hook may live in a process of the page's.
    if (!outcomes.some(({ hooks }) => hooks?.length)) await runtime.release(`page ${page.path}`);
    this.#halted ||= failFast && !hasPassed;
    log.emit({
      type: "page-end",
      page: page.path,
      blocks: outcomes.map((outcome) => reportOf(page, outcome)),
    });
    return hasPassed;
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
    if (state.name === "going") {
      return await this.#perform(task) ? GOING : { name: "failed", line: task.block.line };
    }
    if (!this.outcomes.has(task)) this.#settle(task, { status: "skipped", reason: whyStopped(state), ms: 0 });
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

  async #perform(task: Task): Promise<boolean> {
    const { project, runtime } = this.options;
    const decision = this.plan.planner.decide(task);
    if (decision.restart) await new Workplace(task, project, runtime).endSession();
    for (const earlier of decision.replay ?? []) {
      if (await this.#execute(earlier, { action: "run", reason: "its session is replayed" })) continue;
      this.#settle(task, { status: "skipped", reason: "the replay of its session failed", ms: 0 });
      return false;
    }
    if (decision.action === "run") return this.#execute(task, decision);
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
    }
    const status = decision.action === "reuse" ? "cached" : "skipped";
    return this.#settle(task, {
      status,
      reason: decision.reason,
      result: entry?.result,
      inputs: this.#inputsOf(entry),
      ms: 0,
    });
  }

  #inputsOf(entry?: Entry): string[] {
    return Object.keys(entry?.inputs ?? {}).map((name) => resolve(this.options.project.root, name));
  }

  async #execute(task: Task, { reason }: Decision): Promise<boolean> {
    const { plan: { planner, inputs, caches }, options: { log, runtime, saves } } = this;
    const { block, page, key } = task;
    const missing = planner.missingState(task);
    if (missing && !runtime.hasSession(block.session!)) {
      const place = `${missing.page.path}:${missing.block.line}`;
      const cause =
        `The state of the session "${block.session}" is missing, because ${place} came from the cache`;
      this.#warn(task, `${cause}. eval=auto replays a session`);
    }
    log.emit({ type: "block-start", page: page.path, line: block.line });
    const started = performance.now();
    // Hashed first: a file that changes while the block runs must not count as seen.
    const deps = inputs.depsOf(task);
    const { result, failure, warnings, hooks, dependencies, nocache } = await this.#runBlock(task);
    const ms = performance.now() - started;
    for (const { line, message } of warnings) this.#warn(task, message, line);
    if (deps && !Object.keys(deps).length) {
      for (const [pattern] of inputs.matchesOf(task)) this.#warn(task, `deps: "${pattern}" matches no file`);
    }
    const entry: Entry = {
      mode: block.mode,
      deps,
      inputs: task.markupOnly && !dependencies.length
        ? undefined
        : inputs.hashesOf([...inputs.srcOf(task), ...dependencies]),
      history: planner.historyBefore(task),
      rerun: nocache ? "nocache" : hooks.length ? "hook" : undefined,
      result: nocache ? undefined : result,
    };
    const status = failure ? "failed" : "ran";
    if (!this.#settle(task, { status, reason, result, failure, hooks, inputs: this.#inputsOf(entry), ms })) {
      return false;
    }
    task.entry = entry;
    planner.ran(task);
    if (saves(task.policy.when) && !task.markupOnly && !page.virtual) {
      caches.get(page)!.store(key, entry, ms, !this.options.veto);
    }
    return true;
  }

  async #runBlock(task: Task): Promise<Execution> {
    const { block, page, key } = task;
    const { project, runtime, log, signal } = this.options;
    const place = new Workplace(task, project, runtime);
    const id = block.params.id as string ||
      `${block.mode.replace(/\W+/g, "_").replace(/^_|_$/g, "")}_${key.replace("-", "_")}`;
    await runtime.shells.endBackground(page.path, key);
    const run = (): Promise<Execution> => runBlock(place, id, signal, this.options.strict);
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
