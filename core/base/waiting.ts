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

/** Lets the event loop take turns, as `setImmediate` does, and for the reason of {@link after}. */
export class EventLoop implements Disposable {
  readonly #channel = new MessageChannel();

  /** Resolves once all that is ready has run. One caller may wait at a time. */
  turn(): Promise<unknown> {
    return new Promise((resolve) => {
      this.#channel.port1.onmessage = resolve;
      this.#channel.port2.postMessage(0);
    });
  }

  [Symbol.dispose](): void {
    this.#channel.port1.close();
    this.#channel.port2.close();
  }
}

/** Acts when the signal aborts, or at once if it already has. Gives the function that calls this off. */
export function onAbort(signal: AbortSignal | undefined, act: () => void): () => void {
  if (signal?.aborted) act();
  else signal?.addEventListener("abort", act, { once: true });
  return () => signal?.removeEventListener("abort", act);
}
