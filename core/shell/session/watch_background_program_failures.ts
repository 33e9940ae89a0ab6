/** Reports a program that met its `expect`, was left running, and later ended with an error. */
import type { ActiveCommand, InputRecord } from "./state_machine.ts";

type ReportExit = (exit: number) => void;

/** Success, and the exit codes after SIGHUP, SIGINT, SIGKILL, SIGTERM and Ctrl-Z, by which a page stops a program. */
const NO_ERROR = [0, 129, 130, 137, 143, 128 + (Deno.build.os === "darwin" ? 18 : 20)];
/** What bash prints when it starts a background job, and when it finds that one has ended. */
const JOB_STARTED = /^\[(\d+)\] \d+\r?$/m;
const JOB_ENDED = /\[(\d+)\][+-]? +(?:Exit (\d+) |Done|Terminated|Killed|Hangup|Interrupt)/g;

export class LateFailures {
  /** The background jobs that are watched, by job number. */
  readonly #jobs = new Map<string, ReportExit>();
  #lastLine = "";

  /** Watches what a statement has left running: the shell's current command, or else a background job. */
  watch(record: InputRecord, command: ActiveCommand | undefined, report: ReportExit): void {
    const reportError: ReportExit = (exit) => void (NO_ERROR.includes(exit) || report(exit));
    const job = JOB_STARTED.exec(record.output.text)?.[1];
    if (!record.ending && command) command.onEnd = reportError;
    else if (job) this.#jobs.set(job, reportError);
  }

  /** Reads the terminal's output for bash's messages about jobs. */
  addOutput(text: string): void {
    if (!this.#jobs.size) return;
    const lines = this.#lastLine + text;
    this.#lastLine = lines.slice(lines.lastIndexOf("\n") + 1).slice(-100);
    for (const [, job, exit = 0] of lines.matchAll(JOB_ENDED)) {
      this.#jobs.get(job)?.(Number(exit));
      this.#jobs.delete(job);
    }
  }
}

/**
 * Runs `type`, which types a line or keys to the program. An end in response to that input is the input's own result,
 * and is not reported, unless the program ended without reading the input.
 */
export async function whileTyping<T>(
  command: ActiveCommand | undefined,
  record: InputRecord,
  type: () => Promise<T>,
): Promise<T> {
  const report = command?.onEnd;
  if (!command || !report) return await type();
  command.onEnd = undefined;
  try {
    return await type();
  } finally {
    command.onEnd = report;
    if (record.ending && record.unread) report(record.ending.exit);
  }
}
