import { memoizeIfFrozen } from "../../../base/memoize.ts";
import { InputError } from "../../../base/problem.ts";

/** Where and with what a shell starts. */
export interface Launch {
  cwd: string;
  /** The whole environment. */
  env: Record<string, string>;
}

/**
 * Interactive, so that aliases work and messages read as they do for someone typing; but with no rc file, line
 * editor or history.
 */
export const BASH_FLAGS = ["--norc", "--noprofile", "--noediting", "+H", "+o", "history", "-i"];

/**
 * The environment without what would run the user's own start-up code, change the prompt or reach their history
 * file. Whatever the flags, bash before 5.1 cuts that file down to 500 lines as it starts.
 */
export const withoutUserSettings: (env: Launch["env"]) => Launch["env"] = memoizeIfFrozen((env) => {
  const { PS0: _0, PS1: _1, PS2: _2, PROMPT_COMMAND: _3, ENV: _4, TMOUT: _5, ...rest } = env;
  // ENV is also a common name for a deployment stage, and only names a start-up file when it is a path.
  return Object.freeze({
    ...rest,
    HISTFILE: "/dev/null",
    ...env.ENV && !env.ENV.includes("/") && { ENV: env.ENV },
  });
});

export function notInstalled(program: string): InputError {
  return new InputError(`Cannot start "${program}": it is not on PATH. Install it with your package manager`);
}

/**
 * Starts a program in a session of its own, so that the terminal's Ctrl-C reaches lp alone.
 *
 * @throws {InputError} When the program is not installed.
 */
export function launch(
  program: string,
  { cwd, env }: Launch,
  options: Deno.CommandOptions,
): Deno.ChildProcess {
  try {
    const child = new Deno.Command(program, { cwd, env, clearEnv: true, detached: true, ...options }).spawn();
    // Deno does not wait for a detached child unless told to.
    child.ref();
    return child;
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound) || /cwd/.test(error.message)) throw error;
    throw notInstalled(program);
  }
}
