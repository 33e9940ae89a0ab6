import { plainText } from "../../base/text/control_characters.ts";
import type { Drawing } from "../../model/result.ts";
import type { LiveScreen, ScreenSnapshot } from "../output/live_screen.ts";
import type { Size } from "../output/terminal_size.ts";
import { splitFill } from "../output/styled_text.ts";
import { endsInPrompt } from "./echo_and_prompts.ts";

const CHANGES_ROW = /\x1b(?:\[[\d;]*[ABEFHLMSTdfu]|\[\?(?:47|104[79])[hl]|[8M])/g;
const QUERY = /\x1b(?:\[(?:\??[56]n|>?0?c|18t|\??\d+\$p)|\][\d;?]+\?(?:\x07|\x1b\\))/g;
const ENDS_IN_QUERY = new RegExp(`${QUERY.source}$`);
/** At least this many characters of a program's output are kept, and at most twice as many. */
const KEPT_OUTPUT = 1 << 21;
/** The longest escape sequence that is searched for. This much of one chunk is searched again with the next. */
const OVERLAP = 24;

/** Whether a match ends behind the first `known` characters. */
const hasNew = (text: string, known: number, pattern: RegExp): boolean =>
  text.matchAll(pattern).some(({ index, 0: found }) => index + found.length > known);

/** What a program has drawn. */
export interface DrawnScreen extends Drawing {
  /** The whole drawing, as styled text. */
  text: string;
}

/** Who gets what was typed: the shell, a REPL at its prompt, or any other program. */
export type Recipient = "shell" | "repl" | "program";

/**
 * Tracks what a session's screen shows. It gets the output of programs, but not that of lp's own commands. The
 * terminal emulator is loaded only when a program moves to another row or sends the terminal a query.
 */
export class ScreenTracker {
  /** Settles once the screen has caught up with the output. */
  ready: Promise<void> = Promise.resolve();
  #screen?: LiveScreen;
  #isLoading = false;
  #isIgnoring = true;
  /** The running program's output: before the last input, and since. */
  #before = "";
  #written = "";
  /** The part of that output which the emulator has not been given yet. */
  #pending = "";
  #tail = "";
  #recipient: Recipient = "shell";
  /** The screen at the last input. */
  #atLastInput?: ScreenSnapshot;
  #hasChangedRow = false;
  /** Whether the program was drawing at the last input, and whether it drew in response to an earlier input. */
  #wasDrawing = false;
  #hasRedrawn = false;

  /** @param onChange Called when the screen has caught up, or has answers. */
  constructor(private size: Size, private readonly onChange: () => void) {}

  resize(size: Size): void {
    this.size = size;
    this.#caughtUp()?.resize(size);
  }

  /**
   * Records that lp is about to type. A command starts at the top of an empty screen, unless an earlier command
   * has left the alternate screen on.
   */
  begin(recipient: Recipient): void {
    const screen = this.#caughtUp();
    this.#wasDrawing = recipient !== "shell" && this.drawn(false) !== undefined;
    this.#hasRedrawn = this.#wasDrawing && this.#recipient === "program";
    this.#before += this.#written;
    [this.#written, this.#recipient, this.#isIgnoring, this.#hasChangedRow] = ["", recipient, false, false];
    if (recipient === "shell") screen?.answers.splice(0);
    if (recipient === "shell" && !screen?.isFull) {
      screen?.[Symbol.dispose]();
      [this.#screen, this.#before, this.#pending, this.#tail] = [undefined, "", "", ""];
    }
    this.#atLastInput = this.#screen?.snapshot();
  }

  /** Ignores output until the next {@link begin}. */
  ignoreOutput(): void {
    this.#isIgnoring = true;
  }

  addOutput(text: string): void {
    if (this.#isIgnoring) return;
    this.#written += text;
    if (this.#screen) this.#pending += text;
    const recent = this.#tail + text;
    const hasCodes = recent.includes("\x1b");
    const asks = hasCodes && hasNew(recent, this.#tail.length, QUERY);
    this.#hasChangedRow ||= hasCodes && hasNew(recent, this.#tail.length, CHANGES_ROW);
    this.#tail = recent.slice(-OVERLAP);
    if (!this.#screen && (asks || this.#hasChangedRow)) this.#loadEmulator();
    if (asks || this.#pending.length > KEPT_OUTPUT) this.#caughtUp();
    if (this.#before.length + this.#written.length > 2 * KEPT_OUTPUT) {
      this.#before = this.#screen?.isFull ? "\x1b[?1049h" : "";
      this.#written = this.#written.slice(-KEPT_OUTPUT);
    }
  }

  #loadEmulator(): void {
    if (this.#isLoading) return;
    this.#isLoading = true;
    this.ready = import("../output/live_screen.ts").then(({ LiveScreen }) => {
      const screen = this.#screen = new LiveScreen(this.size);
      this.#isLoading = false;
      screen.write(this.#before);
      this.#atLastInput = screen.snapshot();
      screen.write(this.#written);
      this.onChange();
    });
  }

  #caughtUp(): LiveScreen | undefined {
    this.#screen?.write(this.#pending);
    this.#pending = "";
    return this.#screen;
  }

  /** Whether the emulator has been loaded for the current program. */
  get isEmulating(): boolean {
    return this.#screen !== undefined;
  }

  /** The answers to terminal queries that have not been typed yet. */
  get answers(): string[] {
    return this.#screen?.answers ?? [];
  }

  /** Whether the output ends in a query, so that the program probably waits for the answer. */
  get awaitsAnswer(): boolean {
    return ENDS_IN_QUERY.test(this.#tail);
  }

  /** The end of what the running program has written. */
  get recent(): string {
    return (this.#written.length > 4000 ? this.#written : this.#before + this.#written).slice(-4000);
  }

  /** Whether the normal screen holds something that is repainted in place, such as a menu. */
  #isRepainted({ lines, cursor }: ScreenSnapshot, hasEnded: boolean): boolean {
    if (this.#recipient === "repl") return false;
    const earlier = this.#atLastInput!;
    if (this.#recipient === "shell") {
      const line = plainText(lines[cursor] ?? "");
      const isRepl = cursor >= lines.length - 1 && line.length > 1 && endsInPrompt(`${line} `);
      return this.#hasChangedRow && !hasEnded && !isRepl;
    }
    if (this.#hasRedrawn || (this.#wasDrawing && earlier.cursor < earlier.lines.length - 1)) return true;
    if (!this.#hasChangedRow) return this.#wasDrawing && !hasEnded && !this.#written.includes("\n");
    return this.#wasDrawing || earlier.lines.some((line, i) => i !== earlier.cursor && line !== lines[i]);
  }

  /**
   * Returns what the program has drawn, if the output since the last input only changes that drawing.
   *
   * @param hasEnded Whether the program has ended.
   */
  drawn(hasEnded: boolean): DrawnScreen | undefined {
    const screen = this.#caughtUp();
    if (!screen || this.#isIgnoring || (this.#recipient === "shell" && !this.#hasChangedRow)) {
      return undefined;
    }
    const now = screen.snapshot();
    if (!now.isFull && !this.#atLastInput!.isFull && !this.#isRepainted(now, hasEnded)) return undefined;
    const kind = now.isFull ? "full" : "inline";
    const rows = now.lines.map(splitFill);
    const [text, fill] = [0, 1].map((part) => rows.map((row) => row[part]).join("\n").replace(/\n+$/, ""));
    return { kind, text, fill, before: this.#before, written: this.#written, ...this.size };
  }
}
