/** What the terminal shows, moment by moment. Every time here is lp's own choice, so no clock can change a file. */
import type { Frame } from "../../model/result.ts";
import { sampleEvenly } from "../../shell/output/sample_evenly.ts";
import type { PictureStatement } from "./statements.ts";
import { type Row, RowCache } from "./cell_rows.ts";

/** The screen for a while. */
export interface TimedFrame {
  rows: Row[];
  /** How many rows have left at the top. */
  scroll: number;
  ms: number;
  /** The cells of its last row that are typed, one by one, after `wait` and within `ms` milliseconds. */
  typing?: { from: number; to: number; wait: number; ms: number };
  /** Whether it only leads to the next, and is the first to go where there are too many. */
  isTransition?: boolean;
}

/** Shots in a window of one size. */
export interface Timeline {
  timedFrames: TimedFrame[];
  cols: number;
  rows: number;
}

export interface TimelineOptions {
  /** Where lines wrap. */
  cols: number;
  /** How many rows the window may have. */
  rows: number;
  /** Whether it is to have all the columns, however little is in them. */
  isWide: boolean;
  speed: number;
}

/** Milliseconds at speed 1. */
const PACE = {
  beforeTyping: 550,
  key: 45,
  longestCommand: 2500,
  afterTyping: 300,
  comment: 700,
  line: 40,
  frames: 2400,
  frame: { least: 50, most: 450 },
  output: 500,
  screen: 1100,
  end: 3500,
};
/** Lines that follow each other appear in at most so many steps. */
const MAX_STEPS = 12;
const MIN_COLS = 48;

const asPrompt = (text: string): string => text && `\x1b[35m${text}\x1b[0m`;
const asComment = (text: string): string => `\x1b[90m${text}\x1b[0m`;
const linesOf = (text: string): string[] => text ? text.split("\n") : [];

class TimelineBuilder {
  readonly timedFrames: TimedFrame[] = [];
  readonly #rows = new RowCache();
  /** The lines above the running program's, and its own. */
  #above: string[] = [];
  #own: string[] = [];
  #scrolled = 0;

  constructor(readonly options: TimelineOptions) {}

  #paced = (ms: number): number => Math.max(1, Math.round(ms / this.options.speed));

  /** The window onto the first `count` of the program's lines. */
  #view(own: readonly string[], count = own.length): Pick<TimedFrame, "rows" | "scroll"> {
    const { cols, rows: height } = this.options;
    const lines = [...this.#above, ...own.slice(Math.max(0, count - height), count)].slice(-height);
    const rows = lines.flatMap((line) => this.#rows.of(line, cols));
    const hidden = this.#scrolled + this.#above.length + count - lines.length;
    return { rows: rows.slice(-height), scroll: hidden + Math.max(0, rows.length - height) };
  }

  #addFrame(view: Pick<TimedFrame, "rows" | "scroll">, ms: number, isPassing?: boolean): void {
    this.timedFrames.push({ ...view, ms: this.#paced(ms), isTransition: isPassing });
  }

  /** Ends the running program. Its lines stay. */
  #commit(lines: readonly string[] = []): void {
    const all = this.#above.concat(this.#own, lines);
    [this.#above, this.#own] = [all.slice(-this.options.rows), []];
    this.#scrolled += all.length - this.#above.length;
  }

  /** Types the last `count` cells of a view, row by row. */
  #type(
    { rows, scroll }: Pick<TimedFrame, "rows" | "scroll">,
    count: number,
    key: number,
    wait: number,
  ): void {
    let first = rows.length - 1;
    for (; first > 0 && count > rows[first].width; first--) count -= rows[first].width;
    for (let y = first; y < rows.length; y++) {
      const to = rows[y].width;
      const from = y === first ? Math.max(0, to - count) : 0;
      const typing = {
        from,
        to,
        wait: y === first ? this.#paced(wait) : 0,
        ms: this.#paced((to - from) * key),
      };
      this.timedFrames.push({ rows: rows.slice(0, y + 1), scroll, ms: typing.wait + typing.ms, typing });
    }
  }

  #widthOf(text: string): number {
    return this.#rows.of(text, Infinity)[0].width;
  }

