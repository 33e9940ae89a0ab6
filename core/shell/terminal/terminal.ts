import type { Size } from "../output/terminal_size.ts";
import type { Launch } from "../platform/common/launch.ts";

/** A terminal with a bash in it: a pseudo-terminal of lp's own, or a tmux pane. */
export interface Terminal {
  /** The process id of its first shell. */
  readonly pid: number;
  /** For a terminal that ends with the run: the number that marks its processes. */
  readonly tag?: number;
  /** Whether an earlier run left it behind. */
  readonly reused: boolean;
  /** Whether it answers the queries of programs by itself. Default: false. */
  readonly answersQueries?: boolean;
  /** Types bytes, in order. */
  write(bytes: Uint8Array<ArrayBuffer>): void;
  /** Settles once typed bytes have reached the terminal, and `onData` has got the output that it holds now. */
  flush(): Promise<void>;
  /** Ends the shell and all its children. */
  kill(): Promise<void>;
  /** For a terminal that outlives the run: lets go of it. */
  detach?(): Promise<void>;
}

export interface TerminalOptions extends Launch {
  size: Size;
  onData(bytes: Uint8Array): void;
  /** Called once, after the last data, when the shell is gone. */
  onExit(code: number | null): void;
}

export type OpenTerminal = (options: TerminalOptions) => Terminal | Promise<Terminal>;
