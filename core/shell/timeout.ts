import { messageOf } from "../base/problem.ts";
import { after, onAbort } from "../base/timers.ts";
import { BlockFailure } from "../model/failure.ts";

export const timedOut = (seconds: number): BlockFailure =>
  new BlockFailure(`timed out after ${seconds} s (timeout=${seconds})`);

/**
 * Gives up on `work` after so many seconds (0: never), or when the run is interrupted.
 *
 * @param spent How many of those seconds are gone already.
 */
export async function withTimeout<T>(
  work: Promise<T>,
  seconds: number,
  signal: AbortSignal,
  spent = 0,
): Promise<T> {
  const { promise: stopped, reject } = Promise.withResolvers<never>();
  const expire = (): void => reject(timedOut(seconds));
  const stopTimer = seconds ? after((seconds - spent) * 1000, expire) : undefined;
  const callOff = onAbort(signal, () => reject(signal.reason));
  try {
    return await Promise.race([work, stopped]);
  } finally {
    stopTimer?.();
    callOff();
  }
}

/** Like {@link withTimeout}, but also stops `work` if it blocks the thread, so that no timer can fire. */
export async function callInTime<T>(
  work: () => T,
  seconds: number,
  signal: AbortSignal,
): Promise<Awaited<T>> {
  if (!seconds) return await withTimeout(Promise.resolve(work()), 0, signal);
  const { runInNewContext } = await import("node:vm");
  const started = performance.now();
  let result: T;
  try {
    result = runInNewContext("work()", { work }, {
      timeout: Math.min(Math.ceil(seconds * 1000), 2 ** 31 - 1),
    });
  } catch (error) {
    throw /Script execution timed out/.test(messageOf(error)) ? timedOut(seconds) : error;
  }
  return await withTimeout(Promise.resolve(result), seconds, signal, (performance.now() - started) / 1000);
}
