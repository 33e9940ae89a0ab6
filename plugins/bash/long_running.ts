/** Runs the commands that do not end by themselves: those that the reader leaves running, and those that `^C` stops. */
import {
  after,
  type CommandControl,
  type Condition,
  type Context,
  lenientParam,
  type Params,
  plainText,
  type Reply,
  type Statement,
  type WaitOptions,
} from "../../core/contract/mod.ts";
import type { Step } from "./steps.ts";

type Lp = Context["lp"];

/**
 * Why a command may not end. `background`: the page says so. `interrupted`: the page shows `^C` in its output.
 * `maybe-server`: it is the last command of a tutorial's step, and shows output.
 */
export type LongRunningKind = "background" | "interrupted" | "maybe-server";

export interface LongRunningReply extends Reply {
  /** Whether lp stopped recording because the output had the lines that the page shows. */
  followsPage?: boolean;
  /** Whether it listened on a port when its time was up. */
  wasListening?: boolean;
}

/** The default `timeout` of such a command, in seconds. */
export const DEFAULT_TIMEOUT = 60;
/** The shortest and the longest interval at which lp polls a command, in milliseconds. */
const [MIN_PAUSE, MAX_PAUSE] = [10, 250];
/** Milliseconds for which an unmarked command must go on listening before it counts as a server. */
const KEEPS_RUNNING = 500;
/**
 * How many milliseconds a command gets to install its signal handler before `^C`. The first value applies once the
 * lines that the page shows above `^C` have appeared, and the second if the page shows none.
 */
const [AFTER_OUTPUT, WITHOUT_OUTPUT] = [200, 1000];
/** The output is compared with the page after each of this many lines. Later, it is compared only as a whole. */
const MAX_LINES_TRIED = 500;
/** How many characters of its latest output a background command keeps for messages. */
const KEPT_OUTPUT = 100_000;

