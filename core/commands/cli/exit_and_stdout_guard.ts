/**
 * Guards lp's exit code and stdout against plugins, and ends the process. The exit code is never 0 after a failed write
 * to stdout or an uncaught error.
 */
import { messageOf, type Problem } from "../../base/problem.ts";
import { writeAll } from "../../base/write_all.ts";
import { after } from "../../base/timers.ts";

/** The exit code that a shell reports for a program that wrote to a closed pipe. */
const BROKEN_PIPE = 141;

export class ExitGuard {
  /** Uncaught errors that are not in a report yet. */
  readonly #uncaught: Problem[] = [];
  /** The exit code to use instead of 0. */
  #failureCode = 0;
  readonly #exit = Deno.exit;

  /** A project's plugins run in lp's own process. This keeps them from ending it, or from printing on its stdout. */
  constructor() {
    // If the process ends in any other way than through `exit`, it has not succeeded.
    Deno.exitCode = 1;
    Deno.exit = globalThis.close = (code = 0) => {
      throw new Error(`it called exit(${code})`);
    };
    // What plugins print must not end up inside the JSON report.
    console.log = console.info = console.debug = console.error;
    addEventListener("unhandledrejection", (event) => this.#onUncaught(event, event.reason));
    addEventListener("error", (event) => this.#onUncaught(event, event.error));
  }

  #onUncaught(event: Event, cause: unknown): void {
    event.preventDefault();
    this.#failureCode = 1;
    const message = `Uncaught outside any block: ${messageOf(cause)}`;
    this.#uncaught.push({ page: "", line: 0, message });
    writeAll(Deno.stderr, `error: ${message}\n`);
  }

  /**
   * Returns the uncaught errors so far, and forgets them. It first waits for one turn of the event loop, since only
   * then are unhandled rejections reported.
   */
  async takeUncaughtErrors(): Promise<Problem[]> {
    await new Promise<void>((resolve) => after(0, resolve));
    return this.#uncaught.splice(0);
  }

  /** Prints the output that the user asked for on stdout. */
  readonly print = (text: string): void => {
    const error = writeAll(Deno.stdout, text);
    if (!error || this.#failureCode) return;
    const isBrokenPipe = error instanceof Deno.errors.BrokenPipe;
    this.#failureCode = isBrokenPipe ? BROKEN_PIPE : 1;
    if (!isBrokenPipe) writeAll(Deno.stderr, `error: Cannot write to stdout: ${messageOf(error)}\n`);
  };

  exit(code: number): never {
    return this.#exit(code || this.#failureCode);
  }
}
