import type { Diagnostic } from "../../base/problem.ts";
import { onAbort } from "../../base/timers.ts";
import { pageStateKey } from "../../model/block.ts";
import type { Job } from "../../model/block_job.ts";
import type { Log } from "../../model/log.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { retryFor } from "../../base/retry.ts";
import type { Launch } from "../../shell/platform/common/launch.ts";
import { type BlockOptions, executeBlock, type Execution, failureOf } from "./execute_block.ts";
import type { Executor, JobOptions } from "./executor.ts";
import { unmetRequirement } from "./requirements.ts";
import type { Runtime } from "./long_lived_resources.ts";
import { BlockContext } from "./block_context.ts";

const holds = ({ failure, verdicts }: Execution): boolean =>
  !failure && verdicts.every(({ matches }) => matches);

type BlockRun = (beforeTeardown?: BlockOptions["beforeTeardown"]) => Promise<Execution>;

function idOf({ block, key }: Job): string {
  return block.params.id as string ||
    `${block.mode.replace(/\W+/g, "_").replace(/^_|_$/g, "")}_${key.replace("-", "_")}`;
}

/** Runs blocks from lp's own process. It also applies `retry`, `pdb` and `--shell`. */
export class LocalExecutor implements Executor {
  #dialog: Promise<unknown> = Promise.resolve();

  /** @param opensShell Whether the next failure opens the user's shell. */
  constructor(
    readonly project: Project,
    readonly runtime: Runtime,
    readonly log: Log,
    private opensShell = false,
  ) {}

  /** Gives the terminal to one dialog at a time. */
  #inDialog<T>(dialog: () => Promise<T>): Promise<T> {
    const turn = this.#dialog.then(() => {
      this.log.emit({ type: "dialog", open: true });
      return dialog().finally(() => this.log.emit({ type: "dialog", open: false }));
    });
    this.#dialog = turn.catch(() => {});
    return turn;
  }

  /** Runs a block, and opens the user's shell if it fails. */
  async #runWithShell(
    context: BlockContext,
    { setup }: Job,
    signal: AbortSignal,
    run: BlockRun,
  ): Promise<Execution> {
    const { openShellFor, sayFailure } = await import("./failure_shell.ts");
    let state: Launch | undefined;
    const openAt = async (failure?: Diagnostic): Promise<void> => {
      if (!failure || !this.opensShell || signal.aborted) return;
      this.opensShell = false;
      await this.#inDialog(() => {
        sayFailure(`${context.page.path}:${failure.line}`, failure);
        return openShellFor(context, state!, signal);
      });
    };
    const execution = await run(async (failure) => {
      state = await context.currentState();
      // Under `retry`, another try may follow. So the shell has to wait until the last one has been torn down.
      if (!setup.retry) await openAt(failure);
    });
    await openAt(failureOf(execution));
    return execution;
  }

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
    const run: BlockRun = async (beforeTeardown) => {
      const once = async (count: number): Promise<Execution> => {
        // A server from an earlier run or try would still hold its port. Between tries, the page's shell must keep its
        // jobs.
        if (count === 1 || !block.sharesPage) await runtime.shells.endBackground(page.path, key);
        return executeBlock(context, {
          ...options,
          id: idOf(job),
          // Under `retry`, a failing command counts as a failure in a session too, so that it is tried again.
          strict: options.strict || retry > 0,
          mayRunAhead: options.mayRunAhead && !beforeTeardown,
          beforeTeardown,
        });
      };
      const { last, count } = await retryFor(retry, options.signal, once, holds);
      if (last.failure && count > 1) {
        last.failure.message += `\nThat was the last of ${count} tries (retry=${retry})`;
      }
      return last;
    };
    if (!block.params.pdb) {
      return this.opensShell ? this.#runWithShell(context, job, options.signal, run) : run();
    }
    const { canDebug, debug } = await import("./pdb_prompt.ts");
    if (canDebug(project)) return this.#inDialog(() => debug(context, options.signal, run));
    const obstacle = block.isSandboxed || project.sandbox ? "cannot stop in the sandbox" : "needs a terminal";
    log.warn({
      page: page.path,
      line: block.line,
      message: `pdb ${obstacle}, so the block runs without a stop`,
    });
    return run();
  }

  async end({ path }: Page, hasHooks: boolean): Promise<void> {
    for (const isSandboxed of [false, true]) {
      await this.runtime.release(`shared ${pageStateKey({ isSandboxed }, path)}`);
    }
    if (!hasHooks) await this.runtime.release(`page ${path}`);
  }
}
