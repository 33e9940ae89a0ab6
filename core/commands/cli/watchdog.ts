/**
 * A plugin in an endless loop blocks lp's main thread, and nothing can interrupt it. So a second thread watches a
 * heartbeat of the main thread, and ends the process when that stops.
 */
import type { Problem } from "../../base/problem.ts";
import type { Watchdog } from "../../model/options.ts";
import { FIRST_TAG } from "../../shell/platform/common/signal_and_end_processes.ts";
import type { Flags } from "./arguments.ts";

/** Milliseconds between two heartbeats. */
const HEARTBEAT_INTERVAL = 100;

/**
 * A message to the watchdog thread. The first sets it up. Each later one starts the watch over a block, or ends it if
 * `place` is missing.
 */
export type WatchdogMessage =
  | { heartbeat: Int32Array; tags: number; flags: Flags; owner?: number }
  | { id: number; place?: Omit<Problem, "message">; seconds?: number };

/** @param owner A process whose end counts as an interrupt. Default: there is none. */
export function watchdogFor(flags: Flags, owner?: number): Watchdog {
  const heartbeat = new Int32Array(new SharedArrayBuffer(4));
  const thread = new Worker(import.meta.resolve("./watchdog_thread.ts"), { type: "module" });
  const send = (message: WatchdogMessage): void => thread.postMessage(message);
  const ready = new Promise((resolve) => thread.onmessage = thread.onerror = resolve);
  thread.addEventListener("error", (event) => event.preventDefault());
  send({ heartbeat, tags: FIRST_TAG, flags, owner });
  Deno.unrefTimer(setInterval(() => Atomics.add(heartbeat, 0, 1), HEARTBEAT_INTERVAL));
  let count = 0;
  return async (place, seconds) => {
    await ready;
    const id = ++count;
    send({ id, place, seconds });
    return { [Symbol.dispose]: () => send({ id }) };
  };
}
