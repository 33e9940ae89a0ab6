/** The commands that prepare a shell on a terminal for lp, and those that prepare it for a person. */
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

/** Returns code that makes bash run `commands` before each prompt. */
const setHook = (commands: string): string => `${HOOK_SLOT}=${shellQuote(quietly(commands))}`;

/**
 * In an old bash, this is put before the page's own `PROMPT_COMMAND`. The comment `#hook` shows that it is still
 * there.
 */
const HOOK_CALL = shellQuote(`#hook\n${quietly(`\\eval "\${${HOOK_SLOT}-}"`)}\n`);
const PUT_HOOK_CALL_FIRST = "PROMPT_COMMAND=${PROMPT_COMMAND-}; " +
  `\\command printf -v PROMPT_COMMAND[0] %s ${HOOK_CALL} "\${PROMPT_COMMAND//${HOOK_CALL}}"`;

/**
 * Returns commands that set up a shell at its prompt, in any state, and print its bash version in a `hello`
 * marker. They also repair a shell whose prompt a statement has changed.
 *
 * @param first Commands that run only when the shell is set up for the first time.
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
  // The commands erase their own echo, so that a person who attaches later does not see it.
  return ` ${quietly(`${lines.join("\n")}; \\command printf '\\33[${rows}A\\r\\33[J' >/dev/tty`)}\n`;
}

/** With `command eval`, an assignment to a prompt that the page has made read-only does not abort the line. */
const setPrompts = (...prompts: string[]): string[] =>
  prompts.map((prompt, i) => `\\command eval "PS${i + 1}='${prompt}'"`);

/**
 * Returns the commands that each shell gets once. The prompt prints nothing, but is not empty, because start-up
 * files test for that.
 */
export function firstSetup(tag?: number): string[] {
  return [
    "\\command unset HISTFILE",
    ...setPrompts("\\[\\]", ""),
    ...tag === undefined ? [] : [platform.withTag(tag, ":")],
  ];
}

/** This must be typed directly, because it crashes bash under `eval`. */
export const LINE_EDITING = "\\command set -o emacs -o history";

/**
 * Returns commands that give bash a visible prompt and a history. They run before {@link LINE_EDITING}.
 *
 * @param isForPerson Whether a person will use the shell. What a person types ahead must not be discarded.
 */
export function interactiveSetup(
  shellToken: string,
  history: readonly string[],
  isForPerson: boolean,
): string {
  return [
    "\\command history -c",
    ...history.map((line) => `\\command history -s -- ${shellQuote(line)}`),
    ...isForPerson ? [] : [setHook(`${endMarker("bash", shellToken)}; ${drain("bash", shellToken)}`)],
    ...setPrompts("$ ", "> ").map(quietly),
  ].join("\n");
}
