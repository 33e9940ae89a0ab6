/** The interface to whatever runs blocks: lp's own process, or a worker that is sandboxed or traced. */
import type { Job } from "../../model/block_job.ts";
import type { Page } from "../../model/page.ts";
import type { CacheEntry } from "../cache/file_format.ts";
import type { BlockOptions, Execution } from "./execute_block.ts";

export type JobOptions = Omit<BlockOptions, "id" | "beforeTeardown">;

/** The hashes of a block's input files, as the process that runs the block sees them. */
export type Hashes = Pick<CacheEntry, "deps" | "inputs">;

export interface Executor {
  /**
   * Prepares for a page, and ends what an earlier build has left of it. `keys` are those of the page's current
   * blocks.
   */
  begin(page: Page, keys: string[]): Promise<void>;
  /** Says which of the block's `requires` and `if` is not met. Undefined if both are. */
  unmetRequirement(job: Job, signal: AbortSignal): Promise<string | undefined>;
  /** Whether the block's session has state from an earlier build. */
  hasSession(job: Job): boolean | Promise<boolean>;
  endSession(job: Job): Promise<void>;
  run(job: Job, options: JobOptions): Promise<Execution & { hashes?: Hashes }>;
  /**
   * Names an input of a cached result that has changed, for an executor whose files can differ from those that lp
   * sees.
   */
  changedInput?(job: Job, entry: Hashes): Promise<string | undefined>;
  /**
   * Ends the page's processes.
   *
   * @param hasHooks Whether post-page hooks will still need the page's helper processes.
   */
  end(page: Page, hasHooks: boolean): Promise<void>;
}
