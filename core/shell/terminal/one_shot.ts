import { InputError } from "../../base/problem.ts";
import { Changes } from "./changes.ts";
import { endFamilies, type Family, hangUp, newTag, signal } from "./family.ts";
import { frame, scriptEnd, scriptPrelude, type Status, variablesOf } from "./frames.ts";
import { BASH_FLAGS, type Launch, withoutUserSettings } from "./launch.ts";
import { type Decoder, type Ending, endingOf, type Marker, MarkerReader, newToken } from "./markers.ts";
import { Recording, syntaxErrorIn } from "./recording.ts";
import { RELAY_LIMIT, RELAY_QUIET, Relays } from "./relays.ts";
import { NO_KEYBOARD, type Reply, type Shell, type WaitOptions } from "./shell.ts";
import type { Piped, System } from "./system.ts";

interface Running {
  token: string;
  /** What came before the start marker. */
  before: Recording;
  recording?: Recording;
  options: WaitOptions;
  ending?: Ending;
  /** Whether what comes just after its end is its output too. */
  isRelayed: boolean;
}

/** How long a dead shell's output may take to arrive, when a background child keeps the pipe from ending. */
const LAST_OUTPUT = 50;
/** How long an EXIT trap may run. */
const EXIT_TRAP = 10_000;

/** How long a statement may take to heed Ctrl-C. */
const INTERRUPT = 1000;

const encoder = new TextEncoder();

/** A bash with no terminal and an empty stdin. It reads statements from a pipe, as a script. */
export class OneShotShell implements Shell {
  readonly family: Family;
  directory: string;
  readonly #child: Piped;
  readonly #changes = new Changes();
  readonly #relays = new Relays();
  #prelude: string;
  #status: Status = { exit: 0, pipe: [] };
  #running?: Running;
  #exit?: number;
  #atEnd = false;

  constructor(system: System, { cwd, env }: Launch, decoder?: Decoder) {
    this.directory = cwd;
    const markers = new MarkerReader(decoder);
    // Read to the very end, since a server left in the background would block or die on a full or closed pipe.
    this.#child = system.piped(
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
    this.family = { pid: this.#child.pid, tag: newTag(), since: performance.now() };
    this.#prelude = scriptPrelude(this.family.tag);
    this.#child.exited.then((code) => {
      this.#exit = code;
      this.#child.closeInput();
      this.#changes.notify();
    });
  }

  get alive(): boolean {
    return this.#exit === undefined;
  }

  #hear(pieces: (string | Marker)[]): void {
    const running = this.#running;
    for (const piece of pieces) {
      if (!running || (running.ending && !running.isRelayed)) break;
      if (typeof piece === "string") (running.recording ?? running.before).add(piece);
      else if (piece.token !== running.token) continue;
      else if (piece.kind === "start") running.recording = new Recording(running.options);
      else running.ending = endingOf(piece);
    }
    this.#changes.notify();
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

  async run(code: string, options: WaitOptions = {}): Promise<Reply> {
    const { timeout = Infinity, hidden } = options;
    const token = newToken();
    const isRelayed = this.#relays.mayDelay(code) && !hidden;
    const running: Running = this.#running = { token, before: new Recording(), options, isRelayed };
    const typed = this.#prelude +
      frame(code, { dialect: "script", token, status: this.#status });
    this.#prelude = "";
    this.#child.write(encoder.encode(typed));

    const isOver = (): boolean => !!running.ending || !!running.recording?.overflowed;
    const inTime = await this.#changes.until(() => isOver() || !this.alive, timeout * 1000);
    if (inTime && !isOver()) await this.#changes.until(() => isOver() || this.#atEnd, LAST_OUTPUT);
    if (inTime && isRelayed) await this.#changes.until(() => this.#atEnd, RELAY_LIMIT, RELAY_QUIET);
    this.#running = undefined;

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
    if (!hidden) this.#status = running.ending;
    return { output, exit: running.ending.exit, end: "done" };
  }

  async interrupt(): Promise<void> {
    const running = this.#running;
    if (!running) return;
    signal(-this.family.pid, "SIGINT");
    if (!await this.#changes.until(() => !!running.ending || !this.alive, INTERRUPT)) await this.stop();
  }

  /** Ends the shell and everything that it has started. */
  async stop(): Promise<void> {
    if (this.alive) await hangUp(this.family.pid, this.#child.exited);
    await endFamilies([this.family]);
  }

  /** Stops reading from children that are left. */
  async stopReading(): Promise<void> {
    await this.#child.closeOutput();
  }

  /** Lets the shell end by itself, EXIT trap included. Its background children stay. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#child.closeInput();
    if (!await this.#changes.until(() => !this.alive, EXIT_TRAP)) await this.stop();
  }
}
