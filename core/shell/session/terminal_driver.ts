import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { Notifier } from "../../base/wait_for_condition.ts";
import { InputError } from "../../base/problem.ts";
import { shellQuote } from "../../base/text/escape.ts";
import type { Size } from "../output/terminal_size.ts";
import type { Launch } from "../platform/common/launch.ts";
import type { Foreground, InputWait } from "../platform/common/platform_interface.ts";
import { platform } from "../platform/mod.ts";
import {
  type Dialect,
  dialectOf,
  gatePassword,
  isTerminalBash,
  keepingLastWord,
} from "../statements/marker_commands.ts";
import { MarkerReader, newToken } from "../statements/markers.ts";
import type { WaitOptions } from "../statements/shell_interface.ts";
import { type ExitStatus, unreadInputOf, wrapStatement } from "../statements/wrap_statement.ts";
import type { OpenTerminal, Terminal } from "../terminal/terminal_interface.ts";
import { LateFailures } from "./watch_background_program_failures.ts";
import { ScreenTracker } from "./screen_tracker.ts";
import { firstSetup, setupCommands } from "./shell_setup.ts";
import { type InputRecord, SessionStateMachine, type ShellLevel } from "./state_machine.ts";
import { answerQueries } from "./terminal_queries.ts";

/** Milliseconds of silence that count as a pause in a program's output. A statement's end is never found this way. */
export const QUIET = 30;
/** Milliseconds that an interrupted statement gets to return to the prompt. */
export const RECOVERY = 500;
/** Milliseconds that a shell may take to start or to answer lp. They do not count toward a statement's timeout. */
const STARTUP = 30_000;
/** Code that must go through a file: a terminal may cut lines at 1024 bytes, and it interprets control characters. */
const UNTYPABLE = /[\0-\x08\x0b-\x1f\x7f]|[^\n]{300}|^[^]{1500}/;
/** Ctrl-U. */
const KILL_LINE = "\x15";

interface SendOptions {
  wait?: WaitOptions;
  /** The text that a person who is attached to the terminal sees as typed. */
  display: string;
}

const encoder = new TextEncoder();

/** Does a session's I/O: it types into the terminal, and passes the output to the state machine and the screen. */
export class TerminalDriver {
  readonly machine = new SessionStateMachine();
  readonly screen: ScreenTracker;
  readonly lateFailures = new LateFailures();
  terminal!: Terminal;
  /** The shell's exit code, or null if that is unknown. It is undefined while the shell is alive. */
  exit?: number | null;
  /** Counts reads and writes, so that a caller can tell whether any happened between two moments. */
  activity = 0;
  /** The time of the last read or write, by `performance.now()`. */
  lastActivity = 0;
  /** Tells how the foreground job waits for input right now. See also {@link confirmedInputWait}. */
  inputWait!: () => InputWait | undefined;
  readonly #notifier = new Notifier();
  #scratch?: ScratchFolder;
  #isAnsweringQueries = false;
  /** Whether a query of the last statement was answered. That answer may still be on the input line. */
  #hasAnsweredQuery = false;

  private constructor(readonly size: Size) {
    this.screen = new ScreenTracker(size, () => this.#changed());
  }

  static async open(openTerminal: OpenTerminal, launch: Launch, size: Size): Promise<TerminalDriver> {
    const driver = new TerminalDriver(size);
    const { machine } = driver;
    const markers = new MarkerReader();
    driver.terminal = await openTerminal({
      ...launch,
      size,
      onData(bytes) {
        driver.#countActivity();
        for (const piece of markers.read(bytes)) {
          if (typeof piece === "string") {
            if (machine.state === "running") driver.screen.addOutput(piece);
            driver.lateFailures.addOutput(piece);
          }
          machine.receive(piece);
        }
        for (const token of machine.gates.splice(0)) driver.type(`${gatePassword(token)}\n`);
        driver.#changed();
      },
      onExit(code) {
        driver.exit = code;
        driver.#notifier.notify();
      },
    });
    driver.inputWait = platform.inputCheck(driver.terminal.pid);
    return driver;
  }

  #countActivity(): void {
    this.activity++;
    this.lastActivity = performance.now();
  }

  #changed(): void {
    if (this.screen.answers.length && !this.#isAnsweringQueries) void this.#answerQueries();
    this.#notifier.notify();
  }

