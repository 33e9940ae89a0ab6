import { plainText } from "../../base/text/control_characters.ts";
import { BlockFailure } from "../../model/failure.ts";
import type { Condition } from "../output/compile_assert_and_expect_conditions.ts";
import { roughPlainText } from "../output/emulate_terminal.ts";
import { QUIET, RECOVERY, type TerminalDriver } from "./terminal_driver.ts";
import type { DrawnScreen } from "./screen_tracker.ts";
import { asksForInput, asksForMore, endsInPrompt, withoutPrompt } from "./echo_and_prompts.ts";
import type { InputRecord } from "./state_machine.ts";
import { SUBSTITUTION_LIMIT, SUBSTITUTION_QUIET } from "../statements/detect_delayed_substitution_output.ts";
import type { Reply, WaitOptions } from "../statements/shell_interface.ts";

/** Milliseconds of silence that end the wait after keys. Keys that start no command produce no end marker. */
const KEYS_QUIET = 200;
/** Milliseconds after which lp records the screen of a program that keeps drawing. */
const MAX_DRAWING_TIME = 1000;
/** Milliseconds for which keys wait for a program that is ready to run but gets no processor time. */
const MAX_STARVATION = 10_000;
/** The shortest and the longest pause between two checks for a program that waits for input, in milliseconds. */
const [MIN_PAUSE, MAX_PAUSE] = [1, 200];
/** Milliseconds of silence after a prompt that count as a wait for input, where the system cannot tell. */
const PROMPT_QUIET = 100;
/** Output of up to this many characters is checked against a condition each time it grows. */
const SMALL_OUTPUT = 1 << 16;

/** Something that lp has typed, and how to read its output. */
export interface TypedInput {
  record: InputRecord;
  /** Returns the output so far, without the echo. */
  output(): string;
  /** Whether keys were pressed. Silence then ends the wait. */
  keys?: boolean;
  /** Whether a process substitution may deliver more output after the end marker. */
  mayLag?: boolean;
  /** If the input answers a question, returns the line of the question and what the program has added to it. */
  answered?(): Reply["answered"];
}

/** Waits for the output of one input, in the way that its `WaitOptions` ask for. */
export class OutputWaiter {
  #deadline = 0;
  /** The answers that were typed without proof that a program was waiting for them. */
  readonly #guesses: string[] = [];

  /**
   * @param timeout Seconds after which every wait ends, counted from now or from the last typed answer.
   * @param prompt The prompt of the REPL that has the terminal, if there is one.
   */
  constructor(
    readonly driver: TerminalDriver,
    readonly input: TypedInput,
    readonly timeout: number,
    readonly prompt?: string,
  ) {
    this.#restartTimeout();
  }

