/** The one way out of the program. No failed write and no uncaught error leaves by it with 0. */
import { messageOf, type Problem } from "../../base/problem.ts";
import { writeAll } from "../../base/write_all.ts";
import { after } from "../../base/timers.ts";

/** What a shell reports for a program whose reader has gone. */
const BROKEN_PIPE = 141;

export class ExitGuard {
  /** Errors that nothing caught, and that no report has taken yet. */
  readonly #uncaught: Problem[] = [];
  /** The code that takes the place of a 0. */
  #failureCode = 0;
  readonly #exit = Deno.exit;

  /** A project's plugins share lp's process, and must not get to spoil or end the run. */
  constructor() {
    // Should the program end in any other way, it has not succeeded.
    Deno.exitCode = 1;
    Deno.exit = globalThis.close = (code = 0) => {
      throw new Error(`it called exit(${code})`);
    };
    // What they print must not end up inside the JSON report.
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

  /** The uncaught errors so far, for a report. Those of promises are known only after a turn of the event loop. */
  async takeUncaughtErrors(): Promise<Problem[]> {
    await new Promise<void>((resolve) => after(0, resolve));
    return this.#uncaught.splice(0);
  }

  /** Prints what the user has asked for, on stdout. */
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