  async #answerQueries(): Promise<void> {
    if (this.terminal.answersQueries) {
      this.#hasAnsweredQuery = true;
      return void this.screen.answers.splice(0);
    }
    this.#isAnsweringQueries = true;
    while (this.screen.answers.length) if (await answerQueries(this)) this.#hasAnsweredQuery = true;
    this.#isAnsweringQueries = false;
  }

  get alive(): boolean {
    return this.exit === undefined;
  }

  foreground(): Foreground {
    return platform.foregroundOf(this.terminal.pid);
  }

  type(text: string): void {
    this.#countActivity();
    this.terminal.write(encoder.encode(text));
  }

  /**
   * Waits until `isMet()` holds or the shell exits. Returns false after `limit` ms, or after `quiet` ms of silence.
   * A timer can fire while output is unread, because lp itself was not running. So it reads before it gives up.
   */
  async until(isMet: () => boolean, limit = Infinity, quiet?: number): Promise<boolean> {
    const deadline = performance.now() + limit;
    const isDone = (): boolean => !this.alive || isMet();
    while (!await this.#notifier.until(isDone, deadline - performance.now(), quiet)) {
      const { activity } = this;
      await this.terminal.flush();
      if (isDone()) break;
      if (this.activity === activity || performance.now() >= deadline) return false;
    }
    return true;
  }

  /**
   * Like {@link inputWait}, but a result also means that lp has read everything that the program wrote before it
   * began to wait. If reading finds new output, the program may have continued, and the result is undefined.
   */
  async confirmedInputWait(): Promise<InputWait | undefined> {
    await this.terminal.flush();
    const { activity } = this;
    const wait = this.inputWait();
    if (wait) await this.terminal.flush();
    return this.activity === activity ? wait : undefined;
  }

  /**
   * Waits until bash has printed its visible prompt. Its line editor has turned the terminal's echo off by then, so
   * keys are echoed only once. A prompt that the page has changed is recognized by the shell's wait for input.
   */
  async untilPrompt(): Promise<void> {
    const deadline = performance.now() + STARTUP;
    while (!await this.until(() => this.machine.tail.endsWith("$ "), QUIET) && performance.now() < deadline) {
      const wait = await this.confirmedInputWait();
      if (wait === "unknown" ? performance.now() - this.lastActivity > RECOVERY : wait) return;
    }
  }

  /** Sends the setup commands to the shell that has the terminal, and returns its dialect. */
  async #setUp(shellToken: string, first: string[]): Promise<Dialect> {
    const { machine } = this;
    const token = newToken();
    machine.record = undefined;
    this.type(setupCommands(token, shellToken, this.size.cols, first));
    if (!await this.until(() => machine.hello?.token === token, STARTUP)) {
      throw new InputError(`The session's shell did not answer within ${STARTUP / 1000} s`);
    }
    machine.directory = machine.hello?.fields.slice(1).join(";") ?? "";
    return dialectOf(machine.hello?.fields[0]);
  }

  /** Sets up the shell that has the terminal, and makes it the innermost level. */
  async addLevel(tag?: number): Promise<void> {
    const level: ShellLevel = { token: newToken(), dialect: "sh", identity: "", state: { name: "idle" } };
    this.machine.levels.push(level);
    level.dialect = await this.#setUp(level.token, firstSetup(tag));
    if (this.alive) level.identity = this.foreground().identity;
  }

  /** Restores the prompt's marker and turns line editing off, if the last statement has changed either. */
  async repair(): Promise<void> {
    const { level } = this.machine;
    if (level.isBroken) await this.#setUp(level.token, []);
    level.isBroken = false;
  }

  /** Types a statement to the innermost shell, with markers around it. */
  sendStatement(code: string, status: ExitStatus, { wait, display }: SendOptions): InputRecord {
    const token = newToken();
    const { dialect } = this.machine.level;
    if (UNTYPABLE.test(code)) {
      const file = (this.#scratch ??= new ScratchFolder()).write(token, code);
      code = isTerminalBash(dialect) ? `\\eval "$(<${shellQuote(file)})"` : `\\. ${shellQuote(file)}`;
      // lp's own commands must not change `$_`.
      if (wait?.hidden && isTerminalBash(dialect)) code = keepingLastWord(code);
      display &&= display.slice(0, 60).replace(/[\0-\x1f\x7f]/g, " ") + " ...";
    }
    const shown = this.terminal.detach ? { text: display, cols: this.size.cols } : undefined;
    const record = this.machine.statementSent(token, wait);
    if (!wait || wait.hidden) this.screen.ignoreOutput();
    else this.screen.begin("shell");
    if (this.#hasAnsweredQuery) this.type(KILL_LINE);
    this.#hasAnsweredQuery = false;
    this.type(wrapStatement(code, { dialect, token, status, input: unreadInputOf(wait), display: shown }));
    return record;
  }

  /** Runs one of lp's own commands, and waits for its end. */
  async runQuietly(code: string): Promise<void> {
    this.sendStatement(code, { exit: 0, pipe: [] }, { display: "" });
    await this.until(() => this.machine.isAtPrompt, STARTUP);
  }

  /** Removes the files that held long statements. */
  cleanUp(): void {
    this.#scratch?.[Symbol.dispose]();
    this.#scratch = undefined;
  }
}
