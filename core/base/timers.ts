/** The longest delay that a timer accepts, in milliseconds. A longer one would fire at once. */
const MAX_DELAY = 2 ** 31 - 1;

const clampDelay = (ms: number): number => Math.min(Math.max(0, Math.ceil(ms)), MAX_DELAY);

/**
 * Calls `action` after a delay of any length, and returns a function that cancels the call.
 *
 * It does not use `setTimeout`, because Deno loads much of its Node support on the first call of that. This would add
 * an eighth to the time of a run with one block.
 */
export function after(ms: number, action: () => void): () => void {
  return onAbort(AbortSignal.timeout(clampDelay(ms)), action);
}

/**
 * A `setTimeout` whose delay is in seconds, and may be of any length.
 *
 * @deprecated Use {@link after}.
 */
export function afterSeconds(seconds: number, action: () => void): ReturnType<typeof setTimeout> {
  return setTimeout(action, clampDelay(seconds * 1000));
}

/** Calls `action` when the signal aborts, or at once if it already has. Returns a function that cancels the call. */
export function onAbort(signal: AbortSignal | undefined, action: () => void): () => void {
  if (signal?.aborted) action();
  else signal?.addEventListener("abort", action, { once: true });
  return () => signal?.removeEventListener("abort", action);
}
