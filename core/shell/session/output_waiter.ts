import { plainText } from "../../base/text/control_characters.ts";
import type { Condition } from "../output/output_conditions.ts";
import { glance } from "../output/emulate_terminal.ts";
import { QUIET, RECOVERY, type TerminalDriver } from "./terminal_driver.ts";
import type { DrawnScreen } from "./screen_tracker.ts";
import { asksForMore, endsInPrompt, withoutPrompt } from "./echo_and_prompts.ts";
import type { InputRecord } from "./state_machine.ts";
import { SUBSTITUTION_LIMIT, SUBSTITUTION_QUIET } from "../statements/process_substitution.ts";
import type { Reply, WaitOptions } from "../statements/shell.ts";

/** Milliseconds of silence after keys, which have no other end when they start nothing. */
const KEYS_QUIET = 200;
/** Milliseconds after which the screen of a program that never rests is taken as it is. */
const RESTLESS = 1000;
/** Output of up to this many characters is tried against a condition whenever it grows. */
const SMALL_OUTPUT = 1 << 16;

/** What was typed, and how its answer is to be read. */
export interface Exchange {
  turn: InputRecord;
  /** The answer so far. */
  output(): string;
  /** Whether it was keys, which silence ends. */
  keys?: boolean;
  /** Whether what comes just after its end is its output too. */
  isRelayed?: boolean;
  /** Where it answers a question: that line as it stood, and what the program has added to it. */
  answered?(): Reply["answered"];
}

/** The answer to something typed, and the ways to wait for it. */
export class OutputWaiter {
  readonly #deadline: number;

  /**
   * @param timeout Seconds from now after which every wait ends.
   * @param prompt That of the REPL that has the terminal, if one has.
   */
  constructor(
    readonly console: TerminalDriver,
    readonly exchange: Exchange,
    timeout: number,
    readonly prompt?: string,
  ) {
    this.#deadline = performance.now() + timeout * 1000;
  }

  /** Milliseconds until the time is up. */
  get timeLeft(): number {
    return this.#deadline - performance.now();
  }

  get overflowed(): boolean {
    const { recording, late } = this.exchange.turn;
    return recording.overflowed || late.overflowed;
  }

  /** Whether the shell has ended the statement, and takes input again. */
  get ended(): boolean {
    return !!this.exchange.turn.ending && this.console.listener.idle;
  }

  /**
   * Waits as the options say, then for what follows a statement's end, and tells whether the wait was met.
   *
   * @param adoptNested Takes over a shell that the statement has started. Its prompt is the end then.
   */
  async wait(
    { expect, answer, isChecked }: WaitOptions,
    adoptNested: () => Promise<boolean>,
  ): Promise<boolean> {
    const { console, exchange: { turn, keys, isRelayed } } = this;
    let isMet = true;
    if (expect === "nothing") await this.#untilEchoed(isChecked ? 10 * RECOVERY : RECOVERY);
    else if (expect === "timeout") await this.#untilTimeIsUp();
    else if (expect) isMet = await this.#untilMatched(expect);
    else if (keys) await this.#untilSilent();
    else if (answer && turn.token) isMet = await this.#untilAnswered(answer, adoptNested);
    else isMet = await this.#untilEnded(adoptNested);

    if (turn.ending) await console.until(() => this.ended, 10 * RECOVERY);
    if (turn.ending && isRelayed) {
      await console.until(() => this.overflowed, SUBSTITUTION_LIMIT, SUBSTITUTION_QUIET);
    }
    await console.display.ready;
    return isMet;
  }