const isInterrupt = (line: string): boolean => line.startsWith("^C");
const isText = (line: string): boolean => !/^\s*(#|(\.\.\.|…)?\s*$)/.test(line);

export const isBackground = (params: Params): boolean => lenientParam(params, "background") === true;

/** Tells why a command may not end, or gives undefined for an ordinary one. */
export function longRunningKind(step: Step, lp: Lp): LongRunningKind | undefined {
  const { kind, params, isLast, expected = [] } = step;
  if (kind !== "command" || lp.shown?.traits?.runsAllCommands) return undefined;
  const hasExpect = "expect" in { ...lp.params, ...params };
  if (expected.some(isInterrupt) && !hasExpect) return "interrupted";
  if (isBackground(params) || (isLast && isBackground(lp.params))) return "background";
  const isUnmarked = !hasExpect && !("background" in { ...lp.params, ...params });
  const hasNextStep = lp.step?.isInTutorial && lp.step.hasLaterStep && lp.sharesPage;
  return isUnmarked && hasNextStep && isLast && expected.some(isText) ? "maybe-server" : undefined;
}

export interface LongRunningOptions {
  lp: Lp;
  step: Step;
  /** The block's statements so far. */
  statements: readonly Statement[];
  wait: WaitOptions;
  /** The command's `expect`, if it has one. */
  condition?: Condition;
  /** The value of its parameter `exit`. */
  exitCodes?: Params[string];
}

/** A command that has been started, and that lp polls. */
class RunningCommand {
  output = "";
  reply?: Reply;
  readonly ended: Promise<Reply>;
  readonly #started = performance.now();
  #hasSettled = false;
  #isLeft = false;
  /** The length of the longest start of the output that has been compared with the page, and its number of lines. */
  #tried = { length: 0, lines: 0 };

  constructor(readonly control: CommandControl, code: string, readonly options: LongRunningOptions) {
    const { wait } = options;
    this.ended = control.shell.run(code, {
      ...wait,
      timeout: Infinity,
      expect: undefined,
      onLateFailure: undefined,
      answer: wait.answer && (async (question) => this.#isLeft ? undefined : await wait.answer!(question)),
      onOutput: (text) => {
        this.output = this.#isLeft ? (this.output + text).slice(-KEPT_OUTPUT) : this.output + text;
        if (!this.#isLeft) wait.onOutput?.(text);
      },
    });
    this.ended.then((reply) => this.reply = reply).catch(() => {}).finally(() => this.#hasSettled = true);
  }

  async #pause(ms: number): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    await Promise.race([promise, this.ended]).finally(after(ms, resolve));
  }

  /** Waits until `check` gives true. Returns false if the command ends first, or its time is up. */
  async until(check: () => boolean | Promise<boolean>): Promise<boolean> {
    const { lp: { signal }, wait: { timeout = Infinity } } = this.options;
    while (!this.#hasSettled && !signal.aborted) {
      if (await check()) return !this.#hasSettled;
      const elapsed = performance.now() - this.#started;
      if (elapsed > 1000 * timeout) break;
      await this.#pause(Math.min(MAX_PAUSE, Math.max(MIN_PAUSE, elapsed / 8)));
    }
    return false;
  }

  /** Waits, and tells whether the command still runs then. */
  async outlasts(ms: number): Promise<boolean> {
    await this.#pause(ms);
    return !this.#hasSettled;
  }

  /** Whether this output matches what the page shows, or the first `count` lines of that. */
  async matches(output: string, count?: number): Promise<boolean> {
    const { lp, step, statements } = this.options;
    const all = [...statements, { cmd: step.text, output, exit: null }];
    if (await lp.matchesExpected(all, count)) return true;
    // The page may show *** for a secret.
    const masked = all.map((statement) => ({ ...statement, output: lp.mask(statement.output) }));
    return masked.some(({ output }, i) => output !== all[i].output) &&
      await lp.matchesExpected(masked, count);
  }

  /**
   * The shortest start of the output that matches the page. What a server prints after that depends on timing, and so is
   * not compared.
   */
  async matchingStart(count?: number): Promise<string | undefined> {
    const { output } = this;
    let end: number;
    while (this.#tried.lines < MAX_LINES_TRIED && (end = output.indexOf("\n", this.#tried.length) + 1)) {
      if (await this.matches(output.slice(0, end), count)) return output.slice(0, end);
      this.#tried = { length: end, lines: this.#tried.lines + 1 };
    }
    return output.length > this.#tried.length && await this.matches(output, count) ? output : undefined;
  }

  /** Returns the command's reply if it has ended. Otherwise the command has timed out, and is stopped. */
  async finish(): Promise<LongRunningReply> {
    if (this.#hasSettled) return await this.ended;
    const [output, wasListening] = [this.output, this.control.listensOnPort()];
    await this.control.shell.interrupt?.();
    await this.ended;
    return { output, exit: null, end: "timeout", wasListening };
  }

  /** Leaves the command running in the background of the page. Its result is the given start of its output. */
  async leave(output: string): Promise<LongRunningReply> {
    const { step: { line }, exitCodes } = this.options;
    [this.#isLeft, this.output] = [true, this.output.slice(output.length)];
    const takeOutput = (): string => {
      const taken = this.output;
      this.output = "";
      return taken;
    };
    await this.control.leaveRunning({ line, exitCodes, ended: this.ended, takeOutput });
    return { output, exit: null, end: "done", followsPage: true };
  }
}

async function runInBackground(
  control: CommandControl,
  options: LongRunningOptions,
): Promise<LongRunningReply> {
  const { step: { text, expected = [] }, condition, wait } = options;
  const command = new RunningCommand(control, text, { ...options, wait: { ...wait, answer: undefined } });
  let start: string | undefined;
  const isReady = await command.until(async () => {
    if (condition && !(command.output && condition.matches(plainText(command.output)))) return false;
    start = expected.some(isText) ? await command.matchingStart() : condition ? command.output : "";
    return start !== undefined;
  });
  return isReady ? command.leave(start!) : command.finish();
}

async function runMaybeServer(
  control: CommandControl,
  options: LongRunningOptions,
): Promise<LongRunningReply> {
  const { step, lp } = options;
  const command = new RunningCommand(control, step.text, options);
  let start: string | undefined;
  const isServer = await command.outlasts(MAX_PAUSE / 2) &&
    await command.until(async () =>
      control.listensOnPort() && (start ??= await command.matchingStart()) !== undefined &&
      await command.outlasts(KEEPS_RUNNING) && control.listensOnPort()
    );
  if (!isServer) return command.finish();
  lp.note("This command listens on a port, so it was left running until the page ends", step.line);
  return command.leave(start!);
}

/** Runs a command until the lines above the page's `^C` have appeared, and then interrupts it as Ctrl-C would. */
async function runUntilInterrupt(
  control: CommandControl,
  options: LongRunningOptions,
): Promise<LongRunningReply> {
  const { text, expected = [] } = options.step;
  const at = expected.findIndex(isInterrupt);
  const hasLinesAbove = expected.slice(0, at).some(isText);
  const runHidden = (code: string): Promise<Reply> => control.shell.run(code, { hidden: true, timeout: 30 });
  // A shell without a terminal would exit at SIGINT. With this trap it only leaves the loop around the command.
  await runHidden("\\command trap '\\break 99 2>/dev/null' INT");
  const command = new RunningCommand(control, `for _ in 1; do\n${text}\ndone`, options);
  const hasPrintedIt = (): boolean => plainText(command.output).split("\n").some(isInterrupt);
  let start: string | undefined = "";
  const isDue =
    await command.until(async () =>
      !hasLinesAbove || (start = await command.matchingStart(at)) !== undefined
    ) &&
    await command.outlasts(hasLinesAbove ? AFTER_OUTPUT : WITHOUT_OUTPUT);
  const cut = isDue && !hasPrintedIt() ? command.output.length : undefined;
  if (cut !== undefined) control.sendInterrupt();
  if (isDue) await command.until(() => false);
  const reply = await command.finish();
  if (control.shell.alive) await runHidden("\\command trap - INT");
  if (cut === undefined || reply.end === "timeout" || reply.end === "limit") return reply;
  // A terminal echoes ^C without a newline. Pages show what follows on the same line or on the next.
  const [above, below] = [start.replace(/[^\n]$/, "$&\n"), command.output.slice(cut)];
  const [joined, apart] = [`${above}^C${below}`, `${above}^C\n${below}`];
  const isApart = expected[at].trimEnd() === "^C" && (!/^\r?\n/.test(below) || await command.matches(apart));
  return { ...reply, output: isApart ? apart : joined, exit: null, followsPage: true };
}

export function runLongRunning(
  kind: LongRunningKind,
  control: CommandControl,
  options: LongRunningOptions,
): Promise<LongRunningReply> {
  const run = {
    "background": runInBackground,
    "maybe-server": runMaybeServer,
    "interrupted": runUntilInterrupt,
  };
  return run[kind](control, options);
}
