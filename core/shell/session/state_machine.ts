import { unreadInputOf } from "../statements/wrap_statement.ts";
import { type Marker, parseEndMarker, type StatementEnd } from "../statements/markers.ts";
import { type Dialect, isHealthy, isTerminalBash } from "../statements/marker_commands.ts";
import { OutputBuffer, syntaxErrorIn } from "../statements/output_buffer.ts";
import type { WaitOptions } from "../statements/shell.ts";

/** A shell on the terminal: the first one, or one nested in it. */
export interface ShellLevel {
  /** Marks its prompts. */
  token: string;
  dialect: Dialect;
  /** See {@link ./foreground.ts}. Unknown for a shell that an earlier run left busy. */
  identity?: string;
  /** The statement that it is running, if any. After an end marker with the token `drainedBy`, input is cleared. */
  open?: { token: string; started: boolean; drainedBy?: string; isGated?: boolean };
  /** The token under which it is clearing unread input, after a statement's end. */
  draining?: string;
  /** Whether the last statement left it in need of repair. */
  isBroken?: boolean;
}

/** What has been heard since something was typed. */
export interface InputRecord {
  /** The statement's token. Text typed to a program has none, and is recorded from the start. */
  token?: string;
  before: OutputBuffer;
  recording: OutputBuffer;
  /** Set once the shell has ended the statement that was open. */
  ending?: StatementEnd;
  /** Whether the shell found typed text that no program had read. */
  unread?: boolean;
  /** What background jobs wrote after the prompt. */
  late: OutputBuffer;
}

/** Follows the shells on one terminal through their markers. It does no I/O. */
export class SessionStateMachine {
  /** Outermost first. */
  readonly levels: ShellLevel[] = [];
  turn?: InputRecord;
  /** The tokens of statements that have ended, and wait for lp's word that nothing more will be typed. */
  readonly gates: string[] = [];
  /** The answer to the last adoption. */
  hello?: Marker;
  directory = "";
  /** The end of the output since something was last typed. */
  tail = "";
  /** Counts pieces of output, so that a waiter can tell when more has come. */
  heard = 0;
  /** Whether a program has switched the cursor keys to their application form. */
  applicationCursor = false;

  /** The innermost shell. */
  get level(): ShellLevel {
    return this.levels.at(-1)!;
  }

  /** Whether the innermost shell waits at its prompt. */
  get idle(): boolean {
    return !this.level.open && !this.level.draining;
  }

  begin(options?: WaitOptions, token?: string): InputRecord {
    const input = unreadInputOf(options);
    if (token) {
      this.level.open = { token, started: false, drainedBy: input && token, isGated: input === "gated" };
    }
    this.tail = "";
    const [before, recording, late] = [undefined, options, options].map((each) => new OutputBuffer(each));
    return this.turn = { token, before, recording, late };
  }

  hear(piece: string | Marker): void {
    this.heard++;
    if (typeof piece === "string") this.#text(piece);
    else if (piece.kind === "hello") this.hello = piece;
    else this.#marker(piece);
  }

  #text(text: string): void {
    const mode = text.lastIndexOf("\x1b[?1h") - text.lastIndexOf("\x1b[?1l");
    if (mode) this.applicationCursor = mode > 0;
    this.tail = (this.tail + text.slice(-400)).slice(-400);
    const { turn } = this;
    if (!turn) return;
    if (turn.ending) {
      if (this.idle) turn.late.add(text);
    } else if (turn.token && !this.level.open?.started) turn.before.add(text);
    else turn.recording.add(text);
  }

  #marker(marker: Marker): void {
    const depth = this.levels.findLastIndex(({ token, open, draining, identity }) =>
      [token, open?.token, draining].includes(marker.token) || identity === undefined
    );
    if (depth < 0) return;
    // An outer shell speaks only when those inside it have gone.
    this.levels.length = depth + 1;
    const { level, turn } = this;
    if (marker.kind === "start" && level.open) level.open.started = true;
    else if (marker.kind === "ready") level.draining = undefined;
    else if (marker.kind === "unread" && turn) turn.unread = true;
    else if (marker.kind === "end" && level.open) this.#end(level, level.open, marker);
  }

  #end(level: ShellLevel, open: NonNullable<ShellLevel["open"]>, marker: Marker): void {
    // A prompt before the statement has started is the last one's, unless the shell has refused to parse this one.
    if (!open.started && !syntaxErrorIn(this.turn?.before.text ?? "")) return;
    const ending = parseEndMarker(marker);
    this.directory = ending.directory || this.directory;
    level.open = undefined;
    level.isBroken = !open.started || !isHealthy(ending.health);
    // Another shell's prompt runs no commands, so there only a statement's own end clears the input.
    const canDrain = isTerminalBash(level.dialect) || marker.token === open.token;
    level.draining = canDrain && marker.token === open.drainedBy ? marker.token : undefined;
    if (level.draining && open.isGated) this.gates.push(level.draining);
    if (this.turn) this.turn.ending ??= ending;
  }
}
