/** Runs an outside program for a block, and leaves none of its processes or files behind. */
import {
  BlockFailure,
  type Context,
  findProgram,
  ScratchFolder,
  withTimeout,
} from "../../core/contract/mod.ts";
import { Subprocess } from "../../core/contract/process.ts";

/** The exit code and the output of a program that has ended. */
export interface ProgramResult {
  code: number;
  stdout: string;
  stderr: string;
}

/**
 * Runs programs that share one time limit, the block's `timeout`. A mode that uses it must export `handles_timeout`.
 */
export class ProgramRunner {
  readonly #seconds: number;
  readonly #started = performance.now();

  /** @param seconds The time limit if the block sets none. Default: no limit. */
  constructor(readonly kw: Context, seconds = 0) {
    this.#seconds = kw.timeout as number | undefined ?? seconds;
  }

  /**
   * The path of a program on the block's `PATH`.
   *
   * @param install What to install if it is missing. The message puts this behind the word "Install".
   * @throws {BlockFailure} When there is none.
   */
  find(name: string, install: string): string {
    const path = findProgram(name, this.kw.lp.env);
    if (!path) throw new BlockFailure(`Cannot start "${name}": it is not on PATH. Install ${install}`);
    return path;
  }

  /**
   * @param more Environment variables to add to the block's.
   * @throws {BlockFailure} When the time is up. The program and its children have ended by then.
   */
  async run(command: string[], cwd: string, more: Record<string, string> = {}): Promise<ProgramResult> {
    const { env, signal } = this.kw.lp;
    signal.throwIfAborted();
    using scratch = new ScratchFolder();
    // A Subprocess merges stdout and stderr. They go to separate files here, so that no warning ends up in the data.
    const redirected = ["/bin/sh", "-c", 'exec "$@" </dev/null >"$0/out" 2>"$0/err"', scratch.path];
    await using child = new Subprocess([...redirected, ...command], {
      cwd,
      env: { ...env, ...more },
      onText() {},
    });
    const spent = (performance.now() - this.#started) / 1000;
    const code = await withTimeout(child.exited, this.#seconds, signal, spent);
    const read = (name: string): string => Deno.readTextFileSync(`${scratch.path}/${name}`);
    return { code, stdout: read("out"), stderr: read("err") };
  }
}

/** The last lines of a failed program's stderr, or its exit code if it wrote nothing there. */
export function failureReason({ code, stderr }: ProgramResult): string {
  return stderr.trim().split("\n").slice(-3).join("\n") || `it ended with exit code ${code}`;
}
