import type { Event } from "../../model/report.ts";

/** Tracks the progress of a run and formats the progress line. It prints nothing itself. */
export class Progress {
  #total = 0;
  #done = 0;
  #failed = 0;
  /** When each running block started, oldest first. */
  readonly #running = new Map<string, number>();

  onEvent(event: Event, now: number): void {
    if (event.type === "start") {
      this.#total = event.blocks;
      this.#done = this.#failed = 0;
    } else if (event.type === "block-start") {
      this.#running.set(`${event.page}:${event.line}`, now);
    } else if (event.type === "block-end") {
      this.#running.delete(`${event.block.page}:${event.block.line}`);
      this.#done = Math.min(this.#total, this.#done + 1);
      if (event.block.status === "failed") this.#failed++;
    }
  }

  /** One line of at most `width` characters, naming the block that has been running longest. Empty when idle. */
  line(now: number, width: number): string {
    const [slowest] = this.#running;
    if (!slowest) return "";
    const [name, startedAt] = slowest;
    const count = `[${this.#done}/${this.#total}${this.#failed ? `, ${this.#failed} failed` : ""}] `;
    const more = this.#running.size > 1 ? ` and ${this.#running.size - 1} more` : "";
    const end = ` (${((now - startedAt) / 1000).toFixed(1)} s)${more}`;
    const room = Math.max(2, width - count.length - end.length);
    const place = name.length > room ? "…" + name.slice(1 - room) : name;
    return (count + place + end).slice(0, width);
  }
}
