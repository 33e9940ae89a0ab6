import type { Log } from "../../model/log.ts";
import type { Project } from "../../model/project.ts";
import type { RawResult } from "../../model/result.ts";
import type { Mending } from "../../model/transcript.ts";
import type { Policy } from "../plan/policy.ts";
import type { Runtime } from "./runtime.ts";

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
  /** Under `lp update`. Output that it can write into the page fails no block. */
  mending?: Mending;
  /** Whether the files that blocks keep beside the pages are only to be compared. */
  isDry?: boolean;
  /** Whether results made under this policy go into the cache file. */
  saves(policy: Policy["when"]): boolean;
  /** Gives a reason why a result must be neither kept nor shown. With it, caches are saved only at the end. */
  veto?(result: RawResult): string | undefined;
}
