/** Nothing can take lp's thread back from a plugin in an endless loop. So another thread watches, and ends the program. */
import type { Problem } from "../../base/problem.ts";
import type { Watchdog } from "../../model/options.ts";
import { FIRST_TAG } from "../../shell/platform/common/process_tree.ts";
import type { Flags } from "./arguments.ts";

/** Milliseconds between signs of life. */
const HEARTBEAT_INTERVAL = 100;

/** What the watching thread is told. */
export type WatchdogMessage =
  | { heartbeat: Int32Array; tags: number; flags: Flags }
  | { id: number; place?: Omit<Problem, "message">; seconds?: number };

export function watchdogFor(flags: Flags): Watchdog {
  const heartbeat = new Int32Array(new SharedArrayBuffer(4));
  const thread = new Worker(import.meta.resolve("./watchdog_thread.ts"), { type: "module" });
  const send = (message: WatchdogMessage): void => thread.postMessage(message);
  const ready = new Promise((resolve) => thread.onmessage = thread.onerror = resolve);
  thread.addEventListener("error", (event) => event.preventDefault());
  send({ heartbeat, tags: FIRST_TAG, flags });
  Deno.unrefTimer(setInterval(() => Atomics.add(heartbeat, 0, 1), HEARTBEAT_INTERVAL));
  let count = 0;
  return async (place, seconds) => {
    await ready;
    const id = ++count;
    send({ id, place, seconds });
    return { [Symbol.dispose]: () => send({ id }) };
  };
}
