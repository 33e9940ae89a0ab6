/**
 * A pool of traced worker processes. A worker runs one group of pages at a time, so that everything its processes do
 * can be attributed to that group.
 */
import { denoFolder } from "../../base/files/fs.ts";
import { ownCommand } from "../../base/install/self_command.ts";
import type { Footprint } from "../../model/traced_inputs.ts";
import type { Project } from "../../model/project.ts";
import { startTraced, type TracedChild, TracingUnavailable } from "../../shell/trace/tracer.ts";
import type { WorkerInit } from "../worker/worker_main.ts";
import { type DiagnosticSink, WorkerConnection, WorkerStartError } from "../worker/worker_connection.ts";
import { WorkerExecutor } from "../worker/worker_executor.ts";
import { WORKER_MAIN } from "../worker/start_in_sandbox.ts";
import { noteOnNoTracing, traceOptionsOf } from "./trace_options.ts";

export interface TracedWorkerOptions extends Pick<WorkerInit, "keepScratch" | "pins"> {
  project: Project;
  say: DiagnosticSink;
  signal: AbortSignal;
  secondInterrupt: AbortSignal;
}

export interface WorkerLease {
  executor: WorkerExecutor<TracedChild>;
  /** Whether the group has left a process running. */
  hasBackground(): Promise<boolean>;
  /**
   * Returns the worker to the pool. The result is what its processes used, or undefined if the trace was lost.
   *
   * @param hasLoadedProjectCode Such a worker is not reused: it would not read that code again for the next group, so
   * the trace would miss it.
   */
  end(hasLoadedProjectCode: boolean): Promise<Footprint | undefined>;
}

export class TracedWorkers implements AsyncDisposable {
  readonly #all: WorkerExecutor<TracedChild>[] = [];
  readonly #idle: WorkerExecutor<TracedChild>[] = [];
  #unavailableReason?: string;

  constructor(readonly options: TracedWorkerOptions) {}

  #start(): WorkerExecutor<TracedChild> {
    const { project, say, keepScratch, pins } = this.options;
    const child = {
      command: ownCommand(WORKER_MAIN),
      cwd: project.cwd,
      env: { ...project.env, DENO_DIR: denoFolder(), DENO_NO_UPDATE_CHECK: "1" },
    };
    const interest = traceOptionsOf(project);
    const connect = (): Promise<WorkerConnection<TracedChild>> =>
      WorkerConnection.open((onText) => startTraced(child, interest, onText), say);
    const executor = new WorkerExecutor(
      project,
      { project, keepScratch, pins, hasOwnFiles: false },
      connect,
      this.options,
    );
    this.#all.push(executor);
    return executor;
  }

  /**
   * Takes an idle worker, or starts one. Returns undefined if tracing is not possible, and gives one note that says
   * why.
   */
  async lease(): Promise<WorkerLease | undefined> {
    if (this.#unavailableReason) return undefined;
    const executor = this.#idle.pop() ?? this.#start();
    try {
      const link = await executor.ready();
      await link.child.take();
      const end = async (hasLoadedProjectCode: boolean): Promise<Footprint | undefined> => {
        const footprint = await link.child.take() as Footprint | undefined;
        if (!link.isAlive) return undefined;
        if (footprint && !hasLoadedProjectCode) this.#idle.push(executor);
        return footprint;
      };
      return {
        executor,
        end,
        hasBackground: async () => !!await link.call("hasBackground").catch(() => false),
      };
    } catch (error) {
      if (!(error instanceof TracingUnavailable || error instanceof WorkerStartError)) throw error;
      if (!this.#unavailableReason) {
        this.options.say("note", noteOnNoTracing(error));
      }
      this.#unavailableReason = error.message;
    }
  }

  /** Ends all workers, and with them the background processes of their pages. */
  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#all.map((executor) => executor[Symbol.asyncDispose]()));
  }
}
