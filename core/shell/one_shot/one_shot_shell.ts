import { InputError } from "../../base/problem.ts";
import { Notifier } from "../../base/wait_for_condition.ts";
import { newTag, type ProcessTree, sendSignal } from "../platform/common/signal_and_end_processes.ts";
import { platform } from "../platform/mod.ts";
import {
  type ExitStatus,
  scriptEnd,
  scriptPrelude,
  variablesOf,
  wrapStatement,
} from "../statements/wrap_statement.ts";
import { BASH_FLAGS, type Launch, withoutUserSettings } from "../platform/common/launch.ts";
import {
  type Decoder,
  type Marker,
  MarkerReader,
  newToken,
  parseEndMarker,
  type StatementEnd,
} from "../statements/markers.ts";
import { OutputBuffer, syntaxErrorIn } from "../statements/output_buffer.ts";
import {
  ProcessSubstitutions,
  SUBSTITUTION_LIMIT,
  SUBSTITUTION_QUIET,
} from "../statements/detect_delayed_substitution_output.ts";
import { NO_KEYBOARD, type Reply, type Shell, type WaitOptions } from "../statements/shell_interface.ts";
import type { PipedProcess, Spawner } from "../platform/common/spawner.ts";

export interface OneShotOptions {
  /** Decodes the output. Default: UTF-8. */
  decoder?: Decoder;
  /** Whether stdin is an empty pipe. Default: false, for `/dev/null`. */
  emptyStdin?: boolean;
  /** Whether every statement starts with `$?` set to 0. Default: false, so it has the previous statement's code. */
  resetsExitCode?: boolean;
}

interface SentStatement {
  code: string;
  token: string;
  /** What came before the start marker, such as a syntax error. */
  before: OutputBuffer;
  recording?: OutputBuffer;
  options: WaitOptions;
  ending?: StatementEnd;
  /** Whether a process substitution may deliver more output after the end marker. */
  mayLag: boolean;
}

/** Milliseconds to wait for the last output of a shell that has exited, if a background child holds the pipe open. */
const LAST_OUTPUT = 50;
/** Milliseconds for which an EXIT trap may run. */
const EXIT_TRAP = 10_000;

/** Milliseconds that a statement gets to react to SIGINT. */
const INTERRUPT = 1000;

/** The most statements that are queued at a time. */
const MAX_QUEUED = 100;
const SUCCESS: ExitStatus = { exit: 0, pipe: [] };

const encoder = new TextEncoder();

/** A bash with no terminal and an empty stdin. It reads statements from a pipe, as a script. */
export class OneShotShell implements Shell {
  readonly tree: ProcessTree;
  directory: string;
  readonly #child: PipedProcess;
  readonly #notifier = new Notifier();
  readonly #substitutions = new ProcessSubstitutions();
  #prelude: string;
  readonly #resetsExitCode: boolean;
  #status = SUCCESS;
  /** The statements that have been sent, and whose reply `run` has not returned yet. */
  #sent: SentStatement[] = [];
  #exit?: number;
  #atEnd = false;

