/**
 * A session is a bash on a terminal. lp types each statement with marker commands around it, and the markers that the
 * shell prints move it through these states:
 *
 * ```text
 *            statement typed          start marker
 *   idle ─────────────────────► sent ──────────────► running ◄──► a line, keys or an answer for the program
 *    ▲ │                                              ▲ │ │
 *    │ └──────────────── keys pressed ────────────────┤ │ └─ the keys started no program ─► editing
 *    │                                                └─│────────────── more keys ─────────────┘
 *    │                                                  │ end marker
 *    ├───────────── if no input can be left ────────────┤
 *    └───── ready marker ───── draining ◄───────────────┘
 * ```
 *
 * - `idle`: the shell is at its prompt.
 * - `sent`: a statement has been typed. What the terminal prints is its echo. A syntax error ends it from here.
 * - `running`: what the terminal prints is output. `expect` can leave a statement in this state, and later lines of
 *   the page are then typed to its program.
 * - `draining`: the shell discards input that no program has read, so that it never runs as a command.
 * - `editing`: bash's line editor holds keys. The next statement clears them and sets the shell up again.
 *
 * A shell that the page starts inside the session gets a state of its own, on a stack. `state_machine.ts` has the
 * transitions, `terminal_driver.ts` does the I/O, `output_waiter.ts` waits, and this file decides what to type.
 *
 * Markers and the platform's check for a waiting program decide the order of events. Silence is used only where no
 * event exists: after keys that start no command, for a program that keeps drawing, and for a program that waits for
 * the terminal and for something else at once.
 */
import { compileCondition } from "../output/compile_assert_and_expect_conditions.ts";
import type { Size } from "../output/terminal_size.ts";
import { interactiveSetup, LINE_EDITING } from "./shell_setup.ts";
import { OutputWaiter, type TypedInput } from "./output_waiter.ts";
import { QUIET, RECOVERY, type TerminalDriver } from "./terminal_driver.ts";
import { asksForInput, asksForMore, endsInPrompt, lastLine, withoutEcho } from "./echo_and_prompts.ts";
import { sendSignal } from "../platform/common/signal_and_end_processes.ts";
import { whileTyping } from "./watch_background_program_failures.ts";
import { type ExitStatus, variablesOf } from "../statements/wrap_statement.ts";
import { keySequence } from "./key_name_to_escape_sequence.ts";
import type { Launch } from "../platform/common/launch.ts";
import { openDriver, resetPrompt } from "./open_session.ts";
import { isTerminalBash } from "../statements/marker_commands.ts";
import { questionIn, splitAnswer } from "./detect_questions.ts";
import { syntaxErrorIn } from "../statements/output_buffer.ts";
import { ProcessSubstitutions } from "../statements/detect_delayed_substitution_output.ts";
import type { Reply, Shell, WaitOptions } from "../statements/shell_interface.ts";
import type { OpenTerminal } from "../terminal/terminal_interface.ts";

const UNREAD: Reply = Object.freeze({ output: "", exit: null, end: "unread" });

/** A bash on a terminal, with whatever REPLs and nested shells the page starts in it. */
export class Session implements Shell {
  #status: ExitStatus = { exit: 0, pipe: [] };
  #history: string[] = [];
  readonly #substitutions = new ProcessSubstitutions();
  /** Whether bash's line editor is on, because keys were pressed at its prompt. */
  #isLineEditing = false;
  /** The `identity` of the program that was last found waiting for input. */
  #waitingProgram?: string;

  /** The prompt of the REPL that has the terminal. */
  #prompt?: string;

  /** Whether keys have typed the start of an answer, whose line has not ended yet. */
  #isAnswering = false;

  private constructor(private readonly driver: TerminalDriver) {}

  static async open(
    openTerminal: OpenTerminal,
    launch: Launch,
    size: Size,
    closing: AbortSignal,
  ): Promise<Session> {
    return new Session(await openDriver(openTerminal, launch, size, closing));
  }

  get alive(): boolean {
    return this.driver.alive;
  }

  get directory(): string {
    return this.driver.machine.directory;
  }

  /** The process id of its first shell. */
  get pid(): number {
    return this.driver.terminal.pid;
  }

  /** Whether an earlier run of lp started this session. */
  get reused(): boolean {
    return this.driver.terminal.reused;
  }

  /** Tells the screen tracker that the terminal has been resized. */
  resized(size: Size): void {
    this.driver.screen.resize(size);
  }

