import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { InputError } from "../../base/problem.ts";
import { shellQuote } from "../../base/text/escape.ts";
import type { Size } from "../output/terminal_size.ts";
import { firstSetup, setupCommands } from "./shell_setup.ts";
import { Notifier } from "../../base/notifier.ts";
import { ScreenTracker } from "./screen_tracker.ts";
import { type Foreground, foregroundOf } from "../platform/linux/foreground.ts";
import { type ExitStatus, unreadInputOf, wrapStatement } from "../statements/wrap_statement.ts";
import type { Launch } from "../platform/common/launch.ts";
import { type InputRecord, SessionStateMachine, type ShellLevel } from "./state_machine.ts";
import { MarkerReader, newToken } from "../statements/markers.ts";
import {
  type Dialect,
  dialectOf,
  gatePassword,
  isTerminalBash,
  keepingLastWord,
} from "../statements/marker_commands.ts";
import type { WaitOptions } from "../statements/shell.ts";
import type { OpenTerminal, Terminal } from "../terminal/terminal.ts";

/** Milliseconds of silence after which a program counts as waiting for input. No finished statement waits so. */
export const QUIET = 30;
/** Milliseconds that a stopped statement gets to give the prompt back. */
export const RECOVERY = 500;
/** How long a shell may take to start or to answer. This is not part of any statement's time. */
const STARTUP = 30_000;
/** A terminal takes lines of 1024 bytes at least, and acts on control characters instead of passing them on. */
const UNTYPABLE = /[\0-\x08\x0b-\x1f\x7f]|[^\n]{300}|^[^]{1500}/;

interface StartOptions {
  wait?: WaitOptions;
  /** What someone who watches the terminal sees as typed. */
  display: string;
}

/** Ctrl-U. */
const KILL_LINE = "\x15";

const encoder = new TextEncoder();

/** Types into a terminal and listens to it. {@link ./session.ts} decides what to type. */
export class TerminalDriver {
  readonly listener = new SessionStateMachine();
  terminal!: Terminal;
  /** The shell's exit code, or null when it is unknown. Undefined while the shell lives. */
  exit?: number | null;
  readonly #changes = new Notifier();
  #scratch?: ScratchFolder;

  readonly display: ScreenTracker;
  #isAnswering = false;
  /** When a query of the last statement was last answered. The answer may still wait on the input line. */
  answeredAt = -Infinity;

  private constructor(readonly size: Size) {
    this.display = new ScreenTracker(size, () => this.#changed());
  }

  static async open(openTerminal: OpenTerminal, launch: Launch, size: Size): Promise<TerminalDriver> {
    const console = new TerminalDriver(size);
    const markers = new MarkerReader();
    console.terminal = await openTerminal({
      ...launch,
      size,
      onData(bytes) {
        for (const piece of markers.read(bytes)) {
          if (typeof piece === "string" && console.listener.level?.open?.started) {
            console.display.addOutput(piece);
          }
          console.listener.hear(piece);
        }
        for (const token of console.listener.gates.splice(0)) console.type(`${gatePassword(token)}\n`);
        console.#changed();
      },
      onExit(code) {
        console.exit = code;
        console.#changes.notify();
      },
    });
    return console;
  }

  #changed(): void {
    if (this.display.answers.length && !this.#isAnswering) void this.#answerQueries();
    this.#changes.notify();
  }

  async #answerQueries(): Promise<void> {
    if (this.terminal.answersQueries) {
      this.answeredAt = performance.now();
      return void this.display.answers.splice(0);
    }
    this.#isAnswering = true;
    const { answerQueries } = await import("./terminal_queries.ts");
    while (this.display.answers.length) if (await answerQueries(this)) this.answeredAt = performance.now();
    this.#isAnswering = false;
  }

  get alive(): boolean {
    return this.exit === undefined;
  }

  foreground(): Foreground {
    return foregroundOf(this.terminal.pid);
  }

  type(text: string): void {
    this.terminal.write(encoder.encode(text));
  }

  /**
   * Waits until `isMet()` or the shell's end. False means that it gave up: after `limit` ms, or `quiet` ms of silence.
   */
  until(isMet: () => boolean, limit?: number, quiet?: number): Promise<boolean> {
    return this.#changes.until(() => !this.alive || isMet(), limit, quiet);
  }

  /** Sets up the shell that has the terminal, and gives its dialect. */
  async #setUp(shellToken: string, first: string[]): Promise<Dialect> {
    const { listener } = this;
    const token = newToken();
    listener.turn = undefined;
    this.type(setupCommands(token, shellToken, this.size.cols, first));
    if (!await this.until(() => listener.hello?.token === token, STARTUP)) {
      throw new InputError(`The session's shell did not answer within ${STARTUP / 1000} s`);
    }
    listener.directory = listener.hello?.fields.slice(1).join(";") ?? "";
    return dialectOf(listener.hello?.fields[0]);
  }

  /** Takes over the shell that has the terminal, as a new innermost level. */
  async adopt(tag?: number): Promise<void> {
    const level: ShellLevel = { token: newToken(), dialect: "sh", identity: "" };
    this.listener.levels.push(level);
    level.dialect = await this.#setUp(level.token, firstSetup(tag));
    if (this.alive) level.identity = this.foreground().identity;
  }

  /** Puts back the prompt's marker and plain input, if the last statement has changed them. */
  async repair(): Promise<void> {
    const { level } = this.listener;
    if (level.isBroken) await this.#setUp(level.token, []);
    level.isBroken = false;
  }

  /** Types a statement to the innermost shell, with markers around it. */
  start(code: string, status: ExitStatus, { wait, display }: StartOptions): InputRecord {
    const { listener } = this;
    const token = newToken();
    const { dialect } = listener.level;
    if (UNTYPABLE.test(code)) {
      const file = (this.#scratch ??= new ScratchFolder()).write(token, code);
      code = isTerminalBash(dialect) ? `\\eval "$(<${shellQuote(file)})"` : `\\. ${shellQuote(file)}`;
      // Plumbing leaves `$_` as it was.
      if (wait?.hidden && isTerminalBash(dialect)) code = keepingLastWord(code);
      display &&= display.slice(0, 60).replace(/[\0-\x1f\x7f]/g, " ") + " ...";
    }
    const shown = this.terminal.detach ? { text: display, cols: this.size.cols } : undefined;
    const turn = listener.begin(wait, token);
    if (!wait || wait.hidden) this.display.ignoreOutput();
    else this.display.begin("shell");
    if (this.answeredAt > -Infinity) this.type(KILL_LINE);
    this.answeredAt = -Infinity;
    this.type(wrapStatement(code, { dialect, token, status, input: unreadInputOf(wait), display: shown }));
    return turn;
  }

  /** Runs plumbing of lp's own. */
  async runQuietly(code: string): Promise<void> {
    this.start(code, { exit: 0, pipe: [] }, { display: "" });
    await this.until(() => this.listener.idle, STARTUP);
  }

  /** Removes the files that held long statements. */
  cleanUp(): void {
    this.#scratch?.[Symbol.dispose]();
    this.#scratch = undefined;
  }
}