  constructor(spawner: Spawner, { cwd, env }: Launch, options: OneShotOptions = {}) {
    const { decoder, emptyStdin = false, resetsExitCode = false } = options;
    this.directory = cwd;
    this.#resetsExitCode = resetsExitCode;
    const markers = new MarkerReader(decoder);
    // The output is read to its end, because a background server would block on a full pipe and die on a closed
    // one.
    this.#child = spawner.bashOnPipes(
      [...BASH_FLAGS, "+m", "/dev/stdin"],
      { cwd, env: withoutUserSettings(env) },
      {
        onData: (bytes) => this.#receive(markers.read(bytes)),
        onEnd: () => {
          this.#atEnd = true;
          this.#receive([markers.rest()]);
        },
      },
    );
    this.tree = { pid: this.#child.pid, tag: newTag(), since: performance.now() };
    this.#prelude = scriptPrelude(this.tree.tag, emptyStdin ? "pipe" : "null");
    this.#child.exited.then((code) => {
      this.#exit = code;
      this.#child.closeInput();
      this.#notifier.notify();
    });
  }

  /** A shell that has exited still counts as alive until the replies to its queued statements have been returned. */
  get alive(): boolean {
    return this.#exit === undefined || this.#sent.length > 0;
  }

  #receive(pieces: (string | Marker)[]): void {
    for (const piece of pieces) {
      const running = this.#sent.find(({ ending, mayLag }) => !ending || mayLag);
      if (!running) break;
      if (typeof piece === "string") (running.recording ?? running.before).add(piece);
      else if (piece.token !== running.token) continue;
      else if (piece.kind === "start") running.recording = new OutputBuffer(running.options);
      else running.ending = parseEndMarker(piece);
    }
    this.#notifier.notify();
  }

  reader(): Promise<"shell"> {
    return Promise.resolve("shell");
  }

  variables(lister?: string): Promise<[string, string][]> {
    return variablesOf(this, "script", lister);
  }

  sendKeys(): Promise<Reply> {
    return Promise.reject(new InputError(NO_KEYBOARD));
  }

  #send(statements: Pick<SentStatement, "code" | "options" | "mayLag">[]): void {
    let text = this.#prelude;
    for (const { code, options, mayLag } of statements) {
      const token = newToken();
      this.#sent.push({ code, token, before: new OutputBuffer(), options, mayLag });
      text += wrapStatement(code, { dialect: "script", token, status: this.#status });
    }
    this.#prelude = "";
    this.#child.write(encoder.encode(text));
  }

  /**
   * Sends statements that are sure to run next, so that bash need not wait for lp between them. It may take only the
   * first few, or none. The caller must still call `run` for each, in the same order.
   */
  queue(codes: Iterable<string>): void {
    // Without `resetsExitCode`, each statement must be sent with the exit code of the previous one, so none can be
    // queued.
    if (!this.#resetsExitCode || this.#sent.length || !this.#child.discardInput) return;
    const statements = [];
    for (const code of codes) {
      if (statements.length === MAX_QUEUED || !this.#substitutions.isDirect(code)) break;
      statements.push({ code, options: {}, mayLag: false });
    }
    if (statements.length) this.#send(statements);
  }

  async run(code: string, options: WaitOptions = {}): Promise<Reply> {
    const { timeout = Infinity, hidden } = options;
    const mayLag = this.#substitutions.mayDelay(code) && !hidden;
    if (!this.#sent.length) this.#send([{ code, options, mayLag }]);
    const [running] = this.#sent;
    if (running.code !== code) throw new Error("A statement has come between those that were queued");
    const { token } = running;

    const isOver = (): boolean => !!running.ending || !!running.recording?.overflowed;
    const inTime = await this.#notifier.until(() => isOver() || this.#exit !== undefined, timeout * 1000);
    if (inTime && !isOver()) await this.#notifier.until(() => isOver() || this.#atEnd, LAST_OUTPUT);
    if (inTime && mayLag) {
      await this.#notifier.until(() => this.#atEnd, SUBSTITUTION_LIMIT, SUBSTITUTION_QUIET);
    }
    if (running.ending) this.#sent.shift();
    else this.#sent = [];

    const echo = scriptEnd(token);
    const recorded = running.recording?.text;
    const output = (recorded?.endsWith(echo) ? recorded.slice(0, -echo.length) : recorded) ??
      syntaxErrorIn(running.before.text);
    if (!inTime || running.recording?.overflowed) {
      await this.stop();
      return { output, exit: null, end: inTime ? "limit" : "timeout" };
    }
    if (!running.ending) return { output, exit: this.#exit!, end: "closed" };
    this.directory = running.ending.directory;
    if (!hidden && !this.#resetsExitCode) this.#status = running.ending;
    return { output, exit: running.ending.exit, end: "done" };
  }

  async interrupt(): Promise<void> {
    const [running, next] = this.#sent;
    if (!running) return;
    if (next) return await this.stop();
    sendSignal(-this.tree.pid, "SIGINT");
    if (!await this.#notifier.until(() => !!running.ending || this.#exit !== undefined, INTERRUPT)) {
      await this.stop();
    }
  }

  /** Ends the shell and everything that it has started. */
  async stop(): Promise<void> {
    this.#sent = [];
    // A shell that traps SIGHUP would otherwise go on with the queued statements.
    if (this.#resetsExitCode) this.#child.discardInput?.();
    if (this.#exit === undefined) await platform.hangUp(this.tree, this.#child.exited);
    await platform.endTrees([this.tree]);
  }

  /** Stops reading the output of background children that are still running. */
  async stopReading(): Promise<void> {
    await this.#child.closeOutput();
  }

  /** Lets the shell end by itself, EXIT trap included. Its background children stay. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#sent.length) return await this.stop();
    this.#child.closeInput();
    if (!await this.#notifier.until(() => this.#exit !== undefined, EXIT_TRAP)) await this.stop();
  }
}
