import { compileCondition } from "../output/output_conditions.ts";
import type { Size } from "../output/terminal_size.ts";
import { interactiveSetup, LINE_EDITING } from "./shell_setup.ts";
import { type Exchange, OutputWaiter } from "./output_waiter.ts";
import { QUIET, RECOVERY, type TerminalDriver } from "./terminal_driver.ts";
import { asksForInput, asksForMore, endsInPrompt, lastLine, withoutEcho } from "./echo_and_prompts.ts";
import { sendSignal } from "../platform/linux/process_tree.ts";
import { type ExitStatus, variablesOf } from "../statements/wrap_statement.ts";
import { keySequence } from "./key_names.ts";
import type { Launch } from "../platform/common/launch.ts";
import { openDriver, resetPrompt } from "./open_session.ts";
import { isTerminalBash } from "../statements/marker_commands.ts";
import { questionIn, splitAnswer } from "./questions.ts";
import { syntaxErrorIn } from "../statements/output_buffer.ts";
import { ProcessSubstitutions } from "../statements/process_substitution.ts";
import type { Reply, Shell, WaitOptions } from "../statements/shell.ts";
import type { OpenTerminal } from "../terminal/terminal.ts";

/** A bash on a terminal, with whatever REPLs and nested shells the page starts in it. */
export class Session implements Shell {
  #status: ExitStatus = { exit: 0, pipe: [] };
  #history: string[] = [];
  readonly #relays = new ProcessSubstitutions();
  /** Whether bash has its line editor on, because keys were pressed at its prompt. */
  #handedOver = false;
  /** The program that was last found waiting for input. */
  #waiter?: string;

  /** The prompt of the REPL that has the terminal. */
  #prompt?: string;

  /** Whether keys have begun an answer, and its line has not ended. */
  #isAnswering = false;

  private constructor(private readonly console: TerminalDriver) {}

  static async open(
    openTerminal: OpenTerminal,
    launch: Launch,
    size: Size,
    closing: AbortSignal,
  ): Promise<Session> {
    return new Session(await openDriver(openTerminal, launch, size, closing));
  }

  get alive(): boolean {
    return this.console.alive;
  }

  get directory(): string {
    return this.console.listener.directory;
  }

  /** Whether an earlier run left this session behind. */
  get reused(): boolean {
    return this.console.terminal.reused;
  }

  /** Tells the screen of a size that the terminal has been given. */
  resized(size: Size): void {
    this.console.display.resize(size);
  }

  async reader(): Promise<"shell" | "program"> {
    const { console } = this;
    const { listener } = console;
    if (!this.alive) return "shell";
    if (listener.level.open) {
      if (console.foreground().identity !== this.#waiter) await this.#settle();
      if (await this.#adoptNested()) return "shell";
    }
    if (this.alive && listener.level.open) {
      this.#waiter = console.foreground().identity;
      return "program";
    }
    this.#prompt = undefined;
    await console.until(() => listener.idle, 10 * RECOVERY);
    return "shell";
  }

  /** Gives a statement that was left running the moment it needs to end, or to start waiting for input. */
  async #settle(): Promise<void> {
    const { console } = this;
    const end = performance.now() + 20 * RECOVERY;
    const isStarting = (): boolean => console.foreground().busy && !console.listener.turn?.recording.text;
    while (!await console.until(() => !console.listener.level.open, 5 * QUIET, QUIET)) {
      if (!isStarting() || performance.now() > end) return;
    }
  }

  /** Adopts the foreground process if it is a shell that lp does not know yet. */
  async #adoptNested(): Promise<boolean> {
    const { console } = this;
    if (!this.alive || !console.listener.level.open) return false;
    const { isShell, identity } = console.foreground();
    if (!isShell || console.listener.levels.some((level) => level.identity === identity)) return false;
    this.#handedOver = false;
    await console.adopt();
    return true;
  }

