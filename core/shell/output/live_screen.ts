import { PALETTES, valueOf } from "./terminal_colors_to_css.ts";
import { clampRepeatCounts, finishLine, Screen } from "./xterm_screen.ts";
import type { Size } from "./terminal_size.ts";
import type { StyledRun } from "./styled_text.ts";

/** The private part of xterm that writes synchronously. Its public `write` waits for a timer. */
interface Internals {
  _core: { writeSync(text: string): void };
}

/** What a screen shows at one moment. */
export interface ScreenSnapshot {
  /** Styled text. On the normal screen, rows that were wrapped are one line again. */
  lines: string[];
  /** The index of the cursor's line, which may lie below the last. */
  cursor: number;
  /** Whether it is the alternate screen, which full-screen programs use. */
  isFull: boolean;
}

const SCROLLBACK = 20_000;
/** An unfinished escape sequence of up to this length is held back until the rest arrives. */
const MAX_HELD = 64;

/** Formats a colour as xterm reports it, with 16 bits for each channel. */
const reported = (color: number): string =>
  "rgb:" +
  [16, 8, 0].map((shift) => (color >> shift & 255).toString(16).padStart(2, "0").repeat(2)).join("/");

/**
 * An emulated terminal that can be read between writes, and that answers a program's queries, such as for its size or
 * colours.
 */
export class LiveScreen implements Disposable {
  /** The terminal's replies to the program's queries. The caller removes them when it sends them. */
  readonly answers: string[] = [];
  readonly #screen: Screen;
  #held = "";

  /**
   * @param isPiped Whether the text came through a pipe, so that no terminal driver put a carriage return before each
   * line feed.
   */
  constructor(size: Size, isPiped = false) {
    this.#screen = new Screen(size, SCROLLBACK);
    const { terminal } = this.#screen;
    terminal.options.convertEol = isPiped;
    terminal.options.windowOptions = { getWinSizeChars: true };
    terminal.onData((answer) => this.answers.push(answer));
    const { fg, bg } = PALETTES.dark;
    const tell = (subject: string | number, color: number): void =>
      void this.answers.push(`\x1b]${subject};${reported(color)}\x1b\\`);
    const special = [fg, bg, fg];
    for (const first of special.keys()) {
      terminal.parser.registerOscHandler(10 + first, (data) => {
        data.split(";").slice(0, 3 - first).forEach((each, i) => {
          if (each === "?") tell(10 + first + i, special[first + i]);
        });
        return true;
      });
    }
    terminal.parser.registerOscHandler(4, (data) => {
      for (const [, index] of data.matchAll(/(\d+);\?/g)) tell(`4;${index}`, valueOf(Number(index) & 255));
      return true;
    });
  }

  get #core(): Internals["_core"] {
    return (this.#screen.terminal as unknown as Internals)._core;
  }

  write(text: string): void {
    const { cols, rows } = this.#screen.terminal;
    const all = this.#held + text;
    this.#held = /\x1b(?:\[\d*)?$/.exec(all.slice(-MAX_HELD))?.[0] ?? "";
    const whole = all.slice(0, all.length - this.#held.length);
    if (whole) this.#core.writeSync(clampRepeatCounts(whole, Math.max(cols, rows)));
  }

  resize({ cols, rows }: Size): void {
    this.#screen.terminal.resize(cols, rows);
  }

  get isFull(): boolean {
    return this.#screen.terminal.buffer.active.type === "alternate";
  }

  /** Where the cursor is on the screen. */
  get cursor(): { x: number; y: number } {
    const { cursorX: x, cursorY: y } = this.#screen.terminal.buffer.active;
    return { x, y };
  }

  /**
   * Returns what the screen shows now.
   *
   * @param limit The most rows of scrollback to include.
   */
  snapshot(limit = SCROLLBACK): ScreenSnapshot {
    const { isFull } = this;
    const { active } = this.#screen.terminal.buffer;
    const all: StyledRun[][] = [];
    let cursor = 0;
    let first = Math.max(0, active.baseY - limit);
    // Include the whole of a wrapped line, because a secret that is cut in two would not be masked.
    while (first > 0 && active.getLine(first)!.isWrapped) first--;
    for (let y = first; y < active.length; y++) {
      const row = active.getLine(y)!;
      if (isFull || !row.isWrapped || !all.length) all.push([]);
      this.#screen.read(row, all.at(-1)!, true);
      if (y === active.baseY + active.cursorY) cursor = all.length - 1;
    }
    const lines = all.map(finishLine);
    while (lines.at(-1) === "") lines.pop();
    return { lines, cursor, isFull };
  }

  [Symbol.dispose](): void {
    this.#screen[Symbol.dispose]();
  }
}
