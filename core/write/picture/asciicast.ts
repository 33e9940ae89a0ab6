/**
 * Writes a timeline in the asciicast v2 format. It uses the masked frames and not the raw output, so it contains no
 * secrets.
 */
import { styledText } from "../../shell/output/styled_text.ts";
import type { Timeline } from "./timeline.ts";
import type { Row, TerminalCell } from "./cell_rows.ts";

/** Produces the escape sequences that turn one screen into the next. */
class ScreenDiffWriter {
  #shown: (Row | undefined)[] = [];
  #scroll = 0;
  #y = 0;

  constructor(readonly height: number) {}

  #moveTo(y: number): string {
    const down = y - this.#y;
    this.#y = y;
    return down < 0 ? `\x1b[${y + 1}H` : "\r" + "\n".repeat(down);
  }

  /** @param start The part of the last row to write now, if the rest of that row is still to be typed. */
  paint(rows: readonly Row[], scroll: number, start?: string): string {
    const by = scroll - this.#scroll;
    let text = "";
    if (by > 0 && by < this.height) {
      text = this.#moveTo(this.height - 1) + "\n".repeat(by);
      this.#shown = this.#shown.slice(by);
    }
    for (let y = 0; y < Math.max(rows.length, this.#shown.length); y++) {
      const isTyped = start !== undefined && y === rows.length - 1;
      if (!isTyped && (rows[y]?.styled ?? "") === (this.#shown[y]?.styled ?? "")) continue;
      text += this.#moveTo(y) + (this.#shown[y]?.width ? "\x1b[K" : "") +
        (isTyped ? start : rows[y]?.styled ?? "");
    }
    [this.#shown, this.#scroll] = [[...rows], scroll];
    return start === undefined || this.#y === rows.length - 1
      ? text
      : text + this.#moveTo(rows.length - 1) + start;
  }
}

/** How many of a row's cells stand before this column. */
function countBefore(cells: readonly TerminalCell[], column: number): number {
  let [count, x] = [0, 0];
  while (count < cells.length && x < column) x += cells[count++].width;
  return count;
}

export function asciicastOf({ timedFrames, cols, rows: height }: Timeline, title: string): string {
  const painter = new ScreenDiffWriter(height);
  const events: [ms: number, text: string][] = [];
  let now = 0;
  for (const { rows, scroll, ms, typing } of timedFrames) {
    const { cells = [] } = rows.at(-1) ?? {};
    const known = typing ? countBefore(cells, typing.from) : cells.length;
    events.push([now, painter.paint(rows, scroll, typing && styledText(cells.slice(0, known)))]);
    for (const [i, cell] of cells.slice(known).entries()) {
      events.push([now + typing!.wait + typing!.ms * (i + 1) / (cells.length - known), styledText([cell])]);
    }
    now += ms;
  }
  const header = {
    version: 2,
    width: cols,
    height,
    duration: now / 1000,
    ...title && { title },
    env: { TERM: "xterm-256color" },
  };
  // Players stop at the last event, so a final empty event keeps the last frame on screen.
  const stream = [...events.filter(([, text]) => text), [now, ""] as const]
    .map(([ms, text]) => [Math.round(ms) / 1000, "o", text]);
  return [header, ...stream].map((line) => JSON.stringify(line) + "\n").join("");
}
