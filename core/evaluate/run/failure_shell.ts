/** The shell that `--shell` and `pdb` open for the user. */
import type { Diagnostic } from "../../base/problem.ts";
import { withoutControlCharacters } from "../../base/text/control_characters.ts";
import { indent } from "../../base/text/escape.ts";
import type { Launch } from "../../shell/platform/common/launch.ts";
import { openShell, say } from "../../shell/user/ask.ts";
import type { BlockContext } from "./block_context.ts";

/** Prints a failure. The text may come from a page, so lp keeps its control characters from reaching the terminal. */
export function sayFailure(place: string, { message }: Diagnostic): void {
  const [first, ...rest] = withoutControlCharacters(message).split("\n");
  say([`${place}: failed: ${first}`, ...rest.map((line) => indent(line))].join("\n"));
}

/** Opens the user's shell with a block's folder and variables, on the user's own kind of terminal. */
export function openShellFor(
  { project }: BlockContext,
  { cwd, env }: Launch,
  signal: AbortSignal,
): Promise<void> {
  const { TERM = env.TERM, SHELL = "bash" } = project.env;
  return openShell(SHELL, { cwd, env: { ...env, ...TERM && { TERM } } }, signal);
}
