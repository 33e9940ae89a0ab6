/** The text that lp types to take over a shell on a terminal, and to give it back. */
import { shellQuote } from "../../base/text/escape.ts";
import { platform } from "../platform/mod.ts";
import { MARKER_CODE } from "../statements/markers.ts";
import {
  type Dialect,
  drain,
  endMarker,
  HOOK_SLOT,
  marker,
  quietly,
  SH_PROMPT_FIELDS,
} from "../statements/marker_commands.ts";

const PLAIN_INPUT = "set +H +o history +o emacs +o vi";

/** Has `commands` run before each of bash's prompts. */
const setHook = (commands: string): string => `${HOOK_SLOT}=${shellQuote(quietly(commands))}`;

/** Goes ahead of a page's own `PROMPT_COMMAND` in an old bash. The word in its comment shows that it is still there. */
const HOOK_CALL = shellQuote(`#hook\n${quietly(`\\eval "\${${HOOK_SLOT}-}"`)}\n`);
const PUT_HOOK_CALL_FIRST = "PROMPT_COMMAND=${PROMPT_COMMAND-}; " +
  `\\command printf -v PROMPT_COMMAND[0] %s ${HOOK_CALL} "\${PROMPT_COMMAND//${HOOK_CALL}}"`;

/**
 * Takes over a shell at its prompt, whatever its state, and has it report its bash version, if any. It also
 * repairs what a statement has broken.
 *
 * @param first Commands for the first time only.
 */
export function setupCommands(token: string, shellToken: string, cols: number, first: string[]): string {
  const prompt = `PS1=$(\\command printf '\\33]${MARKER_CODE};%s${SH_PROMPT_FIELDS}\\7' ${shellToken})`;
  const hook = (dialect: Dialect): string => setHook(endMarker(dialect, shellToken));
  const lines = [
    [`case \${BASH_VERSION-} in ?*) \\command ${PLAIN_INPUT};; esac`, ...first].join("; "),
    `case \${BASH_VERSION-0.} in [0-3].*) ${prompt};;`,
    `4.*|5.0*) \\eval ${shellQuote(`${hook("old-bash")}\n${PUT_HOOK_CALL_FIRST}`)};;`,
    `*) \\eval ${shellQuote(hook("bash"))};; esac`,
    marker("sh", token, "hello", "${BASH_VERSION-};${PWD-}"),
  ];
  const rows = lines.join("\n").split("\n").reduce(
    (sum, line) => sum + Math.ceil((line.length + 40) / cols),
    0,
  );
  // The lines wipe out their own echo, for the sake of anyone who attaches later.
  return ` ${quietly(`${lines.join("\n")}; \\command printf '\\33[${rows}A\\r\\33[J' >/dev/tty`)}\n`;
}

/** Under `command eval`, a prompt that a page has made read-only does not drop the rest of the line. */
const setPrompts = (...prompts: string[]): string[] =>
  prompts.map((prompt, i) => `\\command eval "PS${i + 1}='${prompt}'"`);

/** What a shell is told once. Its prompt prints nothing, yet is set, since start-up files test for that. */
export function firstSetup(tag?: number): string[] {
  return [
    "\\command unset HISTFILE",
    ...setPrompts("\\[\\]", ""),
    ...tag === undefined ? [] : [platform.withTag(tag, ":")],
  ];
}

/** This must be typed as it is: under `eval`, it crashes bash. */
export const LINE_EDITING = "\\command set -o emacs -o history";

/**
 * Gives bash a visible prompt and a history of the statements, ahead of {@link LINE_EDITING}.
 *
 * @param forGood Whether a person takes over, whose typing ahead must not be cleared.
 */
export function interactiveSetup(shellToken: string, history: readonly string[], forGood: boolean): string {
  return [
    "\\command history -c",
    ...history.map((line) => `\\command history -s -- ${shellQuote(line)}`),
    ...forGood ? [] : [setHook(`${endMarker("bash", shellToken)}; ${drain("bash", shellToken)}`)],
    ...setPrompts("$ ", "> ").map(quietly),
  ].join("\n");
}
