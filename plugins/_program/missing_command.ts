/** Reports a command that was not found, where the exit code of another command hides that, as in a pipeline. */
import { type Context, failsUnseen, missingCommand, type Params } from "../../core/contract/mod.ts";

const messageAbout = (name: string): string =>
  `The command "${name}" was not found. If that is intended, add exit=any`;

/** For shell code. The arguments are those of {@link missingCommand}. */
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
 * For code in another language, which starts a shell. That gets a warning only where the code cannot have learned of
 * the failure, and else a note.
 */
export async function reportMissingInScript(output: string, lp: Context["lp"], own: Params): Promise<void> {
  const name = await missingCommand(output, lp, own);
  if (name) (failsUnseen(name, lp.source) ? lp.warn : lp.note)(messageAbout(name));
}
