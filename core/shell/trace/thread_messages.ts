/** What the tracer's three threads say to each other. */
import type { ChildOptions } from "../rpc/child.ts";

/** What to find out. */
export interface TraceOptions {
  kind: "footprint" | "network";
  /** Without links. */
  project: string;
  ignored: string[];
}

export interface ListenerSetup {
  options: TraceOptions;
  /** Gets the listener's descriptor, or -1. */
  listener: Int32Array;
  /** The path that the starting thread readsTarget at to ask for a result. */
  controlPath: string;
}

export type ToSpawner =
  | { start: ChildOptions; setup: ListenerSetup }
  | { send: Uint8Array }
  | { act: "closeInput" | "kill" | "ask" | "end" };

export type FromSpawner =
  | { output: Uint8Array }
  | { said: string }
  | { refusal: string }
  | { exit: number }
  | { isStarted: true };