  #restartTimeout(): void {
    this.#deadline = performance.now() + this.timeout * 1000;
  }

  /** Milliseconds until the time is up. */
  get timeLeft(): number {
    return this.#deadline - performance.now();
  }

  get overflowed(): boolean {
    const { output, late } = this.input.record;
    return output.overflowed || late.overflowed;
  }

  /** Whether the shell has ended the statement, and takes input again. */
  get ended(): boolean {
    return !!this.input.record.ending && this.driver.machine.isAtPrompt;
  }

  /**
   * Waits as the options say, and then for any output that follows the end of the statement. Returns whether the
   * wait succeeded.
   *
   * @param enterNestedShell Sets up a shell that the statement has started. The statement then ends at its prompt.
   */
  async wait(
    { expect, answer, isChecked }: WaitOptions,
    enterNestedShell: () => Promise<boolean>,
  ): Promise<boolean> {
    const { driver, input: { record, keys, mayLag } } = this;
    let isMet = true;
    if (expect === "nothing") await this.#untilEchoed(isChecked ? 10 * RECOVERY : RECOVERY);
    else if (expect === "timeout") await this.#untilTimeIsUp();
    else if (expect) isMet = await this.#untilMatched(expect);
    else if (keys) await this.#untilSilent();
    else if (answer && record.token) isMet = await this.#untilAnswered(answer, enterNestedShell);
    else isMet = await this.#untilEnded(enterNestedShell);

    if (record.ending) await driver.until(() => this.ended, 10 * RECOVERY);
    if (record.ending && mayLag) {
      await driver.until(() => this.overflowed, SUBSTITUTION_LIMIT, SUBSTITUTION_QUIET);
    }
    await driver.screen.ready;
    // The terminal has echoed such an answer, so the output would seem to match the page.
    if (this.#guesses.some((guess) => record.discarded.includes(guess))) {
      throw new BlockFailure(
        "No program read the answer that lp typed. On this system, lp cannot tell a question from a slow program",
      );
    }
    return isMet;
  }

  /** Returns the output to show. Input that lp did not wait for has at most its echo. */
  result({ expect }: WaitOptions): Pick<Reply, "output" | "drawing" | "answered"> {
    const { drawn, input, input: { record } } = this;
    // A command that is still running has no output yet, and bash's message about a new job is not output.
    const isPending = expect === "nothing" &&
      (!record.token || !record.ending || /^\[\d+\] \d+\s*$/.test(input.output()));
    if (drawn && !isPending) {
      const { text, ...drawing } = drawn;
      // A command's own output holds all that it has drawn on the normal screen, however much has scrolled off.
      const isWhole = record.token && !drawing.before && drawing.kind === "inline";
      return isWhole
        ? { output: input.output(), drawing: { ...drawing, fill: "" } }
        : { output: text, drawing };
    }
    const text = isPending ? "" : input.output();
    const answered = drawn ? { question: "", echo: "" } : input.answered?.();
    return { output: record.ending ? text : withoutPrompt(text), ...answered && { answered } };
  }

  /**
   * Waits just long enough that the next statement cannot mistake this one's echo for its own output.
   *
   * @param grace Milliseconds that a quick command gets to end.
   */
  async #untilEchoed(grace: number): Promise<void> {
    const { driver, input: { record } } = this;
    if (record.token) {
      await driver.until(() => !!record.ending || driver.machine.state === "running", this.timeLeft);
      await driver.until(() => !!record.ending || this.overflowed, Math.min(grace, this.timeLeft));
      return;
    }
    // A REPL is sure to echo, however slowly.
    const quiet = this.prompt ? 4 * RECOVERY : QUIET;
    await driver.until(() => record.output.text.includes("\n") || this.ended, this.timeLeft, quiet);
  }

  async #untilTimeIsUp(): Promise<void> {
    await this.driver.until(() => this.overflowed, this.timeLeft);
  }

  /** Waits for the effect of keys. Silence ends the wait only if the program has had the chance to run. */
  async #untilSilent(): Promise<void> {
    const { driver } = this;
    const deadline = performance.now() + MAX_STARVATION;
    const first = driver.foreground();
    while (!await driver.until(() => this.ended || this.overflowed, this.timeLeft, KEYS_QUIET)) {
      const { activity } = driver;
      const { busy, pid, cpuTime } = driver.foreground();
      const isStarved = busy && cpuTime - (pid === first.pid ? first.cpuTime : 0) < KEYS_QUIET / 2;
      await driver.terminal.flush();
      if (
        this.timeLeft <= 0 || performance.now() > deadline || (!isStarved && driver.activity === activity)
      ) break;
    }
    await this.#untilDrawn();
  }

  /** What the program has drawn, if it draws. */
  get drawn(): DrawnScreen | undefined {
    return this.driver.screen.drawn(!!this.input.record.ending);
  }

  /** Lets a program finish its screen, so that what is recorded does not depend on how fast it draws. */
  async #untilDrawn(): Promise<void> {
    const { driver, input: { record } } = this;
    await driver.screen.ready;
    if (!this.drawn) return;
    const end = performance.now() + Math.min(MAX_DRAWING_TIME, this.timeLeft);
    const isOver = (): boolean => this.ended || this.overflowed;
    let [activity, since, hasWaited] = [-1, 0, false];
    while (!await driver.until(isOver, end - performance.now(), QUIET) && performance.now() < end) {
      if (driver.activity !== activity) {
        [activity, since, hasWaited] = [driver.activity, performance.now(), false];
      }
      if (hasWaited) return;
      const isSilent = performance.now() - since > KEYS_QUIET;
      // Input that has had no effect yet may still be on its way.
      hasWaited = (isSilent || record.output.text !== "") && !driver.screen.answers.length &&
        ((driver.inputWait() ?? "unknown") !== "unknown" || (isSilent && !driver.foreground().busy));
    }
  }

  /** Waits for the statement's end, and tells whether it came in time. */
  async #untilEnded(enterNestedShell: () => Promise<boolean>): Promise<boolean> {
    const { driver, input: { record } } = this;
    while (!await driver.until(() => this.ended || this.overflowed, this.timeLeft, QUIET)) {
      if (this.timeLeft <= 0) return false;
      const { activity } = driver;
      if (endsInPrompt(record.output.text) && await enterNestedShell()) break;
      await driver.until(() => driver.activity > activity, this.timeLeft);
    }
    return true;
  }

  /**
   * Like `#untilEnded`, but calls `answer` whenever a program waits to read the terminal. The timeout starts again
   * with each answer. The system gives no signal when a program starts to wait, so this loop polls. The pauses decide
   * only how soon lp notices a wait, not what it types.
   */
  async #untilAnswered(
    answer: NonNullable<WaitOptions["answer"]>,
    enterNestedShell: () => Promise<boolean>,
  ): Promise<boolean> {
    const { driver, input: { record } } = this;
    const isOver = (): boolean => this.ended || this.overflowed;
    /** The length of the output when the last answer was typed. */
    let answeredAt: number | undefined;
    /** Milliseconds for which the program was seen to wait since the last input or output. */
    let silence = 0;
    let activity = driver.activity;
    while (true) {
      const started = performance.now();
      const pause = Math.min(MAX_PAUSE, Math.max(MIN_PAUSE, (started - driver.lastActivity) / 4));
      await driver.until(() => isOver() || driver.activity !== activity, Math.min(pause, this.timeLeft));
      const isSilent = driver.activity === activity;
      if (!isSilent) {
        silence = 0;
        await driver.until(isOver, this.timeLeft, MIN_PAUSE);
      }
      if (!driver.alive || isOver()) return true;
      if (this.timeLeft <= 0) return false;
      await driver.screen.ready;
      activity = driver.activity;
      const wait = driver.machine.state === "running" && await driver.confirmedInputWait();
      // The program may wait for the answer to a terminal query, and not for the page's.
      if (!wait || driver.screen.answers.length || driver.activity !== activity) continue;
      if (isSilent) silence += Math.min(performance.now() - started, 2 * pause);
      const output = record.output.text;
      if (wait === "unsettled" && silence < 2 * QUIET) continue;
      if (wait === "unknown") {
        const isOnAnsweredLine = answeredAt !== undefined && !output.includes("\n", answeredAt);
        if (silence < PROMPT_QUIET || !(asksForInput(output) || isOnAnsweredLine)) continue;
      }
      if (await enterNestedShell()) return true;
      const keys = await answer({ output, isBlocked: wait === "blocked", silence });
      if (keys === undefined || record.ending) continue;
      driver.type(keys);
      if (wait === "unknown" && keys.trim()) this.#guesses.push(keys.replace(/\r$/, ""));
      answeredAt = output.length;
      this.#restartTimeout();
    }
  }

  /** Waits until the output matches or no longer can, and tells which. */
  async #untilMatched(condition: Condition): Promise<boolean> {
    // A screen that matches may be left over from before the input, or be half drawn.
    while (await this.#untilFirstMatch(condition)) {
      await this.#untilDrawn();
      if (!this.drawn || this.#holds(condition)) return true;
      if (this.ended || this.overflowed || this.timeLeft <= 0) return false;
    }
    return false;
  }

  #holds(condition: Condition): boolean {
    const { drawn } = this;
    if (drawn && condition.matches(plainText(drawn.text))) return true;
    // Text that has since left the screen counts too. But a negative condition must hold for the whole screen, not
    // just for the changes.
    if (drawn && condition.matches("")) return false;
    const text = this.input.output();
    return text !== "" &&
      (condition.matches(roughPlainText(text)) || (this.#isPrompt(condition) && asksForMore(text)));
  }

  async #untilFirstMatch(condition: Condition): Promise<boolean> {
    const { driver, input: { record, output } } = this;
    const matches = this.#matcher(condition);
    const jobMayPrint = (): boolean => !!record.token && record.ending!.hasJobs && record.ending!.exit === 0;
    const isOver = (): boolean => this.overflowed || matches() || (this.ended && !jobMayPrint());
    while (!await driver.until(isOver, this.timeLeft, QUIET) && !matches(true) && this.timeLeft > 0) {
      const { activity } = driver;
      await driver.until(() => driver.activity > activity || matches(), this.timeLeft);
    }
    await driver.screen.ready;
    // A REPL prints no prompt after the line that exits it.
    const isMet = matches(true) || (this.#isPrompt(condition) && this.ended);
    // The rest of the matching line, or the statement's end marker, usually follows at once.
    if (isMet && !endsInPrompt(output())) await driver.until(() => this.ended, 3 * QUIET, QUIET);
    return isMet;
  }

  /** Whether a condition stands for the prompt of the REPL that was typed to. */
  #isPrompt(condition: Condition): boolean {
    return !this.input.record.token && this.prompt !== undefined && condition.matches(this.prompt);
  }

  /** Tries a condition on growing output, less often as the output grows, so that the work stays linear. */
  #matcher(condition: Condition): (force?: boolean) => boolean {
    const { record } = this.input;
    let tried = -1;
    let matched = false;
    return (force) => {
      // The emulator may finish loading after the last output, so its start counts as growth too.
      const size = record.output.text.length + record.late.text.length +
        Number(this.driver.screen.isEmulating);
      if (matched || size === tried || (!force && size > SMALL_OUTPUT && size < tried * 1.5)) return matched;
      tried = size;
      return matched = this.#holds(condition);
    };
  }
}
