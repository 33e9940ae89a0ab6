/**
 * The text that lp types around a statement, so that the shell itself says where its output starts and ends.
 *
 * The plumbing defines no function, alias or plain variable, and hides from `set -x`, `set -e` and traps. It
 * passes `$_` on as its last argument, and sets `$?` back before the next statement. A marker's token is an
 * argument of `printf`, so printing the plumbing, however it is unescaped, gives no marker.
 */
import { shellQuote } from "../text/markup.ts";
import { tagged } from "./family.ts";
import { MARKER_CODE, newToken } from "./markers.ts";
import type { Shell } from "./shell.ts";

/**
 * - `script`: bash reading from a pipe.
 * - `bash`: bash 5.1 or later on a terminal, where a far slot of `PROMPT_COMMAND` reports each prompt.
 * - `old-bash`: bash 4.0 to 5.0, which runs only the first slot. That one calls the far slot.
 * - `sh`: any other shell on a terminal, where the prompt itself is the marker.
 */
export type Dialect = "script" | "bash" | "old-bash" | "sh";

export const isTerminalBash = (dialect: Dialect): boolean => dialect === "bash" || dialect === "old-bash";

/** The dialect of a shell on a terminal. `version` is its `BASH_VERSION`. */
export function dialectOf(version = ""): Dialect {
  return /^([0-3]\.|$)/.test(version) ? "sh" : /^(4\.|5\.0)/.test(version) ? "old-bash" : "bash";
}

/** What the shell last reported, to be set again before the next statement. */
export interface Status {
  exit: number;
  pipe: number[];
}

/** A one-shot shell keeps its output open here, so markers get through after `exec >file`. */
const SCRIPT_CHANNEL = 217;

const HOOK_SLOT = "PROMPT_COMMAND[7331]";
const PLAIN_INPUT = "set +H +o history +o emacs +o vi";

const quietly = (commands: string): string => `{ ${commands}; } >/dev/null 2>&1`;

const channelOf = (dialect: Dialect): string => dialect === "script" ? `>&${SCRIPT_CHANNEL}` : ">/dev/tty";

/** @param fields Shell text for the inside of double quotes. */
function marker(dialect: Dialect, token: string, kind: string, fields = ""): string {
  return `\\command printf '\\33]${MARKER_CODE};%s\\7%.0s' "${token};${kind};${fields}" "\${_-}" ${
    channelOf(dialect)
  }`;
}

/** In another shell, the prompt is an end marker. Its length tells whether a statement has changed it. */
const SH_PROMPT_FIELDS = ";end;$?;;;hook:;$PWD";
const SH_PROMPT_LENGTH = `\x1b]${MARKER_CODE};${newToken()}${SH_PROMPT_FIELDS}\x07`.length;

/** Goes ahead of a page's own `PROMPT_COMMAND`. The word in its comment shows that it is still there. */
const HOOK_CALL = `#hook\n${quietly(`\\eval "\${${HOOK_SLOT}-}"`)}\n`;

/** Says whether the statement has removed the prompt's marker, or switched line editing or history on. */
const HEALTH: Record<Dialect, string> = {
  script: "",
  bash: `\${${HOOK_SLOT}+hook}:$SHELLOPTS`,
  "old-bash": `\${${HOOK_SLOT}+\${PROMPT_COMMAND:1:4}}:$SHELLOPTS`,
  sh: "${#PS1}:${SHELLOPTS-}",
};

const HAS_JOBS: Record<Dialect, string> = {
  script: "",
  bash: "${!:+j}",
  // Under `set -u`, bash 4 takes even this use of `$!` for an error.
  "old-bash": "$(\\command set +u; \\command echo ${!:+j})",
  sh: "${!:+j}",
};

function endMarker(dialect: Dialect, token: string): string {
  const pipe = dialect === "sh" ? "" : "${PIPESTATUS[*]/%/,}";
  return marker(dialect, token, "end", `$?;${pipe};${HAS_JOBS[dialect]};${HEALTH[dialect]};\${PWD-}`);
}

/** Clears typed text that no program has read, says so, and then says that the shell takes input again. */
function drain(dialect: Dialect, token: string): string {
  const unread = marker(dialect, token, "unread");
  // Only bash's `read` can give up. For other shells, the terminal is set to tell of an end when nothing is left.
  const leftOver = 'was=$(stty -g); stty -icanon min 0 time 0 && { tr -c x x; stty "$was"; }';
  const clear = isTerminalBash(dialect)
    ? `while \\command read -t 0 && \\command read -r -t 0.05 _; do ${unread}; done`
    : `case $(${leftOver}) in x*) ${unread};; esac`;
  return `${clear}; ${marker(dialect, token, "ready")}`;
}

/** Has `commands` run before each of bash's prompts. */
const setHook = (commands: string): string => `${HOOK_SLOT}=${shellQuote(quietly(commands))}`;

function restore({ exit, pipe }: Status, code: string): string {
  // Each code costs a process, so a pipeline's are set only for a statement that may look at them.
  const codes = pipe.length > 1 && code.includes("PIPESTATUS") ? pipe : exit ? [exit] : [];
  const harmless = exit ? ' && \\command : "${_-}"' : "";
  return codes.length ? `; ${codes.map((code) => `(\\exit ${code})`).join("|")}${harmless}` : "";
}

