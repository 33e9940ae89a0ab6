import type { Block } from "../../model/block.ts";
import type { Log } from "../../model/log.ts";
import type { Outcome } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import type { MaskedResult } from "../../model/result.ts";
import type { CorrectionOptions } from "../../model/transcript.ts";
import type { CacheEntry } from "../cache/file_format.ts";
import type { PlannedBlock } from "../plan/planner.ts";
import type { Policy } from "../plan/eval_policy.ts";
import type { Executor } from "./executor.ts";
import type { Runtime } from "./long_lived_resources.ts";

/** What the run history says about a block: run it, reuse this result, or treat its `requires` or `if` as not met. */
export type ReuseDecision =
  /** The reason to report, if the planner also decides that the block runs. */
  | { runs: string }
  | { reuses: CacheEntry | undefined; reason: string }
  | { unmet: string };

/** Knowledge of earlier runs, which `--changed` provides. */
export interface RunHistory {
  reuseDecisionFor(planned: PlannedBlock): ReuseDecision | undefined;
  pageEnded(page: Page, outcomes: readonly Outcome[], hasPassed: boolean): Promise<void>;
}

/** Gives the executor that runs a page's blocks. */
export type ExecutorLookup = (page: Page) => Executor | Promise<Executor>;

export interface RunOptions {
  history?: RunHistory;
  /** Whether a page goes on after a block that has failed. Default: false. */
  continuesAfterFailure?: boolean;
  /** Called when a block has run, before the next of its page does. */
  afterBlock?(block: Block): Promise<void>;
  project: Project;
  runtime: Runtime;
  log: Log;
  executorFor: ExecutorLookup;
  signal: AbortSignal;
  /** Aborts at a second Ctrl-C, which stops `cleanup` blocks too. */
  secondInterrupt: AbortSignal;
  /** How many pages run at once. */
  jobs: number;
  strict: boolean;
  failFast: boolean;
  /** Whether a flag keeps every block from running. */
  runsNothing: boolean;
  /** Set under `lp update`. Output that can be written into the page then fails no block. */
  correcting?: CorrectionOptions;
  /** Whether the files that blocks keep beside the pages are collected instead of written. */
  isDryRun?: boolean;
  /** Whether results made under this policy go into the cache file. */
  saves(policy: Policy["when"]): boolean;
  /**
   * Gives a reason why a result must be neither cached nor shown. If this is set, caches are saved only at the end of
   * the run.
   */
  rejectResult?(result: MaskedResult): string | undefined;
}
