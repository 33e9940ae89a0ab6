import { memoizeIfFrozen } from "../../../base/memoize.ts";
import { InputError } from "../../../base/problem.ts";

/** The directory and the environment in which a process starts. */
export interface Launch {
  cwd: string;
  /** The whole environment. */
  env: Record<string, string>;
}

/**
 * bash runs interactively, so that aliases work and error messages are those of a prompt. It has no rc file, line
 * editor or history.
 */
export const BASH_FLAGS = ["--norc", "--noprofile", "--noediting", "+H", "+o", "history", "-i"];

/**
 * Removes the variables that would run the user's start-up code, change the prompt or reach the user's history
 * file. bash before 5.1 truncates that file to 500 lines when it starts, whatever its flags.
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
