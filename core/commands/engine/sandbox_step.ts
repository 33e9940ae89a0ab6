/** The step that decides which blocks run in the sandbox. A run without one never loads the sandbox's code. */
import type { Executor } from "../../evaluate/run/executor.ts";
import type { OnDemandExecutor } from "../../evaluate/run/sandbox_routing_executor.ts";
import type { ExecutorLookup } from "../../evaluate/run/run_options.ts";
import { runsNothing } from "../../model/options.ts";
import type { Page } from "../../model/page.ts";
import type { ProjectSandbox } from "./project_sandbox.ts";
import type { StepContext } from "./step_context.ts";

export class SandboxStep implements AsyncDisposable {
  /** Undefined until `--sandbox` or a page has asked for a sandbox. */
  current?: ProjectSandbox;

  constructor(readonly context: StepContext) {}

  async #open(): Promise<ProjectSandbox> {
    const { ProjectSandbox } = await import("./project_sandbox.ts");
    const { project, settings, runtime, report } = this.context;
    return this.current ??= new ProjectSandbox(project, settings, runtime, report);
  }

  /** Ends the sandbox, with all that ran in it. Under `--sandbox`, the next one is opened at once. */
  async renew(): Promise<void> {
    await this[Symbol.asyncDispose]();
    this.current = undefined;
    if (this.context.project.sandbox) await this.#open();
  }

  /** Returns the sandbox if one of these pages may need it. It does not have to be running. */
  async neededBy(pages: readonly Page[]): Promise<ProjectSandbox | undefined> {
    const { project, settings } = this.context;
    // Under `--cached` and `--no-exec`, only lp's own markup modes run, and they need no sandbox.
    const hasSandboxedBlocks = !runsNothing(settings.selection) &&
      pages.some(({ blocks }) => blocks.some(({ isSandboxed }) => isSandboxed));
    return project.sandbox || hasSandboxedBlocks ? await this.#open() : undefined;
  }

  /**
   * Chooses the executor of each page. A page runs in the sandbox, in the executor that `outside` returns, or partly
   * in each.
   *
   * @param ownSandboxOf Gives the sandbox of a page that does not use the shared one.
   * @throws {UsageError} Under `--sandbox`, when the sandbox cannot start.
   */
  async executorsFor(
    pages: readonly Page[],
    outside: ExecutorLookup,
    ownSandboxOf?: (page: Page) => OnDemandExecutor | undefined,
  ): Promise<ExecutorLookup> {
    const sandbox = await this.neededBy(pages);
    if (!sandbox) return outside;
    await sandbox.expect(pages);
    const executors = new Map<Page, Promise<Executor>>();
    return (page) =>
      executors.getOrInsertComputed(
        page,
        async () => sandbox.executorFor(page, await outside(page), ownSandboxOf?.(page)),
      );
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.current?.[Symbol.asyncDispose]();
  }
}
