/**
 * Builds the timeline of a replay: what the terminal shows, and for how long. lp chooses all durations itself, so the
 * real timing of a run never changes a file.
 */
import type { Frame } from "../../model/result.ts";
import { sampleEvenly } from "../../shell/output/sample_evenly.ts";
import type { PictureStatement } from "./block_to_picture_statements.ts";
import { type Row, RowCache } from "./cell_rows.ts";

/** The content of the screen, shown for `ms` milliseconds. */
export interface TimedFrame {
  rows: Row[];
  /** How many rows have scrolled off the top. */
  scroll: number;
  ms: number;
  /** The cells of its last row that are typed, one by one, after `wait` and within `ms` milliseconds. */
  typing?: { from: number; to: number; wait: number; ms: number };
  /** Whether the frame is only a step towards the next one. Such frames are dropped first if there are too many. */
  isTransition?: boolean;
}

/** The frames of a replay, and the size of its window. */
export interface Timeline {
  timedFrames: TimedFrame[];
  cols: number;
  rows: number;
}

export interface TimelineOptions {
  /** The column at which lines wrap. */
  cols: number;
  /** The maximum height of the window. */
  rows: number;
  /** Whether the window is `cols` wide even if its content is narrower. */
  isWide: boolean;
  speed: number;
}

/** Durations in milliseconds, at speed 1. */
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
/** Output that only adds lines appears in at most this many steps. */
const MAX_STEPS = 12;
const MIN_COLS = 48;

const asPrompt = (text: string): string => text && `\x1b[35m${text}\x1b[0m`;
const asComment = (text: string): string => `\x1b[90m${text}\x1b[0m`;
const linesOf = (text: string): string[] => text ? text.split("\n") : [];

class TimelineBuilder {
  readonly timedFrames: TimedFrame[] = [];
  readonly #rows = new RowCache();
  /** The lines of finished commands. `#own` has the lines of the running program. */
  #above: string[] = [];
  #own: string[] = [];
  #scrolled = 0;

  constructor(readonly options: TimelineOptions) {}

  #paced = (ms: number): number => Math.max(1, Math.round(ms / this.options.speed));

  /** Returns what the window shows when the first `count` lines of the running program have appeared. */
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

  /** Ends the running program, and keeps its lines on the screen. */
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

  /** Adds the steps in which a frame's new lines appear, and returns the view of the whole frame. */
  #approach({ text, isFull }: Frame, isGradual: boolean): Pick<TimedFrame, "rows" | "scroll"> {
    const lines = linesOf(text);
    if (isFull) {
      const rows = lines.slice(0, this.options.rows).map((line) => this.#rows.of(line, Infinity)[0]);
      return { rows, scroll: 0 };
    }
    const known = this.#own.length;
    const counts = Array.from({ length: lines.length - known - 1 }, (_, i) => known + i + 1);
    // A frame that fills the window may have lost its first lines, so its new lines cannot be identified.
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
    // Output that follows an input is added below the program's earlier output. A screen replaces all of that output.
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

  /** Adds a pause on the last frame. */
  end(): void {
    const { rows = [], scroll = 0 } = this.timedFrames.at(-1) ?? {};
    this.#addFrame({ rows, scroll }, PACE.end);
  }
}

/** Returns a timeline of these frames, with the smallest window that holds them. */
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

/** Returns every frame of a replay. The last one is the still picture. */
export function timedFramesOf(
  statements: readonly PictureStatement[],
  options: TimelineOptions,
): TimedFrame[] {
  const builder = new TimelineBuilder(options);
  for (const statement of statements) builder.play(statement);
  builder.end();
  return builder.timedFrames;
}

/** Returns at most `count` frames. Transitions are dropped first, and the last frame is always kept. */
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
    // Add the time of the dropped frames, so that an animation keeps roughly its length.
    const ms = frame.ms + (frame.isTransition ? Math.min(spare, 4 * frame.ms) : 0);
    spare = 0;
    return { ...frame, ms };
  });
}
