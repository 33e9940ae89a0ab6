/** Signals for a shell and its descendants. Each platform has its own way to find those processes. */
import { after } from "../../../base/timers.ts";

/** A shell that leads its own session, and all its descendants. */
export interface ProcessTree {
  /** The shell's process id, which is also the id of its process group and its session. */
  pid: number;
  /** A number from {@link newTag} that the shell passes on to its descendants. */
  tag: number;
  /** When the shell started, by `performance.now()`, or `-Infinity` if that is not known. */
  since: number;
}

/** Milliseconds that a process gets to end before it is killed. */
const GRACE = 1000;

/** How many tags one lp process has. */
export const TAG_COUNT = 2 ** 20;
/** The first tag of this lp process. Every tag is at least 2^48 and less than 2^49. */
export const FIRST_TAG: number = 2 ** 48 + Math.floor(Math.random() * 2 ** 28) * TAG_COUNT;
let issued = 0;

export function newTag(): number {
  return FIRST_TAG + issued++ % TAG_COUNT;
}

/** Sends a signal to a process, or to a group if `pid` is negative. Returns whether the target exists. */
export function sendSignal(pid: number, name: Deno.Signal | 0): boolean {
  try {
    Deno.kill(pid, name as Deno.Signal);
    return true;
  } catch {
    return false;
  }
}

/** Sends SIGHUP, on which bash runs its EXIT trap and passes the signal on to its jobs. SIGKILL follows if needed. */
export async function hangUp({ pid }: ProcessTree, exited: Promise<unknown>): Promise<void> {
  sendSignal(pid, "SIGHUP");
  await exited.finally(after(GRACE, () => sendSignal(pid, "SIGKILL")));
}

/** Asks the processes that `find` returns to end, and kills those that it still returns after a second. */
export async function endProcesses(find: () => number[]): Promise<void> {
  let left = find();
  // An interactive shell ignores SIGTERM, and a stopped job handles no signal until it continues.
  for (const name of ["SIGTERM", "SIGHUP", "SIGCONT"] as const) left.forEach((pid) => sendSignal(pid, name));
  const started = performance.now();
  // These processes are not lp's children, so there is no exit event to wait for.
  for (
    let pause = 1;
    left.length && performance.now() - started < 2 * GRACE;
    pause = Math.min(50, pause * 2)
  ) {
    await new Promise<void>((resolve) => after(pause, resolve));
    left = find();
    if (performance.now() - started > GRACE) left.forEach((pid) => sendSignal(pid, "SIGKILL"));
  }
}