/** With no marker, lp would wait for good. */
const GIVE_UP = `{ \\echo "lp needs descriptor ${SCRIPT_CHANNEL} and printf"; \\exit 1; }`;

/** The line after a one-shot statement. Under `set -v`, bash prints it. */
export const scriptEnd = (token: string): string => `${quietly(endMarker("script", token))} || ${GIVE_UP}\n`;

export interface FrameOptions {
  dialect: Dialect;
  /** Marks this statement alone. */
  token: string;
  status: Status;
  /** Whether text may be typed to it while it runs. Default: false. */
  takesInput?: boolean;
  /** For a terminal that people can watch: shown in place of the echoed plumbing. */
  display?: { text: string; cols: number };
}

/** Everything to type for one statement. */
export function frame(code: string, { dialect, token, status, takesInput, display }: FrameOptions): string {
  // An error such as ${unset?} drops the rest of its line. On a terminal, the prompt's marker ends the statement then.
  const end = dialect === "script"
    ? `\n${scriptEnd(token)}`
    : `; ${quietly(endMarker(dialect, token) + (takesInput ? `;\n${drain(dialect, token)}` : ""))}\n`;
  const build = (redraw: string): string =>
    `${quietly(redraw + marker(dialect, token, "start") + restore(status, code))}; {\n${code}\n}${end}`;
  if (!display) return build("");
  const shown = shellQuote(display.text && `$ ${display.text}\n`);
  const redraw = (rows: string): string =>
    `\\command printf '\\33[%dA\\r\\33[J%s%.0s' ${rows} ${shown} "\${_-}" >/dev/tty;\n`;
  const rows = build(redraw("00")).trimEnd().split("\n")
    .reduce((sum, line) => sum + Math.max(1, Math.ceil(line.length / display.cols)), 0);
  return build(redraw(String(rows).padStart(2)));
}

/** Asks a shell for its environment, past any redirection that the page has set up. */
export async function variablesOf(shell: Shell, dialect: Dialect): Promise<[string, string][]> {
  // In subshells, which leave `$_` alone.
  const query = `${quietly(`(\\command -p env -0 ${channelOf(dialect)}) || (:)`)}`;
  const { output } = await shell.run(query, { hidden: true, timeout: 10 });
  return Array.from(output.replaceAll("\r\n", "\n").matchAll(/([^=\0]+)=([^\0]*)\0/g), (m) => [m[1], m[2]]);
}

/** The first line for a one-shot shell. What bash says before it, about having no terminal, is dropped. */
export function scriptPrelude(tag: number): string {
  return `exec </dev/null 2>&1 ${SCRIPT_CHANNEL}>&1; unset HISTFILE; BASH_ARGV0=bash; ${
    tagged(tag, ": bash")
  }\n`;
}

/** Whether an end marker's report says that the shell is still as {@link adoption} left it. */
export function isHealthy(report: string): boolean {
  return ["hook", String(SH_PROMPT_LENGTH)].includes(report.split(":")[0]) &&
    !/:(emacs|vi|hist\w+)(:|$)/.test(report);
}

/**
 * Takes over a shell at its prompt, whatever its state, and has it report its bash version, if any. It also
 * repairs what a statement has broken.
 *
 * @param first Commands for the first time only.
 */
export function adoption(token: string, shellToken: string, cols: number, first: string[]): string {
  const prompt = `PS1=$(\\command printf '\\33]${MARKER_CODE};%s${SH_PROMPT_FIELDS}\\7' ${shellToken})`;
  const hook = (dialect: Dialect): string => setHook(endMarker(dialect, shellToken));
  const callHook = [
    "PROMPT_COMMAND=${PROMPT_COMMAND-}",
    `\\command printf -v PROMPT_COMMAND[0] %s ${shellQuote(HOOK_CALL)} "\${PROMPT_COMMAND//${
      shellQuote(HOOK_CALL)
    }}"`,
  ].join("; ");
  const lines = [
    [`case \${BASH_VERSION-} in ?*) \\command ${PLAIN_INPUT};; esac`, ...first].join("; "),
    `case \${BASH_VERSION-0.} in [0-3].*) ${prompt};;`,
    `4.*|5.0*) \\eval ${shellQuote(`${hook("old-bash")}\n${callHook}`)};;`,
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
    ...tag === undefined ? [] : [tagged(tag, ":")],
  ];
}

/** This must be typed as it is: under `eval`, it crashes bash. */
export const LINE_EDITING = "\\command set -o emacs -o history";

/**
 * Gives bash a visible prompt and a history of the statements, ahead of {@link LINE_EDITING}.
 *
 * @param forGood Whether a person takes over, whose typing ahead must not be cleared.
 */
export function handOver(shellToken: string, history: readonly string[], forGood: boolean): string {
  return [
    "\\command history -c",
    ...history.map((line) => `\\command history -s -- ${shellQuote(line)}`),
    ...forGood ? [] : [setHook(`${endMarker("bash", shellToken)}; ${drain("bash", shellToken)}`)],
    ...setPrompts("$ ", "> ").map(quietly),
  ].join("\n");
}
