/** Timers fire at once when they are set for longer than this many milliseconds. */
const MAX_DELAY = 2 ** 31 - 1;

/** A `setTimeout` for any delay that a page may ask for. */
export function afterSeconds(seconds: number, act: () => void): ReturnType<typeof setTimeout> {
  return setTimeout(act, Math.min(Math.max(0, seconds * 1000), MAX_DELAY));
}

/** Deno's first `setTimeout` loads much of Node, which pays only for a run that needs more timers than this. */
const FEW = 100;
let timers = 0;

/** Acts after so many milliseconds, and gives the function that calls this off. */
export function after(ms: number, act: () => void): () => void {
  if (++timers <= FEW) {
    return onAbort(AbortSignal.timeout(Math.min(Math.max(0, Math.ceil(ms)), MAX_DELAY)), act);
  }
  const timer = afterSeconds(ms / 1000, act);
  return () => clearTimeout(timer);
}

/** Acts when the signal aborts, or at once if it already has. Gives the function that calls this off. */
export function onAbort(signal: AbortSignal | undefined, act: () => void): () => void {
  if (signal?.aborted) act();
  else signal?.addEventListener("abort", act, { once: true });
  return () => signal?.removeEventListener("abort", act);
}
