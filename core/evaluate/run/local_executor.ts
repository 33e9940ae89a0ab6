import { onAbort } from "../../base/timers.ts";
import { pageStateKey } from "../../model/block.ts";
import type { Job } from "../../model/block_job.ts";
import type { Log } from "../../model/log.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { retryFor } from "../../base/retry.ts";
import { executeBlock, type Execution } from "./execute_block.ts";
import type { Executor, JobOptions } from "./executor.ts";
import { unmetRequirement } from "./requirements.ts";
import type { Runtime } from "./long_lived_resources.ts";
import { BlockContext } from "./block_context.ts";

const holds = ({ failure, verdicts }: Execution): boolean =>
  !failure && verdicts.every(({ matches }) => matches);

function idOf({ block, key }: Job): string {
  return block.params.id as string ||
    `${block.mode.replace(/\W+/g, "_").replace(/^_|_$/g, "")}_${key.replace("-", "_")}`;
}

/** Runs blocks from lp's own process. It also applies `retry` and `pdb`. */
export class LocalExecutor implements Executor {
  /** Only one block at a time can have the terminal for `pdb`. */
  #dialog: Promise<unknown> = Promise.resolve();

  constructor(readonly project: Project, readonly runtime: Runtime, readonly log: Log) {}

  begin(page: Page, keys: string[]): Promise<void> {
    return this.runtime.resetPage(page.path, new Set(keys));
  }

  async unmetRequirement(job: Job, signal: AbortSignal): Promise<string | undefined> {
    const context = new BlockContext(job, this.project, this.runtime);
    const reason = await unmetRequirement(context, job.setup).finally(
      onAbort(signal, () => context.interrupt()),
    );
    // The exit code of an interrupted `if` means nothing.
    signal.throwIfAborted();
    return reason;
  }

  hasSession({ block }: Job): boolean {
    return this.runtime.hasSession(block.session!);
  }

  endSession(job: Job): Promise<void> {
    return new BlockContext(job, this.project, this.runtime).endSession();
  }

  async run(job: Job, options: JobOptions): Promise<Execution> {
    const { block, page, key, setup: { retry = 0 } } = job;
    const { project, runtime, log } = this;
    const context = new BlockContext(job, project, runtime);
    const once = async (count: number): Promise<Execution> => {
      // A server from an earlier run or try would still hold its port. Between tries, the page's shell must keep its
      // jobs.
      if (count === 1 || !block.sharesPage) await runtime.shells.endBackground(page.path, key);
      // Under `retry`, a failing command counts as a failure in a session too, so that it is tried again.
      return executeBlock(context, { ...options, id: idOf(job), strict: options.strict || retry > 0 });
    };
    const run = async (): Promise<Execution> => {
      const { last, count } = await retryFor(retry, options.signal, once, holds);
      if (last.failure && count > 1) {
        last.failure.message += `\nThat was the last of ${count} tries (retry=${retry})`;
      }
      return last;
    };
    if (!block.params.pdb) return run();
    const { canDebug, debug } = await import("./pdb_prompt.ts");
    if (!canDebug(project)) {
      log.warn({
        page: page.path,
        line: block.line,
        message: "pdb needs a terminal, so the block runs without a stop",
      });
      return run();
    }
    const turn = this.#dialog.then(() => {
      log.emit({ type: "dialog", open: true });
      return debug(context, options.signal, run).finally(() => log.emit({ type: "dialog", open: false }));
    });
    this.#dialog = turn.catch(() => {});
    return turn;
  }

  async end({ path }: Page, hasHooks: boolean): Promise<void> {
    for (const isSandboxed of [false, true]) {
      await this.runtime.release(`shared ${pageStateKey({ isSandboxed }, path)}`);
    }
    if (!hasHooks) await this.runtime.release(`page ${path}`);
  }
}
