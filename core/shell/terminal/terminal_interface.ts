import type { Size } from "../output/terminal_size.ts";
import type { Launch } from "../platform/common/launch.ts";

/** A terminal with a bash in it: a pseudo-terminal of lp's own, or a tmux pane. */
export interface Terminal {
  /** The process id of its first shell. */
  readonly pid: number;
  /** The tag for the processes of its shell. See `ProcessTree`. */
  readonly tag?: number;
  /** Whether an earlier run of lp started it. */
  readonly reused: boolean;
  /**
   * Whether the terminal itself replies when a program asks for the cursor's position, the colours or the like, as tmux
   * does. Otherwise lp must type those replies. Default: false.
   */
  readonly answersQueries?: boolean;
  /** Types bytes, in order. */
  write(bytes: Uint8Array<ArrayBuffer>): void;
  /** Settles once the typed bytes have reached the terminal, and all output so far has been passed to `onData`. */
  flush(): Promise<void>;
  /** Ends the shell and all its children. */
  kill(): Promise<void>;
  /** Disconnects from the terminal and leaves it running. Only a terminal that outlives the run has this method. */
  detach?(): Promise<void>;
}

export interface TerminalOptions extends Launch {
  size: Size;
  onData(bytes: Uint8Array): void;
  /** Called once, after the last data, when the shell is gone. */
  onExit(code: number | null): void;
}

export type OpenTerminal = (options: TerminalOptions) => Terminal | Promise<Terminal>;