  async reader(): Promise<"shell" | "program"> {
    const { driver } = this;
    const { machine } = driver;
    if (!this.alive) return "shell";
    if (machine.command) {
      if (driver.foreground().identity !== this.#waitingProgram) await this.#settle();
      if (await this.#enterNestedShell()) return "shell";
    }
    if (this.alive && machine.command) {
      this.#waitingProgram = driver.foreground().identity;
      return "program";
    }
    this.#prompt = undefined;
    await driver.until(() => machine.isAtPrompt, 10 * RECOVERY);
    return "shell";
  }

  /** Waits until a statement that was left running has ended, or has started and become quiet. */
  async #settle(): Promise<void> {
    const { driver } = this;
    const end = performance.now() + 20 * RECOVERY;
    const isStarting = (): boolean => driver.foreground().busy && !driver.machine.record?.output.text;
    while (!await driver.until(() => !driver.machine.command, 5 * QUIET, QUIET)) {
      if (!isStarting() || performance.now() > end) return;
    }
  }

  /** Sets up the foreground process if it is a shell that lp does not know yet. Returns whether it was one. */
  async #enterNestedShell(): Promise<boolean> {
    const { driver } = this;
    if (!this.alive || !driver.machine.command) return false;
    const { isShell, identity } = driver.foreground();
    if (!isShell || driver.machine.levels.some((level) => level.identity === identity)) return false;
    this.#isLineEditing = false;
    await driver.addLevel();
    return true;
  }

  async run(code: string, options: WaitOptions = {}): Promise<Reply> {
    const { driver } = this;
    if (await this.reader() === "program") {
      return this.#typeToProgram(code, options);
    }
    if (options.isForProgram && this.alive) return UNREAD;
    if (this.alive && (this.#isLineEditing || driver.machine.level.identity === undefined)) {
      this.#isLineEditing = false;
      await resetPrompt(driver);
    }
    await driver.repair();
    if (!this.alive) return { output: "", exit: driver.exit ?? null, end: "closed" };
    const record = driver.sendStatement(code, this.#status, {
      wait: options,
      display: options.hidden ? "" : code,
    });
    if (!options.hidden && code.length < 200) this.#history = [...this.#history.slice(-19), code];
    const mayLag = this.#substitutions.mayDelay(code) && !options.hidden;
    // A background job or a process substitution may print after the prompt.
    const late = (): string => options.expect || mayLag ? record.late.text : "";
    const output = (): string =>
      record.output.text + late() || (record.ending ? syntaxErrorIn(record.before.text) : "");
    const reply = await this.#replyTo({ record, output, mayLag }, options);
    if (options.onLateFailure && reply.end === "done") {
      driver.lateFailures.watch(record, driver.machine.command, options.onLateFailure);
    }
    return reply;
  }

