/**
 * Tracks the state of each shell on a terminal, from what lp types and from the markers that the shells print. It
 * does no I/O and has no timers. The header of `session.ts` draws the states.
 */
import { type Dialect, isHealthy, isTerminalBash } from "../statements/marker_commands.ts";
import { type Marker, parseEndMarker, type StatementEnd } from "../statements/markers.ts";
import { OutputBuffer, syntaxErrorIn } from "../statements/output_buffer.ts";
import type { WaitOptions } from "../statements/shell_interface.ts";
import { unreadInputOf } from "../statements/wrap_statement.ts";

/** A command that a shell has been given, as a statement or as keys. */
export interface ActiveCommand {
  /** The token of the statement's markers. It is empty for a command that lp did not wrap in markers. */
  token: string;
  /** After an end marker with this token, the shell discards unread input. */
  drainToken?: string;
  /** Whether it goes on discarding input until lp types the gate's password. */
  isGated?: boolean;
  /** Is called when the command ends. */
  onEnd?(exit: number): void;
}

export type ShellState =
  | { name: "idle" }
  | { name: "sent" | "running" | "editing"; command: ActiveCommand }
  | { name: "draining"; token: string };

/** A shell on the terminal: the first one, or one nested in it. */
export interface ShellLevel {
  /** The token of the end markers that its prompts print. */
  token: string;
  dialect: Dialect;
  /** The `identity` of its process. It is unknown for a shell that an earlier run left busy. */
  identity?: string;
  state: ShellState;
  /** Whether the last statement changed the prompt or the input mode, so that lp must set the shell up again. */
  isBroken?: boolean;
}

/** What the terminal has printed since lp typed one statement, line or group of keys. */
export interface InputRecord {
  /** The statement's token. Input for a program has none, and its output is recorded from the start. */
  token?: string;
  /** What came before the statement's start marker. */
  before: OutputBuffer;
  output: OutputBuffer;
  /** Is set once the shell has ended the command that was running. */
  ending?: StatementEnd;
  /** Whether the shell found typed text that no program had read. */
  unread?: boolean;
  /** The typed lines that no program read, and that the gate discarded. */
  discarded: string[];
  /** What background jobs wrote after the prompt. */
  late: OutputBuffer;
}

const TAIL_LENGTH = 400;

export class SessionStateMachine {
  /** The outermost shell comes first. */
  readonly levels: ShellLevel[] = [];
  record?: InputRecord;
  /** The tokens of statements that have ended and wait for the password of their gate. */
  readonly gates: string[] = [];
  /** The marker with which a shell answered the last setup commands. */
  hello?: Marker;
  directory = "";
  /** The end of the output since the last input or prompt. */
  tail = "";
  /** Whether a program has switched the cursor keys to their application form. */
  applicationCursor = false;

  /** The innermost shell. */
  get level(): ShellLevel {
    return this.levels.at(-1)!;
  }

  /** The state of the innermost shell. It is undefined until a shell has been set up. */
  get state(): ShellState["name"] | undefined {
    return this.levels.at(-1)?.state.name;
  }

  /** The command that the innermost shell has been given and has not finished. */
  get command(): ActiveCommand | undefined {
    const { state } = this.level;
    return state.name === "sent" || state.name === "running" ? state.command : undefined;
  }

  /** Whether the innermost shell is at its prompt. */
  get isAtPrompt(): boolean {
    return this.state === "idle" || this.state === "editing";
  }

  /** Starts to record the output of something that lp is about to type. */
  startRecord(options?: WaitOptions): InputRecord {
    this.tail = "";
    const [before, output, late] = [undefined, options, options].map((each) => new OutputBuffer(each));
    return this.record = { before, output, late, discarded: [] };
  }

  /** Event: lp types a statement with markers around it. */
  statementSent(token: string, options?: WaitOptions): InputRecord {
    const input = unreadInputOf(options);
    this.level.state = {
      name: "sent",
      command: { token, drainToken: input && token, isGated: input === "gated" },
    };
    return Object.assign(this.startRecord(options), { token });
  }

  /** Event: lp presses keys at the prompt. They may start a command, which ends at the next prompt. */
  keysSent(): void {
    this.level.state = { name: "running", command: { token: "", drainToken: this.level.token } };
  }

  /** Event: the keys have started no program, so the shell's line editor still has the terminal. */
  keysStartedNothing(): void {
    const { command } = this;
    if (command) this.level.state = { name: "editing", command };
  }

  /** Event: the terminal has printed text or a marker. */
  receive(piece: string | Marker): void {
    if (typeof piece === "string") this.#receiveText(piece);
    else if (piece.kind === "hello") this.hello = piece;
    else this.#receiveMarker(piece);
  }

  #receiveText(text: string): void {
    const mode = text.lastIndexOf("\x1b[?1h") - text.lastIndexOf("\x1b[?1l");
    if (mode) this.applicationCursor = mode > 0;
    this.tail = (this.tail + text.slice(-TAIL_LENGTH)).slice(-TAIL_LENGTH);
    const { record } = this;
    if (!record) return;
    if (record.ending) {
      if (this.isAtPrompt) record.late.add(text);
    } else if (record.token && this.state !== "running") record.before.add(text);
    else record.output.add(text);
  }

  #receiveMarker(marker: Marker): void {
    const depth = this.levels.findLastIndex((level) => isMarkerOf(level, marker));
    if (depth < 0) return;
    // An outer shell prints a marker only when the shells inside it have exited.
    this.levels.length = depth + 1;
    const { level, level: { state }, record } = this;
    if (marker.kind === "start" && state.name === "sent") level.state = { ...state, name: "running" };
    else if (marker.kind === "unread" && record) record.unread = true;
    else if (marker.kind === "discarded") record?.discarded.push(marker.fields.join(";"));
    else if (marker.kind === "end" && "command" in state) this.#endCommand(state.command, marker);
    else if (marker.kind === "ready" && state.name === "draining") {
      level.state = { name: "idle" };
      this.tail = "";
    }
  }

  #endCommand(command: ActiveCommand, marker: Marker): void {
    const { level, record } = this;
    const hasStarted = this.state !== "sent";
    // A prompt before the start marker belongs to the previous statement, unless the shell cannot parse this one.
    if (!hasStarted && !syntaxErrorIn(record?.before.text ?? "")) return;
    const ending = parseEndMarker(marker);
    this.directory = ending.directory || this.directory;
    this.tail = "";
    level.isBroken = !hasStarted || !isHealthy(ending.health);
    // Only bash runs commands at its prompt. In other shells, only a statement's own end discards input.
    const canDrain = isTerminalBash(level.dialect) || marker.token === command.token;
    const isDraining = canDrain && marker.token === command.drainToken;
    level.state = isDraining ? { name: "draining", token: marker.token } : { name: "idle" };
    if (isDraining && command.isGated) this.gates.push(marker.token);
    if (record) record.ending ??= ending;
    command.onEnd?.(ending.exit);
  }
}

/** A shell that an earlier run left busy has unknown tokens, so any marker may be its own. */
function isMarkerOf({ token, state, identity }: ShellLevel, marker: Marker): boolean {
  const current = "command" in state ? state.command.token : "token" in state ? state.token : undefined;
  return marker.token === token || marker.token === current || identity === undefined;
}