  /** What there is to show. Where it was not waited for, that is its echo at most. */
  seen({ expect }: WaitOptions): Pick<Reply, "output" | "drawing" | "answered"> {
    const { drawn, exchange, exchange: { turn } } = this;
    // What is left running has no output yet, and the number of a new job is none.
    const isUnheard = expect === "nothing" &&
      (!turn.token || !turn.ending || /^\[\d+\] \d+\s*$/.test(exchange.output()));
    if (drawn && !isUnheard) {
      const { text, ...drawing } = drawn;
      // A command's own output holds all that it has drawn on the normal screen, however much has scrolled off.
      const isWhole = turn.token && !drawing.before && drawing.kind === "inline";
      return isWhole
        ? { output: exchange.output(), drawing: { ...drawing, fill: "" } }
        : { output: text, drawing };
    }
    const text = isUnheard ? "" : exchange.output();
    const answered = drawn ? { question: "", echo: "" } : exchange.answered?.();
    return { output: turn.ending ? text : withoutPrompt(text), ...answered && { answered } };
  }

  /**
   * Waits only so long that the next statement cannot take this one's echo for its own output.
   *
   * @param grace Milliseconds in which a quick command can end.
   */
  async #untilEchoed(grace: number): Promise<void> {
    const { console, exchange: { turn } } = this;
    if (turn.token) {
      await console.until(() => !!turn.ending || !!console.listener.level.open?.started, this.timeLeft);
      await console.until(() => !!turn.ending || this.overflowed, Math.min(grace, this.timeLeft));
      return;
    }
    // A REPL is sure to echo, however slowly.
    const quiet = this.prompt ? 4 * RECOVERY : QUIET;
    await console.until(() => turn.recording.text.includes("\n") || this.ended, this.timeLeft, quiet);
  }

  async #untilTimeIsUp(): Promise<void> {
    await this.console.until(() => this.overflowed, this.timeLeft);
  }

  async #untilSilent(): Promise<void> {
    await this.console.until(() => this.ended || this.overflowed, this.timeLeft, KEYS_QUIET);
    await this.#untilDrawn();
  }

  /** What the program has drawn, if it draws. */
  get drawn(): DrawnScreen | undefined {
    return this.console.display.drawn(!!this.exchange.turn.ending);
  }

  /** Lets a program finish its screen, so that what is recorded does not depend on how fast it draws. */
  async #untilDrawn(): Promise<void> {
    const { console, exchange: { turn } } = this;
    await console.display.ready;
    if (!this.drawn) return;
    const { waitingOn } = await import("../platform/linux/input_wait.ts");
    const end = performance.now() + Math.min(RESTLESS, this.timeLeft);
    const isOver = (): boolean => this.ended || this.overflowed;
    let [heard, since, hasWaited] = [-1, 0, false];
    while (!await console.until(isOver, end - performance.now(), QUIET) && performance.now() < end) {
      if (console.listener.heard !== heard) {
        [heard, since, hasWaited] = [console.listener.heard, performance.now(), false];
      }
      if (hasWaited) return;
      const isSilent = performance.now() - since > KEYS_QUIET;
      // Input that has had no effect yet may still be on its way.
      hasWaited = (isSilent || turn.recording.text !== "") && !console.display.answers.length &&
        (!!waitingOn(console.terminal.pid) || (isSilent && !console.foreground().busy));
    }
  }

  /** Waits for the statement's end, and tells whether it came in time. */
  async #untilEnded(adoptNested: () => Promise<boolean>): Promise<boolean> {
    const { console, exchange: { turn } } = this;
    while (!await console.until(() => this.ended || this.overflowed, this.timeLeft, QUIET)) {
      if (this.timeLeft <= 0) return false;
      const { heard } = console.listener;
      if (endsInPrompt(turn.recording.text) && await adoptNested()) break;
      await console.until(() => console.listener.heard > heard, this.timeLeft);
    }
    return true;
  }

  /** As `#untilEnded`, but has `answer` asked whenever a program waits to read the terminal. */
  async #untilAnswered(
    answer: NonNullable<WaitOptions["answer"]>,
    adoptNested: () => Promise<boolean>,
  ): Promise<boolean> {
    const { console, console: { listener }, exchange: { turn } } = this;
    const { waitingOn } = await import("../platform/linux/input_wait.ts");
    let [heard, since] = [-1, 0];
    // The system gives no sign when a program starts to wait, so it is asked, less often as the silence grows.
    const pause = (): number =>
      listener.heard === heard ? Math.min(200, Math.max(QUIET, (performance.now() - since) / 4)) : QUIET;
    while (!await console.until(() => this.ended || this.overflowed, this.timeLeft, pause())) {
      if (this.timeLeft <= 0) return false;
      if (listener.heard !== heard) [heard, since] = [listener.heard, performance.now()];
      const waiting = listener.level.open?.started && waitingOn(console.terminal.pid);
      // What it printed before it began to wait may still be on its way.
      if (!waiting || await console.until(() => listener.heard > heard, QUIET)) continue;
      // It may wait for the terminal's own answer, and not for the page's.
      await console.display.ready;
      if (console.display.answers.length || console.answeredAt > performance.now() - KEYS_QUIET) continue;
      if (await adoptNested()) break;
      const keys = await answer({
        output: turn.recording.text,
        isBlocked: waiting === "blocked",
        silence: performance.now() - since,
      });
      if (keys === undefined || turn.ending) continue;
      console.type(keys);
      since = performance.now();
    }
    return true;
  }

  /** Waits until the output matches or no longer can, and tells which. */
  async #untilMatched(condition: Condition): Promise<boolean> {
    // A screen that matches may be the one from before the input, or half drawn.
    while (await this.#untilSeen(condition)) {
      await this.#untilDrawn();
      if (!this.drawn || this.#holds(condition)) return true;
      if (this.ended || this.overflowed || this.timeLeft <= 0) return false;
    }
    return false;
  }

  #holds(condition: Condition): boolean {
    const { drawn } = this;
    if (drawn && condition.matches(plainText(drawn.text))) return true;
    // Text that has come and gone counts too. What a change to a screen lacks says nothing.
    if (drawn && condition.matches("")) return false;
    const text = this.exchange.output();
    return text !== "" &&
      (condition.matches(glance(text)) || (this.#isPrompt(condition) && asksForMore(text)));
  }

  async #untilSeen(condition: Condition): Promise<boolean> {
    const { console, exchange: { turn, output } } = this;
    const matches = this.#matcher(condition);
    const jobMayPrint = (): boolean => !!turn.token && turn.ending!.hasJobs && turn.ending!.exit === 0;
    const isOver = (): boolean => this.overflowed || matches() || (this.ended && !jobMayPrint());
    while (!await console.until(isOver, this.timeLeft, QUIET) && !matches(true) && this.timeLeft > 0) {
      const { heard } = console.listener;
      await console.until(() => console.listener.heard > heard || matches(), this.timeLeft);
    }
    await console.display.ready;
    // The line that leaves a REPL gets no prompt from it.
    const isMet = matches(true) || (this.#isPrompt(condition) && this.ended);
    // The rest of the line that matched, or the statement's end, is usually just behind.
    if (isMet && !endsInPrompt(output())) await console.until(() => this.ended, 3 * QUIET, QUIET);
    return isMet;
  }

  /** Whether a condition stands for the prompt of the REPL that was typed to. */
  #isPrompt(condition: Condition): boolean {
    return !this.exchange.turn.token && this.prompt !== undefined && condition.matches(this.prompt);
  }

  /** Tries a condition on growing output, less often as the output grows, so that the work stays linear. */
  #matcher(condition: Condition): (force?: boolean) => boolean {
    const { turn } = this.exchange;
    let tried = -1;
    let matched = false;
    return (force) => {
      // The screen counts as a part of the output, since it may come to be after the last of the text.
      const size = turn.recording.text.length + turn.late.text.length +
        Number(this.console.display.isEmulating);
      if (matched || size === tried || (!force && size > SMALL_OUTPUT && size < tried * 1.5)) return matched;
      tried = size;
      return matched = this.#holds(condition);
    };
  }
}
