/** Timers fire at once when they are set for longer than this many milliseconds. */
const MAX_DELAY = 2 ** 31 - 1;

/** A `setTimeout` for any delay that a page may ask for. */
export function afterSeconds(seconds: number, act: () => void): ReturnType<typeof setTimeout> {
  return setTimeout(act, Math.min(Math.max(0, seconds * 1000), MAX_DELAY));
}

/**
 * Acts after so many milliseconds, and gives the function that calls this off. Deno's first `setTimeout` loads much of
 * Node, so code that every run needs takes this in its place.
 */
export function after(ms: number, act: () => void): () => void {
  return onAbort(AbortSignal.timeout(Math.min(Math.max(0, Math.ceil(ms)), MAX_DELAY)), act);
}

/** Acts when the signal aborts, or at once if it already has. Gives the function that calls this off. */
export function onAbort(signal: AbortSignal | undefined, act: () => void): () => void {
  if (signal?.aborted) act();
  else signal?.addEventListener("abort", act, { once: true });
  return () => signal?.removeEventListener("abort", act);
}
