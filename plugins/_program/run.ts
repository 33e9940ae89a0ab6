/** Runs an outside program for a block, and leaves none of its processes or files behind. */
import {
  BlockFailure,
  type Context,
  findProgram,
  ScratchFolder,
  withTimeout,
} from "../../core/contract/mod.ts";
import { Subprocess } from "../../core/contract/process.ts";

/** What came of a program. */
export interface ProgramResult {
  code: number;
  stdout: string;
  stderr: string;
}

/** Starts programs under one time limit, the block's `timeout`. Its mode exports `handles_timeout`. */
export class ProgramRunner {
  readonly #seconds: number;
  readonly #started = performance.now();

  /** @param seconds The limit of a block that sets none. Default: no limit. */
  constructor(readonly kw: Context, seconds = 0) {
    this.#seconds = kw.timeout as number | undefined ?? seconds;
  }

  /**
   * The path of a program on the block's `PATH`.
   *
   * @param install Completes "Install …".
   * @throws {BlockFailure} When there is none.
   */
  find(name: string, install: string): string {
    const path = findProgram(name, this.kw.lp.env);
    if (!path) throw new BlockFailure(`Cannot start "${name}": it is not on PATH. Install ${install}`);
    return path;
  }

  /**
   * @param more Variables on top of the block's.
   * @throws {BlockFailure} When the time is up. The program and its children have ended by then.
   */
  async run(command: string[], cwd: string, more: Record<string, string> = {}): Promise<ProgramResult> {
    const { env, signal } = this.kw.lp;
    signal.throwIfAborted();
    using scratch = new ScratchFolder();
    // A Subprocess joins stdout and stderr, and a warning must not end up in the data.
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

/** A failed program's last words, else its exit code. */
export function failureReason({ code, stderr }: ProgramResult): string {
  return stderr.trim().split("\n").slice(-3).join("\n") || `it ended with exit code ${code}`;
}
