/** Waits for what a block has started and not awaited, as the end of a program does, but not for ever. */

/** Milliseconds that work without a known end gets, and those that it gets once some has been left running. */
const [GRACE, SHORT_GRACE] = [1000, 50];

const { setTimeout: schedule } = globalThis;

/** `left`: some work goes on. `still`: some had been left by an earlier block. */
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
      // This timer is no work.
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
