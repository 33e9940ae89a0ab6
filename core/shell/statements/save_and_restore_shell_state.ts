/** Saves the state of one bash in a file, and restores it in another bash. */
import { shellQuote } from "../../base/text/escape.ts";
import { quietly } from "./marker_commands.ts";
import type { Shell } from "./shell_interface.ts";

/** The variables that bash or lp maintains in each shell. */
const OWN_VARIABLES = "_ _n BASH* COMP_* DIRSTACK EPOCH* EUID FUNCNAME GROUPS HIST* LINENO PIPESTATUS PPID " +
  "PROMPT_COMMAND PS[0-4] PWD RANDOM SECONDS SHELLOPTS SHLVL SRANDOM UID";

const forEachVariable = (kind: "-e" | "-v", command: string): string =>
  `for _n in $(\\command compgen ${kind}); do case $_n in ${OWN_VARIABLES.replaceAll(" ", "|")}) ;; ` +
  `*) \\command ${command} "$_n";; esac; done`;

/** Prints code that gives a shell this one's folder, variables, functions, aliases and options. */
const PRINT_STATE = [
  "_n=$-",
  "\\command set +eu",
  "\\command printf 'cd -- %q\\n' \"$PWD\"",
  // This comes last in the file, but must be read before the subshell changes anything.
  'set -- "${_n//[^efu]}"',
  `\\command printf '%s\\n' ${shellQuote(forEachVariable("-e", "unset") + "; unset _n")}`,
  "\\command shopt -p",
  "\\command declare -p IFS",
  "IFS=$'\\n'",
  forEachVariable("-v", "declare -p").replace("in _|", "in IFS|_|"),
  "\\command declare -f",
  "\\command alias -p",
  "\\command umask -p",
  "\\command shopt -po pipefail",
  '\\command test -z "$1" || \\command echo "set -$1"',
].join("\n");

/** Writes the state of a shell to a file. Its jobs and traps are not part of that. */
export async function saveState(shell: Shell, file: string): Promise<void> {
  await shell.run(quietly(`(\\eval ${shellQuote(PRINT_STATE)}) >|${shellQuote(file)} || (:)`), {
    hidden: true,
    timeout: 30,
  });
}

/** Gives a new shell the state that {@link saveState} has written. */
export async function restoreState(shell: Shell, file: string): Promise<void> {
  await shell.run(quietly(`\\builtin source ${shellQuote(file)} || (:)`), { hidden: true, timeout: 30 });
}
