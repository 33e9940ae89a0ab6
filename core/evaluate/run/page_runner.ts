import { InputError, messageOf } from "../../base/problem.ts";
import { reportOf } from "../../model/outcome.ts";
import { hasCacheFile, type Page } from "../../model/page.ts";
import type { PageCache } from "../cache/page_cache.ts";
import type { Plan } from "../plan/prepare_plan.ts";
import type { PlannedBlock } from "../plan/planner.ts";
import type { RunOptions } from "./run_options.ts";
import { letsOthersRun, type PageState, RUNNING, type StoppedPageState, whyStopped } from "./page_state.ts";
import { BlockRunner } from "./block_runner.ts";

/** How a page has ended. */
export interface PageEnd {
  hasPassed: boolean;
  /** Whether the pages that wait for this one must be skipped. */
  blocksOthers: boolean;
}

/** Runs the blocks of one page in order, and tracks the page's state between them. */
export class PageRunner {
  readonly blockRunner: BlockRunner;
  readonly #begun = new Set<Page>();
  constructor(readonly plan: Plan, readonly options: RunOptions) {
    this.blockRunner = new BlockRunner(plan, options);
  }

  /**
   * Runs, reuses or skips each block of a page, and saves its cache.
   *
   * @param failedDependency A page that this one waits for, and that did not pass.
   */
  async run(page: Page, failedDependency?: Page): Promise<PageEnd> {
    const { plan, options: { log, runtime, failFast, executorFor } } = this;
    const plannedBlocks = plan.blocks.get(page)!;
    let state = await this.#begin(page, failedDependency);
    const cache = state.name === "running" ? this.#cacheToUpdate(page) : undefined;
    if (cache && plan.planner.pageChange(page)) cache.changed();
    for (const planned of plannedBlocks) state = await this.#step(planned, state);

    for (const planned of state.name === "skipped-by-exit-code" ? plannedBlocks : []) {
      this.blockRunner.outcomes.set(planned, {
        block: planned.block,
        status: "skipped",
        reason: whyStopped(state as StoppedPageState),
        ms: 0,
      });
    }
    const outcomes = plannedBlocks.map((planned) => this.blockRunner.outcomes.get(planned)!);
    const hasNoFailure = letsOthersRun(state) && outcomes.every(({ failure }) => !failure);
    if (cache && hasNoFailure && plannedBlocks.length === page.blocks.length) {
      const notRun = plannedBlocks.filter((_, i) => outcomes[i].status !== "ran").map(({ key }) => key);
      cache.passed(notRun, outcomes.every(({ status }) => status !== "skipped"));
    }
    const isSaved = !!this.options.rejectResult || this.save(page);
    const hasPassed = isSaved && hasNoFailure;
    runtime.pendingCleanups.delete(page.path);
    if (this.#begun.has(page)) {
      await (await executorFor(page)).end(
        page,
        outcomes.some(({ hooks }) => hooks?.length),
      );
    }
    await this.options.history?.pageEnded(page, outcomes, hasPassed);
    this.blockRunner.halted ||= failFast && !hasPassed;
    log.emit({
      type: "page-end",
      page: page.path,
      blocks: outcomes.map((outcome) => reportOf(page, outcome)),
    });
    return { hasPassed, blocksOthers: !isSaved || !letsOthersRun(state) };
  }

  /** Prepares the page's executor, and gives the page's state before its first block. */
  async #begin(page: Page, failedDependency?: Page): Promise<PageState> {
    if (this.plan.broken.has(page)) return { name: "broken" };
    const plannedBlocks = this.plan.blocks.get(page)!;
    this.#begun.add(page);
    await (await this.options.executorFor(page)).begin(page, plannedBlocks.map(({ key }) => key));
    if (failedDependency) return { name: "blocked", by: failedDependency.path };
    if (this.blockRunner.halted) return { name: "halted" };
    const mistyped = this.#unknownMode(plannedBlocks);
    return mistyped ? { name: "failed", line: mistyped.block.line } : RUNNING;
  }

  /** Runs, reuses or skips one block, and gives the page's state afterwards. */
  async #step(planned: PlannedBlock, state: PageState): Promise<PageState> {
    if (state.name === "running" && this.options.signal.aborted) state = { name: "interrupted" };
    if (state.name === "running" && this.blockRunner.halted) state = { name: "halted" };
    if (state.name === "running") return await this.blockRunner.perform(planned);
    if (this.blockRunner.mustCleanUp(planned) && !this.options.secondInterrupt.aborted) {
      const reason = `it cleans up, although ${whyStopped(state)}`;
      await this.blockRunner.runIfRequirementsMet(planned, { action: "run", reason }, false);
      return state;
    }
    const reason = whyStopped(state);
    const { line, transcript } = planned.block;
    const isMissed = state.name === "shell-exited" && transcript?.examples.some(({ lines }) => lines.length);
    const failure = isMissed ? { line, message: `The page shows output, but ${reason}` } : undefined;
    if (!this.blockRunner.outcomes.has(planned)) {
      this.blockRunner.recordOutcome(planned, { status: "skipped", reason, failure, ms: 0 });
    }
    return state;
  }

  /** The page's cache, or undefined if this run will not change it. */
  #cacheToUpdate(page: Page): PageCache | undefined {
    const { runsNothing, saves } = this.options;
    const plannedBlocks = this.plan.blocks.get(page)!;
    const isSaved = plannedBlocks.length
      ? plannedBlocks.some(({ policy: { when } }) => when !== "never" && saves(when))
      : saves("always") && !runsNothing;
    return isSaved && hasCacheFile(page) ? this.plan.caches.get(page) : undefined;
  }

  /** Writes the page's cache if it has changed. Returns false if an error in that fails the page. */
  save(page: Page): boolean {
    try {
      this.plan.caches.get(page)!.save();
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // Docs in a read-only folder, as in a container, can still be built.
      const isReadOnly = /Permission denied|Read-only/.test(messageOf(error.cause));
      this.options.log[isReadOnly ? "warn" : "error"]({ page: page.path, line: 0, message: error.message });
      return isReadOnly;
    }
  }

  /**
   * Fails the first block that must run and whose mode does not exist. That happens before any block of the page
   * runs, since those above it may take a long time.
   */
  #unknownMode(plannedBlocks: readonly PlannedBlock[]): PlannedBlock | undefined {
    for (const planned of plannedBlocks) {
      const { policy: { when }, entry, block } = planned;
      try {
        if (when === "always" || (when !== "never" && !entry)) {
          this.options.runtime.modes.check(block, planned.page);
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const failure = { line: block.line, message: messageOf(error) };
        this.blockRunner.recordOutcome(planned, {
          status: "failed",
          reason: planned.policy.because,
          failure,
          ms: 0,
        });
        return planned;
      }
    }
  }
}
