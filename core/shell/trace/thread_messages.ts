/** What the tracer's three threads say to each other. */
import type { ChildOptions } from "../rpc/child.ts";

/** What to find out. */
export interface Interest {
  kind: "footprint" | "network";
  /** Without links. */
  project: string;
  ignored: string[];
}

export interface Assignment {
  interest: Interest;
  /** Gets the listener's descriptor, or -1. */
  listener: Int32Array;
  /** The path that the starting thread looks at to ask for a result. */
  signal: string;
}

export type ToStarter =
  | { start: ChildOptions; assignment: Assignment }
  | { send: Uint8Array }
  | { act: "closeInput" | "kill" | "ask" | "end" };

export type FromStarter =
  | { output: Uint8Array }
  | { said: string }
  | { refusal: string }
  | { exit: number }
  | { isStarted: true };
