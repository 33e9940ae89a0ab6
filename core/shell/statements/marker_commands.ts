/**
 * The shell commands that print markers, for each kind of shell.
 *
 * A page must not notice these commands. They define no function, alias or plain variable, and are hidden from
 * `set -x`, `set -e` and traps. They pass `$_` on as their last argument, and `$?` is restored before the next
 * statement. A marker's token is an argument of `printf`, so the text of the commands is never a marker itself,
 * even if it is echoed and unescaped.
 */
import { MARKER_CODE, newToken } from "./markers.ts";

/**
 * The kinds of shell, which differ in how they print a marker at each prompt.
 *
 * - `script`: bash that reads from a pipe.
 * - `bash`: bash 5.1 or later on a terminal. It runs every element of the array `PROMPT_COMMAND` before each prompt, so
 *   lp stores its marker command there, in {@link HOOK_SLOT}.
 * - `old-bash`: bash 4.0 to 5.0, which runs only element 0. lp makes that element call the one in {@link HOOK_SLOT}.
 * - `sh`: any other shell on a terminal, where the prompt itself is the marker.
 */
export type Dialect = "script" | "bash" | "old-bash" | "sh";

export const isTerminalBash = (dialect: Dialect): boolean => dialect === "bash" || dialect === "old-bash";

/** The dialect of a shell on a terminal. `version` is its `BASH_VERSION`. */
export function dialectOf(version = ""): Dialect {
  return /^([0-3]\.|$)/.test(version) ? "sh" : /^(4\.|5\.0)/.test(version) ? "old-bash" : "bash";
}

/** A one-shot shell keeps a copy of its stdout on this descriptor, so markers still arrive after `exec >file`. */
export const SCRIPT_CHANNEL = 217;

/**
 * The variable that holds lp's command for each prompt. Its index is so high that a page's own commands do not replace
 * it.
 */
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

/** In a shell other than bash, the prompt is an end marker. Its length shows whether a statement has changed it. */
export const SH_PROMPT_FIELDS = ";end;$?;;;hook:;$PWD";
const SH_PROMPT_LENGTH = `\x1b]${MARKER_CODE};${newToken()}${SH_PROMPT_FIELDS}\x07`.length;

/**
 * Shell text that shows whether the statement has removed the prompt's marker, or turned on line editing or
 * history.
 */
const HEALTH: Record<Dialect, string> = {
  script: "",
  bash: `\${${HOOK_SLOT}+hook}:$SHELLOPTS`,
  "old-bash": `\${${HOOK_SLOT}+\${PROMPT_COMMAND:1:4}}:$SHELLOPTS`,
  sh: "${#PS1}:${SHELLOPTS-}",
};

/** Tells from an end marker's `health` whether the shell is still as lp set it up. */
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

/**
 * Returns commands that discard typed text which no program has read. They print `unread` if there was any, and
 * then `ready`.
 */
export function drain(dialect: Dialect, token: string): string {
  const unread = marker(dialect, token, "unread");
  // Only bash's `read` has a timeout. In other shells, `stty` makes a read return at once when no input is left.
  const leftOver = 'was=$(stty -g); stty -icanon min 0 time 0 && { tr -c x x; stty "$was"; }';
  const clear = isTerminalBash(dialect)
    ? `while \\command read -t 0 && \\command read -r -t 0.05 _; do ${unread}; done`
    : `case $(${leftOver}) in x*) ${unread};; esac`;
  return `${clear}; ${marker(dialect, token, "ready")}`;
}

/** The line that lp types to end a {@link gate}. */
export const gatePassword = (token: string): string => `lp-${token}`;

/**
 * Returns commands that discard typed input until lp types the password. A line that was meant for a program therefore
 * never runs as a command, however late it arrives. Each discarded line is reported in a marker.
 */
export function gate(dialect: Dialect, token: string): string {
  // `ends` counts failed reads, as one dot each. A Ctrl-D fails one read and must not end the loop. A closed terminal
  // fails every read, so the loop gives up after 50.
  const read = 'IFS= \\command read -r line || ends="$ends."';
  const report = marker(dialect, token, "discarded", `\${line%${gatePassword(token)}}`);
  const loop = `while \\command test \${#ends} -lt 50; do ${read}; ${report}; ` +
    `case $line in *${gatePassword(token)}) \\break;; esac; done`;
  return `(ends= line=; ${loop}) </dev/tty;\n${marker(dialect, token, "ready")}`;
}

/** Extends a bash `eval` so that it leaves `$_` unchanged. The value passes through the `eval` as a comment. */
export const keepingLastWord = (evaluation: string): string =>
  `${evaluation} "#\${_%%\n*}" && \\command : "\${_#?}"`;
