/**
 * Waits for work that a block has started and not awaited, as Deno does at the end of a program, but with a time limit.
 */

/**
 * How many milliseconds to wait for work whose end is unknown. The shorter time applies once a block has left work
 * running.
 */
const [GRACE, SHORT_GRACE] = [1000, 50];

const { setTimeout: schedule } = globalThis;

/** `done`: no work is pending. `left`: this block leaves work running. `still`: an earlier block already had. */
export type PendingState = "done" | "left" | "still";

export class PendingWork {
  /** When each timer of the running block is due. */
  #due: number[] = [];
  #isOver = true;
  #hasLeftWork = false;
  #onIdle?: () => void;

  constructor() {
    globalThis.setTimeout = new Proxy(schedule, {
      apply: (target, self, args) => {
        if (!this.#isOver) this.#due.push(performance.now() + (Number(args[1]) || 0));
        return Reflect.apply(target, self, args);
      },
    });
    addEventListener("beforeunload", (event) => {
      if (!this.#onIdle) return;
      event.preventDefault();
      schedule(this.#onIdle);
    });
  }

  begin(): void {
    [this.#due, this.#isOver] = [[], false];
  }

  end(): void {
    [this.#onIdle, this.#isOver] = [undefined, true];
  }

  /** Waits until the event loop is empty, or until a moment after the last timer that is due within `seconds`. */
  async settled(seconds: number): Promise<PendingState> {
    const start = performance.now();
    const limit = start + seconds * 1000;
    const grace = this.#hasLeftWork ? SHORT_GRACE : GRACE;
    const idle = new Promise<true>((resolve) => this.#onIdle = () => resolve(true));
    for (;;) {
      const last = this.#due.reduce((last, due) => due <= limit ? Math.max(last, due) : last, start);
      const left = Math.min(limit, last + grace) - performance.now();
      if (left <= 0) break;
      // This timer is unreferenced, so that it does not count as pending work itself.
      const pause = new Promise<false>((resolve) => schedule(() => resolve(false), left).unref());
      if (!await Promise.race([idle, pause])) continue;
      this.#hasLeftWork = false;
      return "done";
    }
    const outcome = this.#hasLeftWork ? "still" : "left";
    this.#hasLeftWork = true;
    return outcome;
  }
}
