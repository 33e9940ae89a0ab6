import { InputError } from "../../base/problem.ts";
import { Notifier } from "../../base/notifier.ts";
import { newTag, type ProcessTree, sendSignal } from "../platform/common/process_tree.ts";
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
} from "../statements/process_substitution.ts";
import { NO_KEYBOARD, type Reply, type Shell, type WaitOptions } from "../statements/shell.ts";
import type { PipedProcess, Spawner } from "../platform/common/spawner.ts";

/** How a shell differs from the usual one. */
export interface OneShotOptions {
  /** Default: UTF-8. */
  decoder?: Decoder;
  /** As under cram, stdin is an empty pipe, and a statement does not see the exit code of the one before it. Default: false. */
  isLikeCram?: boolean;
}

interface SentStatement {
  code: string;
  token: string;
  /** What came before the start marker. */
  before: OutputBuffer;
  recording?: OutputBuffer;
  options: WaitOptions;
  ending?: StatementEnd;
  /** Whether what comes just after its end is its output too. */
  mayLag: boolean;
}

/** How long a dead shell's output may take to arrive, when a background child keeps the pipe from ending. */
const LAST_OUTPUT = 50;
/** How long an EXIT trap may run. */
const EXIT_TRAP = 10_000;

/** How long a statement may take to heed Ctrl-C. */
const INTERRUPT = 1000;

/** The most statements that are sent ahead at a time. */
const AHEAD = 100;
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
  readonly #isLikeCram: boolean;
  #status = SUCCESS;
  /** The statements that have been typed, and not yet replied to. */
  #typed: SentStatement[] = [];
  #exit?: number;
  #atEnd = false;

  constructor(spawner: Spawner, { cwd, env }: Launch, { decoder, isLikeCram = false }: OneShotOptions = {}) {
    this.directory = cwd;
    this.#isLikeCram = isLikeCram;
    const markers = new MarkerReader(decoder);
    // Read to the very end, since a server left in the background would block or die on a full or closed pipe.
    this.#child = spawner.bashOnPipes(
      [...BASH_FLAGS, "+m", "/dev/stdin"],
      { cwd, env: withoutUserSettings(env) },
      {
        onData: (bytes) => this.#hear(markers.read(bytes)),
        onEnd: () => {
          this.#atEnd = true;
          this.#hear([markers.rest()]);
        },
      },
    );
    this.tree = { pid: this.#child.pid, tag: newTag(), since: performance.now() };
    this.#prelude = scriptPrelude(this.tree.tag, isLikeCram ? "pipe" : "null");
    this.#child.exited.then((code) => {
      this.#exit = code;
      this.#child.closeInput();
      this.#notifier.notify();
    });
  }

  /** One that has run ahead to its end lives on until that has been told. */
  get alive(): boolean {
    return this.#exit === undefined || this.#typed.length > 0;
  }

  #hear(pieces: (string | Marker)[]): void {
    for (const piece of pieces) {
      const running = this.#typed.find(({ ending, mayLag }) => !ending || mayLag);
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

  #type(statements: Pick<SentStatement, "code" | "options" | "mayLag">[]): void {
    let text = this.#prelude;
    for (const { code, options, mayLag } of statements) {
      const token = newToken();
      this.#typed.push({ code, token, before: new OutputBuffer(), options, mayLag });
      text += wrapStatement(code, { dialect: "script", token, status: this.#status });
    }
    this.#prelude = "";
    this.#child.write(encoder.encode(text));
  }

  sendAhead(codes: Iterable<string>): void {
    // Any other shell must be told each exit code before it can go on.
    if (!this.#isLikeCram || this.#typed.length || !this.#child.discardInput) return;
    const statements = [];
    for (const code of codes) {
      if (statements.length === AHEAD || !this.#substitutions.isDirect(code)) break;
      statements.push({ code, options: {}, mayLag: false });
    }
    if (statements.length) this.#type(statements);
  }

  async run(code: string, options: WaitOptions = {}): Promise<Reply> {
    const { timeout = Infinity, hidden } = options;
    const mayLag = this.#substitutions.mayDelay(code) && !hidden;
    if (!this.#typed.length) this.#type([{ code, options, mayLag }]);
    const [running] = this.#typed;
    if (running.code !== code) throw new Error("A statement has come between those that were sent ahead");
    const { token } = running;

    const isOver = (): boolean => !!running.ending || !!running.recording?.overflowed;
    const inTime = await this.#notifier.until(() => isOver() || this.#exit !== undefined, timeout * 1000);
    if (inTime && !isOver()) await this.#notifier.until(() => isOver() || this.#atEnd, LAST_OUTPUT);
    if (inTime && mayLag) {
      await this.#notifier.until(() => this.#atEnd, SUBSTITUTION_LIMIT, SUBSTITUTION_QUIET);
    }
    if (running.ending) this.#typed.shift();
    else this.#typed = [];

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
    if (!hidden && !this.#isLikeCram) this.#status = running.ending;
    return { output, exit: running.ending.exit, end: "done" };
  }

  async interrupt(): Promise<void> {
    const [running, next] = this.#typed;
    if (!running) return;
    if (next) return await this.stop();
    sendSignal(-this.tree.pid, "SIGINT");
    if (!await this.#notifier.until(() => !!running.ending || this.#exit !== undefined, INTERRUPT)) {
      await this.stop();
    }
  }

  /** Ends the shell and everything that it has started. */
  async stop(): Promise<void> {
    this.#typed = [];
    // A shell that traps the hang-up would go on with what was sent ahead.
    if (this.#isLikeCram) this.#child.discardInput?.();
    if (this.#exit === undefined) await platform.hangUp(this.tree, this.#child.exited);
    await platform.endTrees([this.tree]);
  }

  /** Stops reading from children that are left. */
  async stopReading(): Promise<void> {
    await this.#child.closeOutput();
  }

  /** Lets the shell end by itself, EXIT trap included. Its background children stay. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#typed.length) return await this.stop();
    this.#child.closeInput();
    if (!await this.#notifier.until(() => this.#exit !== undefined, EXIT_TRAP)) await this.stop();
  }
}
