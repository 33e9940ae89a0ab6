import { after } from "./timers.ts";

/** Lets callers wait for a condition without polling. Whoever changes the state calls `notify`. */
export class Notifier {
  readonly #waiters = new Set<() => void>();
  #lastChange = 0;

  notify(): void {
    this.#lastChange = performance.now();
    for (const waiter of this.#waiters) waiter();
  }

  /**
   * Waits until `isMet()` is true, which is checked at once and after each change. Returns false if it gave up.
   *
   * @param limit Milliseconds after which it gives up.
   * @param quiet Milliseconds without a change after which it gives up.
   */
  async until(isMet: () => boolean, limit = Infinity, quiet = Infinity): Promise<boolean> {
    if (isMet()) return true;
    const { promise, resolve, reject } = Promise.withResolvers<boolean>();
    const started = performance.now();
    const timeLeft = (): number =>
      Math.min(started + limit, Math.max(started, this.#lastChange) + quiet) - performance.now();
    let cancelTimer: (() => void) | undefined;
    const setTimer = (): void => {
      cancelTimer = after(timeLeft(), () => timeLeft() > 0 ? setTimer() : resolve(false));
    };
    const waiter = (): void => {
      try {
        if (isMet()) resolve(true);
      } catch (error) {
        reject(error);
      }
    };
    if (timeLeft() < Infinity) setTimer();
    this.#waiters.add(waiter);
    try {
      return await promise || isMet();
    } finally {
      cancelTimer?.();
      this.#waiters.delete(waiter);
    }
  }
}
