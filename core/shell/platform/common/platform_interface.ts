/** Everything that lp needs from the operating system and that differs between systems. */
import type { ProcessTree } from "./signal_and_end_processes.ts";
import type { Spawner } from "./spawner.ts";

/** The process that leads the foreground job of a terminal. */
export interface Foreground {
  /** Its process id, which is also the id of the job's process group. */
  pid: number;
  /** A string that differs for every process, and changes when the process calls `exec`. */
  identity: string;
  /** Whether it is a `bash` or `sh` that reads its commands from the terminal. */
  isShell: boolean;
  /** Whether it is running or ready to run, and so cannot be waiting for input. */
  busy: boolean;
  /** The processor time that it has used, in milliseconds. */
  cpuTime: number;
}

/**
 * How a foreground job waits for its terminal. In the first three cases it has read everything that was typed.
 *
 * - `blocked`: only input can make it continue.
 * - `watching`: it waits for input, but a timer, a socket or another process could also make it continue.
 * - `unsettled`: it waits for input while another thread or process on the terminal is still running.
 * - `unknown`: the system cannot tell. The caller must judge by the prompt and by silence.
 */
export type InputWait = "blocked" | "watching" | "unsettled" | "unknown";

export interface Platform {
  readonly name: "linux" | "portable";
  /** Whether the tracer in `core/shell/trace` can record the files that programs use. */
  readonly canTrace: boolean;
  isAvailable(): boolean;

  /** Creates the object that starts shells, on pipes or on a terminal. `onNote` gets advice for the user. */
  openSpawner(onNote?: (message: string) => void): Spawner;

  /** Returns shell code that marks the shell and its future descendants with `tag`, and then runs `rest`. */
  withTag(tag: number, rest: string): string;
  /** Returns the tag that a process has inherited, if it has one and the system can tell. */
  tagOf(pid: number): number | undefined;
  /** Ends the root of a tree as a closed terminal window would. `exited` settles when the root has exited. */
  hangUp(tree: ProcessTree, exited: Promise<unknown>): Promise<void>;
  /** Ends every process of these trees. */
  endTrees(trees: readonly ProcessTree[]): Promise<void>;
  /** Ends everything that this lp process has started. Any thread may call it, with the main thread's `FIRST_TAG`. */
  endAllTrees(firstTag: number): Promise<void>;
  /** Returns a function that tells whether shells or interpreters may have left a process running. */
  backgroundCheck(): () => boolean;

  /** Returns the id of every process that lp can see, with the id of its parent. */
  parentsOfProcesses(): Map<number, number>;
  /** Tells whether one of these processes listens on a TCP port. It gives false where the system cannot tell. */
  listensOnPort(pids: readonly number[]): boolean;

  /** Looks up the foreground job on the terminal of a shell. */
  foregroundOf(shellPid: number): Foreground;
  /** Returns a function that tells how that job waits for input, or undefined if it does not. */
  inputCheck(shellPid: number): () => InputWait | undefined;
}