  #command(typed: PictureStatement["typed"]): void {
    const key = Math.min(
      PACE.key,
      PACE.longestCommand / typed.reduce((sum, { text }) => sum + text.length, 1),
    );
    for (const [i, { prompt, text }] of typed.entries()) {
      const line = asPrompt(prompt) + text;
      this.#commit([line]);
      this.#type(this.#view([]), this.#widthOf(line) - this.#widthOf(prompt), key, i ? 0 : PACE.beforeTyping);
    }
    if (typed.length) this.timedFrames.at(-1)!.ms += this.#paced(PACE.afterTyping);
  }

  /** Gives the view of a frame, after the steps in which its new lines appear. */
  #approach({ text, isFull }: Frame, isGradual: boolean): Pick<TimedFrame, "rows" | "scroll"> {
    const lines = linesOf(text);
    if (isFull) {
      const rows = lines.slice(0, this.options.rows).map((line) => this.#rows.of(line, Infinity)[0]);
      return { rows, scroll: 0 };
    }
    const known = this.#own.length;
    const counts = Array.from({ length: lines.length - known - 1 }, (_, i) => known + i + 1);
    // A frame that fills the window may lack its start, so the lines that are new cannot be told.
    if (isGradual && known < this.options.rows) {
      for (const count of sampleEvenly(counts, MAX_STEPS)) {
        this.#addFrame(this.#view(lines, count), PACE.line, true);
      }
    }
    return this.#view(this.#own = lines);
  }

  play({ comments, typed, isInput, output, frames = [], screen, answer }: PictureStatement): void {
    if (comments.length && !isInput) {
      this.#commit(comments.map(asComment));
      this.#addFrame(this.#view([]), PACE.comment);
    }
    if (!isInput) this.#commit();
    this.#command(typed);
    // Input's own output goes below the program's, while a screen takes the place of all of it.
    const earlier = screen ? "" : this.#own.join("\n");
    const below = (text: string): string => earlier && text ? `${earlier}\n${text}` : earlier || text;
    const { least, most } = PACE.frame;
    for (const { text, isFull } of frames) {
      const view = this.#approach(
        { text: isFull ? text : below(text), isFull },
        !screen && frames[0].text === text,
      );
      this.#addFrame(view, Math.min(most, Math.max(least, PACE.frames / frames.length)), true);
    }
    if (!output && !screen && !frames.length) return;
    const view = this.#approach(
      { text: below(output), ...screen === "full" && { isFull: true } },
      !screen && !frames.length,
    );
    if (answer) this.#type(view, this.#widthOf(answer), 2 * PACE.key, PACE.screen);
    this.#addFrame(view, screen ? PACE.screen : PACE.output);
  }

  /** Holds the last frame. */
  end(): void {
    const { rows = [], scroll = 0 } = this.timedFrames.at(-1) ?? {};
    this.#addFrame({ rows, scroll }, PACE.end);
  }
}

/** These timedFrames, in the least window that holds them. */
export function timelineOf(timedFrames: TimedFrame[], { cols, isWide }: TimelineOptions): Timeline {
  const widest = timedFrames.reduce(
    (most, { rows, typing }) =>
      rows.reduce(
        (most, { width }) => Math.max(most, width),
        Math.max(most, Math.min(cols, (typing?.to ?? 0) + 1)),
      ),
    0,
  );
  return {
    timedFrames,
    cols: Math.max(widest, isWide ? cols : Math.min(cols, MIN_COLS)),
    rows: timedFrames.reduce((most, { rows }) => Math.max(most, rows.length), 1),
  };
}

/** Every frame of a replay. The last one is the still picture. */
export function timedFramesOf(
  statements: readonly PictureStatement[],
  options: TimelineOptions,
): TimedFrame[] {
  const builder = new TimelineBuilder(options);
  for (const statement of statements) builder.play(statement);
  builder.end();
  return builder.timedFrames;
}

/** At most `count` timedFrames. Those that are passing go first, and the last one stays. */
export function limitFrames(timedFrames: readonly TimedFrame[], count: number): TimedFrame[] {
  const [passing, main] = [true, false].map((wanted) =>
    timedFrames.filter(({ isTransition: isPassing }) => !!isPassing === wanted)
  );
  const kept = new Set([
    ...sampleEvenly(main, count),
    ...sampleEvenly(passing, Math.max(0, count - main.length)),
  ]);
  let spare = 0;
  return timedFrames.flatMap((frame) => {
    if (!kept.has(frame)) {
      spare += frame.isTransition ? frame.ms : 0;
      return [];
    }
    // What is left of an animation takes about as long as the whole.
    const ms = frame.ms + (frame.isTransition ? Math.min(spare, 4 * frame.ms) : 0);
    spare = 0;
    return { ...frame, ms };
  });
}
