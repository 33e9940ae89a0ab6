/** Reports a command that was not found, where the exit code of another command hides that, as in a pipeline. */
import { type Context, failsUnseen, missingCommand, type Params } from "../../core/contract/mod.ts";

const messageAbout = (name: string): string =>
  `The command "${name}" was not found. If that is intended, add exit=any`;

/** Warns of a missing command in shell code. The arguments are those of {@link missingCommand}. */
export async function warnOfMissingCommand(
  output: string,
  lp: Context["lp"],
  own: Params,
  line?: number,
): Promise<void> {
  const name = await missingCommand(output, lp, own, line);
  if (name) lp.warn(messageAbout(name), line);
}

/**
 * Reports a missing command in code of another language that starts a shell. That is a warning if the code cannot have
 * seen the failure, and a note otherwise.
 */
export async function reportMissingInScript(output: string, lp: Context["lp"], own: Params): Promise<void> {
  const name = await missingCommand(output, lp, own);
  if (name) (failsUnseen(name, lp.source) ? lp.warn : lp.note)(messageAbout(name));
}