  async run(code: string, options: WaitOptions = {}): Promise<Reply> {
    const { console } = this;
    if (await this.reader() === "program") {
      return this.#typeToProgram(code, options);
    }
    if (this.alive && (this.#handedOver || console.listener.level.identity === undefined)) {
      this.#handedOver = false;
      await resetPrompt(console);
    }
    await console.repair();
    if (!this.alive) return { output: "", exit: console.exit ?? null, end: "closed" };
    const turn = console.start(code, this.#status, {
      wait: options,
      display: options.hidden ? "" : code,
    });
    if (!options.hidden && code.length < 200) this.#history = [...this.#history.slice(-19), code];
    const isRelayed = this.#relays.mayDelay(code) && !options.hidden;
    // A background job or a relay may print after the prompt.
    const late = (): string => options.expect || isRelayed ? turn.late.text : "";
    const output = (): string =>
      turn.recording.text + late() || (turn.ending ? syntaxErrorIn(turn.before.text) : "");
    return this.#replyTo({ turn, output, isRelayed }, options);
  }

  async #typeToProgram(line: string, options: WaitOptions): Promise<Reply> {
    const { console } = this;
    const { listener } = console;
    // A REPL that is still at work would mix its answer to the last line into this one's.
    if (this.#prompt) {
      await console.until(() => asksForInput(listener.tail) || !listener.level.open, 4 * RECOVERY);
    }
    if (!listener.level.open) return this.run(line, options);
    if (endsInPrompt(listener.tail) && !asksForMore(listener.tail)) {
      this.#prompt = lastLine(listener.tail);
    }
    await console.display.ready;
    const question = questionIn(console.display.recent);
    console.display.begin(this.#prompt && question === undefined ? "repl" : "program");
    const turn = listener.begin(options);
    console.type(line.replaceAll("\n", "\r") + "\r");
    const output = (): string =>
      question === undefined
        ? withoutEcho(turn.recording.text, line)
        : splitAnswer(turn.recording.text, line).output;
    const answered = (): Reply["answered"] => {
      const { text } = turn.recording;
      if (question !== undefined) return { question, echo: splitAnswer(text, line).echo };
      const isUnechoed = !this.#prompt && (turn.ending || text.includes("\n")) && output() === text;
      return isUnechoed ? { question: "", echo: "" } : undefined;
    };
    // An empty line has no place for an `expect`, and only ever leads back to the prompt.
    const expect = options.expect ??
      (!line && this.#prompt ? await compileCondition([this.#prompt]) : undefined);
    const reply = await this.#replyTo({ turn, output, answered }, { ...options, expect });
    return turn.unread ? { output: "", exit: null, end: "unread" } : reply;
  }

  async variables(lister?: string): Promise<[string, string][]> {
    return await this.reader() === "shell" ? variablesOf(this, "bash", lister) : [];
  }

  async sendKeys(keys: readonly string[], options: WaitOptions = {}): Promise<Reply> {
    const { console } = this;
    const { listener } = console;
    const isAtPrompt = await this.reader() === "shell";
    if (isAtPrompt && this.alive) {
      // What is typed ahead of a prompt is cleared, so the shell gets one line at a time.
      const lineEnd = keys.findIndex((key) => keySequence(key) === "\r") + 1;
      if (lineEnd && lineEnd < keys.length) {
        const first = await this.sendKeys(keys.slice(0, lineEnd), { ...options, expect: undefined });
        const rest = await this.sendKeys(keys.slice(lineEnd), options);
        return { ...rest, output: first.output + rest.output };
      }
      await this.#handOver();
      // The keys may start a command, which ends at the next prompt.
      listener.level.open = { token: "", started: true, drainedBy: listener.level.token };
    }
    const sequences = keys.map((key) => keySequence(key, listener.applicationCursor) ?? key);
    const typed = keys.filter((key) => keySequence(key) === undefined).join("");
    await console.display.ready;
    const isSignal = sequences.some((keys) => /[\x03\x04\x1a\x1c]/.test(keys));
    const question = isAtPrompt || isSignal
      ? undefined
      : questionIn(console.display.recent, !this.#isAnswering);
    console.display.begin(isAtPrompt ? "shell" : this.#prompt && question === undefined ? "repl" : "program");
    const turn = listener.begin(options);
    console.type(sequences.join(""));
    const answered = (): Reply["answered"] =>
      question === undefined ? undefined : { question, echo: splitAnswer(turn.recording.text, typed).echo };
    const output = (): string => {
      const text = turn.recording.text;
      if (question !== undefined) return splitAnswer(text, typed).output;
      return sequences.includes("\r") && typed
        ? withoutEcho(text, typed)
        : text.replace(/^\^[C\\Z](\r?\n)?/, "");
    };
    const reply = await this.#replyTo({ turn, output, answered, keys: true }, options);
    this.#isAnswering = question !== undefined && !turn.ending && !turn.recording.text.includes("\n");
    if (this.alive && this.#handedOver && console.foreground().identity === listener.level.identity) {
      listener.level.open = undefined;
    }
    return reply;
  }

  async #handOver(forGood = false): Promise<void> {
    const { console } = this;
    if (this.#handedOver && forGood) await resetPrompt(console);
    if ((forGood || !this.#handedOver) && isTerminalBash(console.listener.level.dialect)) {
      await console.repair();
      await console.runQuietly(interactiveSetup(console.listener.level.token, this.#history, forGood));
      await console.until(() => console.listener.tail.endsWith("$ "), RECOVERY);
      await console.runQuietly(LINE_EDITING);
      await console.until(() => console.listener.tail.endsWith("$ "), RECOVERY);
    }
    this.#handedOver = true;
  }

  async #replyTo(exchange: Exchange, options: WaitOptions): Promise<Reply> {
    const { console } = this;
    const { turn } = exchange;
    const { timeout = Infinity, expect, hidden } = options;
    const answer = new OutputWaiter(console, exchange, timeout, this.#prompt);
    const isMet = await answer.wait(options, () => this.#adoptNested());
    const seen = answer.seen(options);
    const { output } = seen;
    console.listener.turn = undefined;
    if (answer.overflowed) return await this.#stop(output, "limit");
    if (!this.alive) return { ...seen, exit: console.exit ?? null, end: "closed" };
    if (turn.ending && !hidden) this.#status = turn.ending;
    const exit = expect === "nothing" || exchange.keys ? null : turn.ending?.exit ?? null;
    if (isMet) return { ...seen, exit, end: "done" };
    if (turn.ending && answer.timeLeft > 0) return { ...seen, exit, end: "unmatched" };
    return await this.#stop(output, "timeout");
  }

  async interrupt(): Promise<void> {
    if (this.alive && this.console.listener.turn) await this.#stop("", "done");
  }

  /** Interrupts the statement, then kills it, and as a last resort ends the session. */
  async #stop(output: string, end: Reply["end"]): Promise<Reply> {
    const { console } = this;
    const recovered = (): Promise<boolean> => console.until(() => console.listener.idle, RECOVERY);
    if (!console.listener.idle) console.type("\x03");
    if (!await recovered()) {
      const { pid } = console.foreground();
      if (pid > 1) sendSignal(-pid, "SIGKILL");
      if (!await recovered()) await this.kill();
    }
    return { output, exit: null, end };
  }

  /** Ends the session and its children, kept or not. */
  async kill(): Promise<void> {
    await this.console.terminal.kill();
    this.console.cleanUp();
  }

  /** Ends the session, unless it is one that outlives the run. That is left ready for a person. */
  async [Symbol.asyncDispose](): Promise<void> {
    const { terminal, listener } = this.console;
    if (!terminal.detach || !this.alive) return this.kill();
    if (listener.idle && !listener.turn) await this.#handOver(true);
    await terminal.detach();
    this.console.cleanUp();
  }
}
