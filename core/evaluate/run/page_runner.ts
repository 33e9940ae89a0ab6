import { InputError, messageOf } from "../../base/problem.ts";
import { reportOf } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { PageCache } from "../cache/page_cache.ts";
import type { Plan } from "../plan/plan.ts";
import type { Task } from "../plan/planner.ts";
import type { RunOptions } from "./run_options.ts";
import { GOING, letsOthersRun, type PageState, type Stopped, whyStopped } from "./page_state.ts";
import { Turns } from "./block_runner.ts";

/** What came of a page. */
export interface PageEnd {
  hasPassed: boolean;
  /** Whether the pages that wait for it cannot run. */
  holdsUp: boolean;
}

/** Carries out a plan, one page at a time. */
export class PageRunner {
  readonly turns: Turns;
  readonly #begun = new Set<Page>();
  constructor(readonly plan: Plan, readonly options: RunOptions) {
    this.turns = new Turns(plan, options);
  }

  /**
   * Runs, reuses or skips each block of a page, and saves its cache.
   *
   * @param awaited A page that it waits for, and that did not pass.
   */
  async run(page: Page, awaited?: Page): Promise<PageEnd> {
    const { plan, options: { log, runtime, failFast, executorFor } } = this;
    const tasks = plan.tasks.get(page)!;
    let state = await this.#begin(page, awaited);
    const cache = state.name === "going" ? this.#cacheToUpdate(page) : undefined;
    if (cache && plan.planner.pageChange(page)) cache.changed();
    for (const task of tasks) state = await this.#step(task, state);

    for (const task of state.name === "excused" ? tasks : []) {
      this.turns.outcomes.set(task, {
        block: task.block,
        status: "skipped",
        reason: whyStopped(state as Stopped),
        ms: 0,
      });
    }
    const outcomes = tasks.map((task) => this.turns.outcomes.get(task)!);
    const isRight = letsOthersRun(state) && outcomes.every(({ failure }) => !failure);
    if (cache && isRight) {
      const notRun = tasks.filter((_, i) => outcomes[i].status !== "ran").map(({ key }) => key);
      cache.passed(notRun, outcomes.every(({ status }) => status !== "skipped"));
    }
    const isSaved = !!this.options.veto || this.save(page);
    const hasPassed = isSaved && isRight;
    runtime.owing.delete(page.path);
    if (this.#begun.has(page)) {
      await (await executorFor(page)).end(
        page,
        outcomes.some(({ hooks }) => hooks?.length),
      );
    }
    await this.options.memory?.ended(page, outcomes, hasPassed);
    this.turns.halted ||= failFast && !hasPassed;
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
    this.#begun.add(page);
    await (await this.options.executorFor(page)).begin(page, tasks.map(({ key }) => key));
    if (awaited) return { name: "held-up", by: awaited.path };
    if (this.turns.halted) return { name: "halted" };
    const mistyped = this.#unknownMode(tasks);
    return mistyped ? { name: "failed", line: mistyped.block.line } : GOING;
  }

  /** Gives a block its turn, and the state that the page is in afterwards. */
  async #step(task: Task, state: PageState): Promise<PageState> {
    if (state.name === "going" && this.options.signal.aborted) state = { name: "interrupted" };
    if (state.name === "going" && this.turns.halted) state = { name: "halted" };
    if (state.name === "going") return await this.turns.perform(task);
    if (this.turns.isOwed(task) && !this.options.lastSignal.aborted) {
      const reason = `it cleans up, although ${whyStopped(state)}`;
      await this.turns.attempt(task, { action: "run", reason }, false);
      return state;
    }
    const reason = whyStopped(state);
    const { line, transcript } = task.block;
    const isMissed = state.name === "ended" && transcript?.examples.some(({ lines }) => lines.length);
    const failure = isMissed ? { line, message: `The page shows output, but ${reason}` } : undefined;
    if (!this.turns.outcomes.has(task)) {
      this.turns.settle(task, { status: "skipped", reason, failure, ms: 0 });
    }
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
        this.turns.settle(task, { status: "failed", reason: task.policy.because, failure, ms: 0 });
        return task;
      }
    }
  }
}
