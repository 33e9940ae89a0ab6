/**
 * The sandboxes of one evaluation under `--changed`. The tracer runs in lp's own process and starts bubblewrap, so
 * code in the sandbox can neither remove it nor write to its results.
 */
import { FingerprintReader } from "../../base/files/file_fingerprint.ts";
import { denoFolder, isInside, realPath } from "../../base/files/fs.ts";
import { UsageError } from "../../base/problem.ts";
import * as hasher from "../../base/xxhash.ts";
import type { GroupSandbox, GroupSandboxes } from "../../evaluate/changed/group_sandbox.ts";
import { withRealInputs } from "../../evaluate/changed/keep_host_file_inputs.ts";
import { noteOnNoTracing, traceOptionsOf } from "../../evaluate/changed/trace_options.ts";
import { sandboxSpecOf, type SandboxStarter } from "../../evaluate/worker/start_in_sandbox.ts";
import type { WorkerConnection } from "../../evaluate/worker/worker_connection.ts";
import type { Executor } from "../../evaluate/run/executor.ts";
import type { Page } from "../../model/page.ts";
import type { Footprint } from "../../model/traced_inputs.ts";
import { startChild } from "../../shell/rpc/start_child_process.ts";
import { findBubblewrap, type Mount, mountsOf } from "../../shell/sandbox/bubblewrap.ts";
import type { TracedChild } from "../../shell/trace/tracer.ts";
import { ProjectSandbox } from "./project_sandbox.ts";

export class TracedSandboxes implements GroupSandboxes {
  readonly description: string = "";
  readonly whyUntraced: string | undefined;
  readonly mounts: readonly Mount[] = [];
  readonly states = new FingerprintReader(hasher);
  #canTrace = true;

  /**
   * @param shared The sandbox of the pages that are not traced.
   * @throws {UsageError} Under `--sandbox`, when bubblewrap is missing or cannot take this project.
   */
  constructor(readonly shared: ProjectSandbox, readonly pages: readonly Page[]) {
    const { project, settings: { noSandbox, sandboxAccess } } = shared;
    if (noSandbox) {
      this.whyUntraced = "--changed keeps no record of sandboxed pages under --no-sandbox";
      return;
    }
    try {
      const spec = sandboxSpecOf(project, sandboxAccess);
      const bubblewrap = this.states.at(realPath(findBubblewrap(spec))).is;
      this.mounts = mountsOf(spec);
      // Deno's cache does not count as an input, and its folders may not exist until the first run creates them.
      const shown = this.mounts.filter(([path]) => !isInside(denoFolder(), path)).map(([, args]) => args);
      const withheld = shared.withheldFor(pages).sort();
      this.description = JSON.stringify([
        shared.takesAll,
        sandboxAccess,
        bubblewrap,
        spec.cwd,
        shown.sort(),
        withheld,
      ]);
    } catch (error) {
      if (!(error instanceof UsageError) || shared.takesAll) throw error;
      this.whyUntraced = "there is no sandbox here";
    }
  }

  /**
   * Starts bubblewrap under the tracer. If tracing is not possible, lp reports one note and starts bubblewrap
   * untraced.
   */
  readonly starter: SandboxStarter = async (options, onText) => {
    const { project, settings: { sandboxAccess: { hasNetwork } }, report } = this.shared;
    const { startTraced, TracingUnavailable } = await import("../../shell/trace/tracer.ts");
    try {
      if (this.#canTrace) {
        return await startTraced(options, { ...traceOptionsOf(project), sandbox: { hasNetwork } }, onText);
      }
    } catch (error) {
      if (!(error instanceof TracingUnavailable)) throw error;
      if (this.#canTrace) report("note", noteOnNoTracing(error));
      this.#canTrace = false;
    }
    return startChild(options, onText);
  };

  create(): GroupSandbox {
    return new TracedSandbox(this);
  }
}

/** Returns what has been traced since the last call. The first call starts the recording. */
const takeTrace = async ({ child }: WorkerConnection): Promise<Footprint | undefined> =>
  await (child as Partial<TracedChild>).take?.() as Footprint | undefined;

class TracedSandbox extends ProjectSandbox implements GroupSandbox {
  #started?: Promise<Executor>;
  #startedAt = 0;
  /** The first worker. If it ends, another runs the remaining pages, and the trace is incomplete. */
  #connection?: WorkerConnection;

  constructor(readonly owner: TracedSandboxes) {
    const { project, settings, runtime, report } = owner.shared;
    super(project, settings, runtime, report, owner.starter);
  }

  override start(): Promise<Executor> {
    return this.#started ??= this.#startRecording();
  }

  async #startRecording(): Promise<Executor> {
    this.#startedAt = Date.now();
    await this.expect(this.owner.pages);
    const executor = await super.start();
    this.#connection = await this.running!.ready();
    await takeTrace(this.#connection);
    return executor;
  }

  async mayServeOthers(): Promise<boolean> {
    return this.settings.sandboxAccess.hasNetwork &&
      !!await this.#connection?.call("hasBackground").catch(() => false);
  }

  async takeFootprint(): Promise<Footprint | undefined> {
    if (!this.#started) return { inputs: {}, left: {}, servers: [], visited: [] };
    const footprint = this.#connection && await takeTrace(this.#connection);
    const isComplete = footprint && this.#connection!.isAlive;
    if (this.settings.listsWrites) await this.noteWrites();
    return isComplete
      ? withRealInputs(footprint, this.owner.mounts, this.owner.states, this.#startedAt)
      : undefined;
  }
}
