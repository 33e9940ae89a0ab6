/** The step for `--changed`. It reuses the pages whose inputs are unchanged, and runs the others in traced workers. */
import type { ChangedRun, GroupInputs } from "../../evaluate/changed/reuse_or_trace_page_groups.ts";
import type { RecordLookup } from "../../evaluate/changed/decide_reuse_from_record.ts";
import type { Plan } from "../../evaluate/plan/prepare_plan.ts";
import type { Executor } from "../../evaluate/run/executor.ts";
import type { SandboxStep } from "./sandbox_step.ts";
import type { StepContext } from "./step_context.ts";

export class TracingStep implements AsyncDisposable {
  /** The run of the last evaluation. Its workers, and so their background processes, live until the next evaluation. */
  #run?: ChangedRun;

  constructor(readonly context: StepContext, readonly sandbox: SandboxStep) {}

  /** Gives access to the records of the pages' last runs. Undefined without `--changed`. */
  async recordLookup(plan: Plan): Promise<RecordLookup | undefined> {
    const { project, runtime, settings: { changed, strict } } = this.context;
    if (!changed) return undefined;
    const pages = plan.groups.flat();
    const shared = await this.sandbox.neededBy(pages);
    const sandboxes = shared && new (await import("./traced_sandboxes.ts")).TracedSandboxes(shared, pages);
    const { RecordLookup } = await import("../../evaluate/changed/decide_reuse_from_record.ts");
    return new RecordLookup(project, runtime.modes, { strict }, sandboxes);
  }

  /**
   * Begins an evaluation. Returns undefined if nothing is to be traced.
   *
   * @param local Runs the pages that cannot be traced.
   */
  async begin(plan: Plan, local: Executor): Promise<ChangedRun | undefined> {
    const { project, runtime, report, settings } = this.context;
    const { signal, secondInterrupt, keepScratch, selection } = settings;
    await this[Symbol.asyncDispose]();
    const lookup = await this.recordLookup(plan);
    if (!lookup) return this.#run = undefined;
    if (lookup.sandboxes && settings.noSandbox) {
      report("note", {
        page: "",
        line: 0,
        message: "Under --no-sandbox, --changed always runs the sandboxed pages",
      });
    }
    const { ChangedRun } = await import("../../evaluate/changed/reuse_or_trace_page_groups.ts");
    return this.#run = new ChangedRun(plan, lookup, local, {
      project,
      say: report,
      signal,
      secondInterrupt,
      keepScratch,
      pins: runtime.modes.pins,
      isForced: selection.override === "--force",
    });
  }

  /** The files that the pages of the last evaluation depend on. */
  groupInputs(): GroupInputs[] {
    return this.#run?.groupInputs() ?? [];
  }

  /**
   * Whether code has run in a sandbox whose input files lp does not know. lp never traces the inputs of the shared
   * sandbox.
   */
  get hasUntracedSandbox(): boolean {
    return !!(this.sandbox.current?.hasLaunched || this.#run?.hasLostSandboxTrace);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#run?.[Symbol.asyncDispose]();
  }
}
