/**
 * The shell commands that print markers, for each kind of shell.
 *
 * The plumbing defines no function, alias or plain variable, and hides from `set -x`, `set -e` and traps. It
 * passes `$_` on as its last argument, and sets `$?` back before the next statement. A marker's token is an
 * argument of `printf`, so printing the plumbing, however it is unescaped, gives no marker.
 */
import { MARKER_CODE, newToken } from "./markers.ts";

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

/** A one-shot shell keeps its output open here, so markers get through after `exec >file`. */
export const SCRIPT_CHANNEL = 217;

export const HOOK_SLOT = "PROMPT_COMMAND[7331]";

export const quietly = (commands: string): string => `{ ${commands}; } >/dev/null 2>&1`;

export const channelOf = (dialect: Dialect): string =>
  dialect === "script" ? `>&${SCRIPT_CHANNEL}` : ">/dev/tty";

/** @param fields Shell text for the inside of double quotes. */
export function marker(dialect: Dialect, token: string, kind: string, fields = ""): string {
  return `\\command printf '\\33]${MARKER_CODE};%s\\7%.0s' "${token};${kind};${fields}" "\${_-}" ${
    channelOf(dialect)
  }`;
}

/** In another shell, the prompt is an end marker. Its length tells whether a statement has changed it. */
export const SH_PROMPT_FIELDS = ";end;$?;;;hook:;$PWD";
const SH_PROMPT_LENGTH = `\x1b]${MARKER_CODE};${newToken()}${SH_PROMPT_FIELDS}\x07`.length;

/** Says whether the statement has removed the prompt's marker, or switched line editing or history on. */
const HEALTH: Record<Dialect, string> = {
  script: "",
  bash: `\${${HOOK_SLOT}+hook}:$SHELLOPTS`,
  "old-bash": `\${${HOOK_SLOT}+\${PROMPT_COMMAND:1:4}}:$SHELLOPTS`,
  sh: "${#PS1}:${SHELLOPTS-}",
};

/** Whether an end marker's report says that the shell is still as its adoption left it. */
export function isHealthy(report: string): boolean {
  return ["hook", String(SH_PROMPT_LENGTH)].includes(report.split(":")[0]) &&
    !/:(emacs|vi|hist\w+)(:|$)/.test(report);
}

const HAS_JOBS: Record<Dialect, string> = {
  script: "",
  bash: "${!:+j}",
  // Under `set -u`, bash 4 takes even this use of `$!` for an error.
  "old-bash": "$(\\command set +u; \\command echo ${!:+j})",
  sh: "${!:+j}",
};

export function endMarker(dialect: Dialect, token: string): string {
  const pipe = dialect === "sh" ? "" : "${PIPESTATUS[*]/%/,}";
  return marker(dialect, token, "end", `$?;${pipe};${HAS_JOBS[dialect]};${HEALTH[dialect]};\${PWD-}`);
}

/** Clears typed text that no program has read, says so, and then says that the shell takes input again. */
export function drain(dialect: Dialect, token: string): string {
  const unread = marker(dialect, token, "unread");
  // Only bash's `read` can give up. For other shells, the terminal is set to tell of an end when nothing is left.
  const leftOver = 'was=$(stty -g); stty -icanon min 0 time 0 && { tr -c x x; stty "$was"; }';
  const clear = isTerminalBash(dialect)
    ? `while \\command read -t 0 && \\command read -r -t 0.05 _; do ${unread}; done`
    : `case $(${leftOver}) in x*) ${unread};; esac`;
  return `${clear}; ${marker(dialect, token, "ready")}`;
}

/** What lp types to open a {@link gate}. */
export const gatePassword = (token: string): string => `lp-${token}`;

/**
 * Discards typed input until lp types the password, however late a line that was meant for a program arrives. Each
 * discarded line is reported in a marker.
 */
export function gate(dialect: Dialect, token: string): string {
  const read = 'IFS= \\command read -r line || ends="$ends."';
  const report = marker(dialect, token, "discarded", `\${line%${gatePassword(token)}}`);
  const loop = `while \\command test \${#ends} -lt 50; do ${read}; ${report}; ` +
    `case $line in *${gatePassword(token)}) \\break;; esac; done`;
  return `(ends= line=; ${loop}) </dev/tty;\n${marker(dialect, token, "ready")}`;
}

/** Extends a bash `eval` so that `$_` goes through it as a comment, and comes out as it was. */
export const keepingLastWord = (evaluation: string): string =>
  `${evaluation} "#\${_%%\n*}" && \\command : "\${_#?}"`;
