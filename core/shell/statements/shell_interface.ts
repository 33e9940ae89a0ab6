import { sessionOf } from "../../model/parameters.ts";
import type { Drawing } from "../../model/result.ts";
import type { Params } from "../../model/value.ts";
import type { Condition } from "../output/compile_assert_and_expect_conditions.ts";

/** A program that waits to read the terminal. */
export interface Question {
  /** The statement's output so far. */
  output: string;
  /** Whether only input can make it continue. Otherwise it may also be waiting for a timer or a socket. */
  isBlocked: boolean;
  /** Milliseconds for which it has been waiting, with nothing printed or typed. */
  silence: number;
}

/** How to wait for one statement. */
export interface WaitOptions {
  /** Seconds until the statement is stopped. They count anew from each typed answer. Default: no limit. */
  timeout?: number;
  /** Bytes of output after which the statement is stopped. Default: 64 MiB. */
  maxOutput?: number;
  /**
   * For sessions. A condition ends the wait once the output matches, `"timeout"` records until the time is up,
   * and `"nothing"` does not wait. The program keeps running. Default: wait for the statement to end.
   */
  expect?: Condition | "timeout" | "nothing";
  /** Whether `asserts` checks the output. lp then waits longer for it, even with `expect: "nothing"`. */
  isChecked?: boolean;
  /**
   * For sessions. Called while a program waits to read the terminal, and gives what to type, if anything. Nothing
   * typed can reach the shell. Default: nothing is typed.
   */
  answer?(question: Question): Promise<string | undefined>;
  /**
   * For sessions. Is called if `expect` leaves a program running and that program later ends with an error, which may
   * be during another block. Default: such an end is ignored.
   */
  onLateFailure?(exit: number): void;
  /** Whether the text is meant for a program. If that has ended, the reply is `unread`. Default: the shell runs it. */
  isForProgram?: boolean;
  /** Names of variables to mask in this statement's output, in addition to the block's. Default: none. */
  secrets?: readonly string[];
  /** The bash script that the statement runs, whose variables may hold secrets too. Default: none. */
  script?: string;
  /** Gets the output as it comes. */
  onOutput?(text: string): void;
  /** Whether this is one of lp's own statements, which leaves the page's `$?` unchanged. Default: false. */
  hidden?: boolean;
}

/** The output and exit code of a statement, and how it ended. */
export interface Reply {
  /** The output as the program wrote it, including escape codes. */
  output: string;
  /** Set while a program draws on the screen. `output` is then all that it has drawn, as styled text. */
  drawing?: Drawing;
  /** Is set if the input answered a question: the line of the question, and what the program added to it. */
  answered?: { question: string; echo: string };
  /** Null while the statement is still running. */
  exit: number | null;
  /**
   * - `done`: it ended, or the wait was met.
   * - `unmatched`: it ended without the expected output.
   * - `timeout`, `limit`: it was stopped, for its time or for the amount of its output.
   * - `unread`: it was typed to a program that ended without reading it. The shell is ready for it now.
   * - `closed`: the shell is gone, and `exit` is the shell's.
   */
  end: "done" | "unmatched" | "unread" | "timeout" | "limit" | "closed";
}

/** A running bash: a block's own, or a session's on a terminal. */
export interface Shell extends AsyncDisposable {
  /** Whether it still takes statements. */
  readonly alive: boolean;
  /** Its working directory after the last statement. */
  readonly directory: string;
  /** Tells who would read the next statement: a shell, or a program such as a REPL that has the terminal. */
  reader(): Promise<"shell" | "program">;
  /** Types a statement, and waits as the options say. */
  run(code: string, options?: WaitOptions): Promise<Reply>;
  /** @deprecated No shell has this method any more. Call `run` for each statement. */
  sendAhead?(codes: Iterable<string>): void;
  /**
   * Its exported variables.
   *
   * @param lister Shell code that prints others instead, each as `NAME=VALUE` and a zero byte.
   */
  variables(lister?: string): Promise<[name: string, value: string][]>;
  /** Stops the statement that is running, as Ctrl-C would, and keeps the shell if it can. */
  interrupt?(): Promise<unknown>;
  /** Presses keys, named as tmux names them. Only a session has a keyboard. */
  sendKeys(keys: readonly string[], options?: WaitOptions): Promise<Reply>;
}

export const NO_KEYBOARD = "Cannot send keys without a terminal. Add session=NAME or tty";
export const MAX_OUTPUT = 64 * 1024 * 1024;
const SESSION_TIMEOUT = 5;

/** The limits that these parameters set. `timeout=0` means none. */
export function waitOptionsOf(params: Params): { timeout: number; maxOutput: number } {
  const timeout = params.timeout as number ?? (sessionOf(params) || params.tty ? SESSION_TIMEOUT : 0);
  return { timeout: timeout || Infinity, maxOutput: params.max_output as number ?? MAX_OUTPUT };
}

/** Returns the end of a text, for a message. It never starts inside a word, which could be half of a secret. */
export function endOf(text: string): string {
  return text.length <= 2000 ? text : "…" + text.slice(-2000).replace(/^\S*/, "");
}

/** Says which limit stopped a statement, and how to lift it. */
export function stopMessage(end: "timeout" | "limit", params: Params): string {
  const { timeout, maxOutput } = waitOptionsOf(params);
  if (end === "timeout") return `timed out after ${timeout} s (timeout=${timeout})`;
  const size = maxOutput % 2 ** 20 ? `${maxOutput} bytes` : `${maxOutput / 2 ** 20} MiB`;
  return `stopped at the limit of ${size} of output per block (max_output)`;
}
