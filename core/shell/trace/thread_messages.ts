/** The messages between the tracer's three threads: the main thread, the spawner and the listener. */
import type { ChildOptions } from "../rpc/start_child_process.ts";

/** What the tracer records. */
export interface TraceOptions {
  kind: "footprint" | "activity";
  /** The project's real path. */
  project: string;
  ignored: string[];
  /** Folders that a program creates whenever they are missing. Only the files in them count as inputs. */
  madeOnDemand?: string[];
  /** Set if the program is bubblewrap, so that the processes have a file system of their own. */
  sandbox?: { hasNetwork: boolean };
}

export interface ListenerSetup {
  options: TraceOptions;
  /** Shared memory in which the spawner stores the listener's descriptor, or -1 if the filter was refused. */
  listener: Int32Array;
  /**
   * The listener is blocked in a system call and cannot receive messages. So the spawner signals it with a `stat`
   * below this path.
   */
  controlPath: string;
}

export type ToSpawner =
  | { start: ChildOptions; setup: ListenerSetup }
  | { send: Uint8Array }
  | { action: "closeInput" | "kill" | "ask" | "end" };

export type FromSpawner =
  | { output: Uint8Array }
  | { stderr: string }
  | { refusal: string }
  | { exit: number }
  | { isStarted: true };
