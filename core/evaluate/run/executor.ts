/** Where blocks run: in this process, or in another that is confined or traced. */
import type { Job } from "../../model/block_job.ts";
import type { Page } from "../../model/page.ts";
import type { CacheEntry } from "../cache/file_format.ts";
import type { BlockOptions, Execution } from "./execute_block.ts";

export type JobOptions = Omit<BlockOptions, "id">;

/** The hashes of a block's files, as its own process sees them. */
export type Hashes = Pick<CacheEntry, "deps" | "inputs">;

export interface Executor {
  /** Ends what an earlier build left of a page, whose blocks now have these keys. */
  begin(page: Page, keys: string[]): Promise<void>;
  /** Says which of the block's `requires` and `if` is not met, if one is not. */
  unmet(job: Job, signal: AbortSignal): Promise<string | undefined>;
  /** Whether the block's session has state from an earlier build. */
  hasSession(job: Job): boolean | Promise<boolean>;
  endSession(job: Job): Promise<void>;
  run(job: Job, options: JobOptions): Promise<Execution & { hashes?: Hashes }>;
  /** Where blocks see other files than lp does: says which input of a cached result differs there. */
  changedInput?(job: Job, entry: Hashes): Promise<string | undefined>;
  /** @param hasHooks Whether the page's processes are needed until it is finished. */
  end(page: Page, hasHooks: boolean): Promise<void>;
}
