import { after, onAbort } from "./timers.ts";

/** The pause between two attempts grows from the first of these numbers of seconds to the second. */
const [FIRST_PAUSE, LONGEST_PAUSE] = [0.1, 1];

/**
 * Repeats an attempt until it succeeds, `seconds` have passed or the signal aborts. An attempt that has begun is never
 * cut short. Returns the last result and the number of attempts.
 */
export async function retryFor<T>(
  seconds: number,
  signal: AbortSignal,
  attempt: (count: number) => Promise<T>,
  isSuccess: (last: T) => boolean | Promise<boolean>,
): Promise<{ last: T; count: number }> {
  const end = performance.now() + seconds * 1000;
  for (let count = 1, pause = FIRST_PAUSE;; count++, pause = Math.min(LONGEST_PAUSE, pause * 1.5)) {
    const last = await attempt(count);
    const left = (end - performance.now()) / 1000;
    if (left <= 0 || signal.aborted || await isSuccess(last)) return { last, count };
    const { promise, resolve } = Promise.withResolvers<void>();
    const cancelTimer = after(1000 * Math.min(pause, left), resolve);
    const stopListening = onAbort(signal, resolve);
    await promise;
    cancelTimer();
    stopListening();
    if (signal.aborted) return { last, count };
  }
}

/** @deprecated Use {@link retryFor}. */
export const inTries: typeof retryFor = retryFor;
