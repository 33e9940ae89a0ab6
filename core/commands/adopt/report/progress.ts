/** Shows how far `lp adopt` has got. */
import { after } from "../../../base/timers.ts";
import type { ConsoleReporter } from "../../../write/report/console_reporter.ts";

/** The milliseconds between two updates on a terminal. */
const REDRAW = 200;
/**
 * Without a terminal, each update is a new line. The pause between them doubles from the first value up to the
 * second.
 */
const [FIRST_PAUSE, LONGEST_PAUSE] = [2000, 30_000];

export class AdoptionProgress implements Disposable {
  #total = 0;
  readonly counts = { ran: 0, settled: 0 };
  /** What lp is doing, if that is not trying examples. */
  stage?: string = "Reading the pages";
  #cancel: () => void;

  constructor(readonly messages: ConsoleReporter) {
    this.#cancel = this.#showAfter(messages.isLive ? REDRAW : FIRST_PAUSE);
  }

  /** The pages have been read, and have this many examples. */
  start(total: number): void {
    [this.#total, this.stage] = [total, undefined];
  }

  #showAfter(pause: number): () => void {
    return after(pause, () => {
      const [total, { counts: { ran, settled }, stage, messages }] = [this.#total, this];
      const tries = ran < total
        ? `Tried ${ran} of ${total} examples`
        : `Trying ${total - settled} of ${total} examples again`;
      messages.showProgress(`${stage ?? tries}…`);
      this.#cancel = this.#showAfter(messages.isLive ? REDRAW : Math.min(2 * pause, LONGEST_PAUSE));
    });
  }

  [Symbol.dispose](): void {
    this.#cancel();
  }
}