  async #typeToProgram(line: string, options: WaitOptions): Promise<Reply> {
    const { driver } = this;
    const { machine } = driver;
    // If the REPL is still busy, the output of the previous line would end up in this line's output.
    if (this.#prompt) {
      await driver.until(() => asksForInput(machine.tail) || !machine.command, 4 * RECOVERY);
    }
    if (!machine.command) return this.run(line, options);
    if (endsInPrompt(machine.tail) && !asksForMore(machine.tail)) {
      this.#prompt = lastLine(machine.tail);
    }
    // An empty line cannot carry an `expect`, and always leads back to the prompt.
    const expect = options.expect ??
      (!line && this.#prompt ? await compileCondition([this.#prompt]) : undefined);
    await driver.screen.ready;
    // If the program has ended, the shell has already drained its input and would run the line.
    await driver.terminal.flush();
    if (!machine.command) return this.run(line, options);
    const question = questionIn(driver.screen.recent);
    driver.screen.begin(this.#prompt && question === undefined ? "repl" : "program");
    const record = machine.startRecord(options);
    const { command } = machine;
    driver.type(line.replaceAll("\n", "\r") + "\r");
    const output = (): string =>
      question === undefined
        ? withoutEcho(record.output.text, line)
        : splitAnswer(record.output.text, line).output;
    const answered = (): Reply["answered"] => {
      const { text } = record.output;
      if (question !== undefined) return { question, echo: splitAnswer(text, line).echo };
      const isUnechoed = !this.#prompt && (record.ending || text.includes("\n")) && output() === text;
      return isUnechoed ? { question: "", echo: "" } : undefined;
    };
    const reply = await whileTyping(
      command,
      record,
      () => this.#replyTo({ record, output, answered }, { ...options, expect }),
    );
    return record.unread ? UNREAD : reply;
  }

  async variables(lister?: string): Promise<[string, string][]> {
    return await this.reader() === "shell" ? variablesOf(this, "bash", lister) : [];
  }

  async sendKeys(keys: readonly string[], options: WaitOptions = {}): Promise<Reply> {
    const { driver } = this;
    const { machine } = driver;
    const isAtPrompt = await this.reader() === "shell";
    if (isAtPrompt && this.alive) {
      // The shell discards input that arrives before its prompt, so it gets one line at a time.
      const lineEnd = keys.findIndex((key) => keySequence(key) === "\r") + 1;
      if (lineEnd && lineEnd < keys.length) {
        const first = await this.sendKeys(keys.slice(0, lineEnd), { ...options, expect: undefined });
        const rest = await this.sendKeys(keys.slice(lineEnd), options);
        return { ...rest, output: first.output + rest.output };
      }
      await this.#enableLineEditing();
      if (machine.state === "idle" && isTerminalBash(machine.level.dialect)) await driver.untilPrompt();
      machine.keysSent();
    }
    const sequences = keys.map((key) => keySequence(key, machine.applicationCursor) ?? key);
    const typed = keys.filter((key) => keySequence(key) === undefined).join("");
    await driver.screen.ready;
    const isSignal = sequences.some((keys) => /[\x03\x04\x1a\x1c]/.test(keys));
    const question = isAtPrompt || isSignal
      ? undefined
      : questionIn(driver.screen.recent, !this.#isAnswering);
    driver.screen.begin(isAtPrompt ? "shell" : this.#prompt && question === undefined ? "repl" : "program");
    const record = machine.startRecord(options);
    const { command } = machine;
    // A program that the page stops may end with any exit code.
    if (isSignal && command) command.onEnd = undefined;
    driver.type(sequences.join(""));
    const answered = (): Reply["answered"] =>
      question === undefined ? undefined : { question, echo: splitAnswer(record.output.text, typed).echo };
    const output = (): string => {
      const text = record.output.text;
      if (question !== undefined) return splitAnswer(text, typed).output;
      return sequences.includes("\r") && typed
        ? withoutEcho(text, typed)
        : text.replace(/^\^[C\\Z](\r?\n)?/, "");
    };
    const reply = await whileTyping(
      command,
      record,
      () => this.#replyTo({ record, output, answered, keys: true }, options),
    );
    this.#isAnswering = question !== undefined && !record.ending && !record.output.text.includes("\n");
    if (this.alive && this.#isLineEditing && driver.foreground().identity === machine.level.identity) {
      machine.keysStartedNothing();
    }
    return reply;
  }

  async #enableLineEditing(isForPerson = false): Promise<void> {
    const { driver } = this;
    if (this.#isLineEditing && isForPerson) await resetPrompt(driver);
    if ((isForPerson || !this.#isLineEditing) && isTerminalBash(driver.machine.level.dialect)) {
      await driver.repair();
      await driver.runQuietly(interactiveSetup(driver.machine.level.token, this.#history, isForPerson));
      await driver.untilPrompt();
      await driver.runQuietly(LINE_EDITING);
      await driver.untilPrompt();
    }
    this.#isLineEditing = true;
  }

  async #replyTo(input: TypedInput, options: WaitOptions): Promise<Reply> {
    const { driver } = this;
    const { record } = input;
    const { timeout = Infinity, expect, hidden } = options;
    const waiter = new OutputWaiter(driver, input, timeout, this.#prompt);
    const isMet = await waiter.wait(options, () => this.#enterNestedShell());
    const result = waiter.result(options);
    const { output } = result;
    driver.machine.record = undefined;
    if (waiter.overflowed) return await this.#stop(output, "limit");
    if (!this.alive) return { ...result, exit: driver.exit ?? null, end: "closed" };
    if (record.ending && !hidden) this.#status = record.ending;
    const exit = expect === "nothing" || input.keys ? null : record.ending?.exit ?? null;
    if (isMet) return { ...result, exit, end: "done" };
    if (record.ending && waiter.timeLeft > 0) return { ...result, exit, end: "unmatched" };
    return await this.#stop(output, "timeout");
  }

  async interrupt(): Promise<void> {
    if (this.alive && this.driver.machine.record) await this.#stop("", "done");
  }

  /** Interrupts the statement, then kills it, and as a last resort ends the session. */
  async #stop(output: string, end: Reply["end"]): Promise<Reply> {
    const { driver } = this;
    const recovered = (): Promise<boolean> => driver.until(() => driver.machine.isAtPrompt, RECOVERY);
    if (driver.machine.command) driver.machine.command.onEnd = undefined;
    if (!driver.machine.isAtPrompt) driver.type("\x03");
    if (!await recovered()) {
      const { pid } = driver.foreground();
      if (pid > 1) sendSignal(-pid, "SIGKILL");
      if (!await recovered()) await this.kill();
    }
    return { output, exit: null, end };
  }

  /** Reports a program that has already failed. An exit after this is caused by lp, or happens after the run. */
  async #stopReporting(): Promise<void> {
    const { terminal, machine } = this.driver;
    if (this.alive && machine.command?.onEnd) await terminal.flush();
    if (machine.command) machine.command.onEnd = undefined;
  }

  /** Ends the session and its children, even if it is a tmux session that would outlive the run. */
  async kill(): Promise<void> {
    await this.#stopReporting();
    await this.driver.terminal.kill();
    this.driver.cleanUp();
  }

  /** Ends the session. A session that outlives the run is left at a normal prompt instead, for a person to use. */
  async [Symbol.asyncDispose](): Promise<void> {
    const { terminal, machine } = this.driver;
    if (!terminal.detach || !this.alive) return this.kill();
    if (machine.isAtPrompt && !machine.record) await this.#enableLineEditing(true);
    await this.#stopReporting();
    await terminal.detach();
    this.driver.cleanUp();
  }
}
