/** The options of one evaluation, and the functions that derive the planner's and the runner's options from them. */
import type { PlanOptions } from "../../evaluate/plan/prepare_plan.ts";
import type { RunOptions } from "../../evaluate/run/run_options.ts";
import type { Log } from "../../model/log.ts";
import { runsNothing } from "../../model/options.ts";
import type { StepContext } from "./step_context.ts";

export interface EvaluationOptions
  extends
    Pick<PlanOptions, "select" | "reusesUnchangedPages" | "replaysSessions">,
    Pick<RunOptions, "continuesAfterFailure" | "afterBlock" | "correcting" | "isDryRun"> {
  /** Which results go into cache files: all, none, or those of the blocks whose policy reads the cache. */
  save: "all" | "none" | "if-read";
  log: Log;
}

export function planOptionsOf({ runtime, settings }: StepContext, options: EvaluationOptions): PlanOptions {
  const { log, save, select, reusesUnchangedPages, replaysSessions } = options;
  const saves = save !== "none";
  return {
    ...settings.selection,
    modes: runtime.modes,
    log,
    saves,
    select,
    reusesUnchangedPages,
    replaysSessions,
  };
}

/** Gives the options that no step of the engine provides. */
export function runOptionsOf(
  { project, runtime, settings }: StepContext,
  { log, save, continuesAfterFailure, afterBlock, correcting, isDryRun }: EvaluationOptions,
): Omit<RunOptions, "executorFor" | "history" | "rejectResult"> {
  const { signal, secondInterrupt, strict, failFast, jobs, selection } = settings;
  return {
    project,
    runtime,
    log,
    signal,
    secondInterrupt,
    strict,
    failFast,
    continuesAfterFailure,
    afterBlock,
    correcting,
    isDryRun,
    jobs: jobs ?? project.config.jobs ?? (project.compat ? 1 : Math.max(4, navigator.hardwareConcurrency)),
    runsNothing: runsNothing(selection),
    saves: (policy) => save === "all" || (save === "if-read" && policy !== "always"),
  };
}
