import type { EvaluatedPage } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { Plan } from "../plan/prepare_plan.ts";
import type { RunOptions } from "./run_options.ts";
import { type PageEnd, PageRunner } from "./page_runner.ts";

/** Runs the pages of a plan in parallel. A page starts once the pages that it waits for have ended. */
export async function runPages(plan: Plan, options: RunOptions): Promise<EvaluatedPage[]> {
  const runner = new PageRunner(plan, options);
  const ends = new Map<Page, PageEnd>();
  const waiting = new Set(plan.pages);
  const running = new Set<Promise<void>>();
  const earlierOf = (page: Page): Page[] =>
    plan.waitsFor.get(page)!.filter((other) => plan.blocks.has(other));
  try {
    while (waiting.size || running.size) {
      for (const page of waiting) {
        if (running.size >= options.jobs) break;
        if (!earlierOf(page).every((other) => ends.has(other))) continue;
        waiting.delete(page);
        const failed = earlierOf(page).find((other) => ends.get(other)!.blocksOthers);
        const job: Promise<void> = runner.run(page, failed).then((end) => {
          ends.set(page, end);
          running.delete(job);
        });
        running.add(job);
      }
      await Promise.race(running);
    }
  } catch (error) {
    await options.runtime[Symbol.asyncDispose]();
    await Promise.allSettled(running);
    throw error;
  }
  return plan.pages.map((page) => {
    const outcomes = plan.blocks.get(page)!.map((planned) => runner.blockRunner.outcomes.get(planned)!);
    // The cache is saved again, since a later page may have replayed blocks of this one.
    const { hasPassed } = ends.get(page)!;
    const mayHaveChanged = hasPassed || options.rejectResult;
    const saved = !runner.blockRunner.hasRejectedResult && (!mayHaveChanged || runner.save(page));
    const ok = saved && hasPassed && outcomes.every(({ failure }) => !failure);
    return { page, outcomes, ok };
  });
}
