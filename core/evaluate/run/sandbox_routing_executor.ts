/** Sends each block of a page to the sandbox or to the usual executor, as its parameter `sandbox` says. */
import { InputError } from "../../base/problem.ts";
import type { Job } from "../../model/block_job.ts";
import type { Page } from "../../model/page.ts";
import { type Execution, failedExecution } from "./execute_block.ts";
import type { Executor, Hashes, JobOptions } from "./executor.ts";

/** An executor that starts only when a block needs it. */
export interface OnDemandExecutor {
  /** Undefined until it has started. */
  readonly running: Executor | undefined;
  /** Whether it takes every block, as under `--sandbox`. */
  readonly takesAll: boolean;
  /** @throws {InputError} When it cannot start. */
  start(): Promise<Executor>;
}

/**
 * Serves one page for one evaluation. The sandbox starts when the first sandboxed block has to run, so a page whose
 * results all come from the cache needs no bubblewrap.
 */
export class RoutingExecutor implements Executor {
  #keys: string[] = [];
  /** Set once the page has begun in the sandbox. */
  #inside?: Executor;

  constructor(readonly page: Page, readonly outside: Executor, readonly sandbox: OnDemandExecutor) {}

  #goesInside({ block }: Job): boolean {
    return this.sandbox.takesAll || !!block.isSandboxed;
  }

  /** @throws {InputError} When the sandbox cannot start. */
  async #executorOf(job: Job): Promise<Executor> {
    if (!this.#goesInside(job)) return this.outside;
    if (this.#inside) return this.#inside;
    const inside = await this.sandbox.start();
    await inside.begin(this.page, this.#keys);
    return this.#inside = inside;
  }

  /** A sandbox that has not started has no sessions, and the same files as lp sees. */
  #runningExecutorOf(job: Job): Promise<Executor> | undefined {
    return this.#goesInside(job) && !this.sandbox.running ? undefined : this.#executorOf(job);
  }

  begin(page: Page, keys: string[]): Promise<void> {
    this.#keys = keys;
    return this.outside.begin(page, keys);
  }

  async unmetRequirement(job: Job, signal: AbortSignal): Promise<string | undefined> {
    return (await this.#executorOf(job)).unmetRequirement(job, signal);
  }

  async hasSession(job: Job): Promise<boolean> {
    return await (await this.#runningExecutorOf(job))?.hasSession(job) ?? false;
  }

  async endSession(job: Job): Promise<void> {
    await (await this.#runningExecutorOf(job))?.endSession(job);
  }

  async run(job: Job, options: JobOptions): Promise<Execution & { hashes?: Hashes }> {
    let executor: Executor;
    try {
      executor = await this.#executorOf(job);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return failedExecution({ line: job.block.line, message: error.message });
    }
    // What a block writes in the sandbox is thrown away, and `lp update` must tell the user of that.
    const isDryRun = options.isDryRun || (job.block.isSandboxed && !!options.correcting);
    return executor.run(job, { ...options, isDryRun });
  }

  async changedInput(job: Job, hashes: Hashes): Promise<string | undefined> {
    return await (await this.#runningExecutorOf(job))?.changedInput?.(job, hashes);
  }

  async end(page: Page, hasHooks: boolean): Promise<void> {
    await Promise.all([this.outside.end(page, hasHooks), this.#inside?.end(page, hasHooks)]);
  }
}
