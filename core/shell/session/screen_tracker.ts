import { plainText } from "../../base/text/control_characters.ts";
import type { Drawing } from "../../model/result.ts";
import type { LiveScreen, ScreenSnapshot } from "../output/live_screen.ts";
import type { Size } from "../output/terminal_size.ts";
import { splitFill } from "../output/styled_text.ts";
import { endsInPrompt } from "./echo_and_prompts.ts";

const CHANGES_ROW = /\x1b(?:\[[\d;]*[ABEFHLMSTdfu]|\[\?(?:47|104[79])[hl]|[8M])/g;
const QUERY = /\x1b(?:\[(?:\??[56]n|>?0?c|18t|\??\d+\$p)|\][\d;?]+\?(?:\x07|\x1b\\))/g;
const ENDS_IN_QUERY = new RegExp(`${QUERY.source}$`);
/** Of a program's output, at least this many characters are kept, and at most twice as many. */
const MEMORY = 1 << 21;
/** A sequence that matters is no longer, so this much of the last piece is read again with the next. */
const OVERLAP = 24;

/** Whether a match ends behind the first `known` characters. */
const hasNew = (text: string, known: number, pattern: RegExp): boolean =>
  text.matchAll(pattern).some(({ index, 0: found }) => index + found.length > known);

/** What a program has drawn. */
export interface DrawnScreen extends Drawing {
  /** All of it, as styled text. */
  text: string;
}

/** Who gets what was typed: the shell, a REPL at its prompt, or any other program. */
export type Recipient = "shell" | "repl" | "program";

/**
 * A session's screen. It is told what programs write, and none of lp's plumbing. The emulator is loaded only once a
 * program leaves its row or asks the terminal something.
 */
export class ScreenTracker {
  /** Settles once the screen has caught up with the output. */
  ready: Promise<void> = Promise.resolve();
  #screen?: LiveScreen;
  #isWaking = false;
  #isOff = true;
  /** The running program's output: before the last input, and since. */
  #before = "";
  #written = "";
  /** The part of that which the screen has not seen. */
  #unseen = "";
  #tail = "";
  #addressee: Recipient = "shell";
  /** The screen at the last input. */
  #then?: ScreenSnapshot;
  #hasChangedRow = false;
  /** Whether the program was drawing at the last input, and whether that was in answer to an earlier one. */
  #wasDrawing = false;
  #hasRedrawn = false;

  /** @param onChange Called when the screen has caught up, or has answers. */
  constructor(private size: Size, private readonly onChange: () => void) {}

  resize(size: Size): void {
    this.size = size;
    this.#caughtUp()?.resize(size);
  }

  /**
   * Notes that something is about to be typed. A command starts at the top of an empty screen, unless an earlier one
   * has left the alternate screen on.
   */
  begin(addressee: Recipient): void {
    const screen = this.#caughtUp();
    this.#wasDrawing = addressee !== "shell" && this.drawn(false) !== undefined;
    this.#hasRedrawn = this.#wasDrawing && this.#addressee === "program";
    this.#before += this.#written;
    [this.#written, this.#addressee, this.#isOff, this.#hasChangedRow] = ["", addressee, false, false];
    if (addressee === "shell") screen?.answers.splice(0);
    if (addressee === "shell" && !screen?.isFull) {
      screen?.[Symbol.dispose]();
      [this.#screen, this.#before, this.#unseen, this.#tail] = [undefined, "", "", ""];
    }
    this.#then = this.#screen?.snapshot();
  }

  /** Takes no notice of output until the next {@link begin}. */
  ignoreOutput(): void {
    this.#isOff = true;
  }

  addOutput(text: string): void {
    if (this.#isOff) return;
    this.#written += text;
    if (this.#screen) this.#unseen += text;
    const recent = this.#tail + text;
    const hasCodes = recent.includes("\x1b");
    const asks = hasCodes && hasNew(recent, this.#tail.length, QUERY);
    this.#hasChangedRow ||= hasCodes && hasNew(recent, this.#tail.length, CHANGES_ROW);
    this.#tail = recent.slice(-OVERLAP);
    if (!this.#screen && (asks || this.#hasChangedRow)) this.#wake();
    if (asks || this.#unseen.length > MEMORY) this.#caughtUp();
    if (this.#before.length + this.#written.length > 2 * MEMORY) {
      this.#before = this.#screen?.isFull ? "\x1b[?1049h" : "";
      this.#written = this.#written.slice(-MEMORY);
    }
  }

  #wake(): void {
    if (this.#isWaking) return;
    this.#isWaking = true;
    this.ready = import("../output/live_screen.ts").then(({ LiveScreen }) => {
      const screen = this.#screen = new LiveScreen(this.size);
      this.#isWaking = false;
      screen.write(this.#before);
      this.#then = screen.snapshot();
      screen.write(this.#written);
      this.onChange();
    });
  }

  #caughtUp(): LiveScreen | undefined {
    this.#screen?.write(this.#unseen);
    this.#unseen = "";
    return this.#screen;
  }

  /** Whether the emulator is at work. */
  get isEmulating(): boolean {
    return this.#screen !== undefined;
  }

  /** The terminal's answers that have not been typed yet. */
  get answers(): string[] {
    return this.#screen?.answers ?? [];
  }

  /** Whether a program is likely to wait for them, though the system does not say so. */
  get awaitsAnswer(): boolean {
    return ENDS_IN_QUERY.test(this.#tail);
  }

  /** The end of what the running program has written. */
  get recent(): string {
    return (this.#written.length > 4000 ? this.#written : this.#before + this.#written).slice(-4000);
  }

  /** Whether the normal screen holds something that is repainted in place, such as a menu. */
  #isRepainted({ lines, cursor }: ScreenSnapshot, hasEnded: boolean): boolean {
    if (this.#addressee === "repl") return false;
    const then = this.#then!;
    if (this.#addressee === "shell") {
      const line = plainText(lines[cursor] ?? "");
      const isRepl = cursor >= lines.length - 1 && line.length > 1 && endsInPrompt(`${line} `);
      return this.#hasChangedRow && !hasEnded && !isRepl;
    }
    if (this.#hasRedrawn || (this.#wasDrawing && then.cursor < then.lines.length - 1)) return true;
    if (!this.#hasChangedRow) return this.#wasDrawing && !hasEnded && !this.#written.includes("\n");
    return this.#wasDrawing || then.lines.some((line, i) => i !== then.cursor && line !== lines[i]);
  }

  /**
   * What the program has drawn, where the output since the last input is only a change to that.
   *
   * @param hasEnded Whether the program has.
   */
  drawn(hasEnded: boolean): DrawnScreen | undefined {
    const screen = this.#caughtUp();
    if (!screen || this.#isOff || (this.#addressee === "shell" && !this.#hasChangedRow)) return undefined;
    const now = screen.snapshot();
    if (!now.isFull && !this.#then!.isFull && !this.#isRepainted(now, hasEnded)) return undefined;
    const kind = now.isFull ? "full" : "inline";
    const rows = now.lines.map(splitFill);
    const [text, fill] = [0, 1].map((part) => rows.map((row) => row[part]).join("\n").replace(/\n+$/, ""));
    return { kind, text, fill, before: this.#before, written: this.#written, ...this.size };
  }
}
