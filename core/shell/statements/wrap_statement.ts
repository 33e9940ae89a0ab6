/** The text that lp types around a statement, so that the shell itself says where its output starts and ends. */
import { shellQuote } from "../../base/text/escape.ts";
import { platform } from "../platform/mod.ts";
import {
  channelOf,
  type Dialect,
  drain,
  endMarker,
  gate,
  marker,
  quietly,
  SCRIPT_CHANNEL,
} from "./marker_commands.ts";
import type { Shell, WaitOptions } from "./shell_interface.ts";

/** The `$?` and `PIPESTATUS` of the last statement, which are restored before the next one. */
export interface ExitStatus {
  exit: number;
  pipe: number[];
}

function restore({ exit, pipe }: ExitStatus, code: string): string {
  // Restoring a code costs a process, so `PIPESTATUS` is restored only for a statement that names it.
  const codes = pipe.length > 1 && code.includes("PIPESTATUS") ? pipe : exit ? [exit] : [];
  const harmless = exit ? ' && \\command : "${_-}"' : "";
  return codes.length ? `; ${codes.map((code) => `(\\exit ${code})`).join("|")}${harmless}` : "";
}

/** If the end marker cannot be printed, the shell must exit, or lp would wait forever. */
const GIVE_UP = `{ \\echo "lp needs descriptor ${SCRIPT_CHANNEL} and printf"; \\exit 1; }`;

/** The line after a one-shot statement. Under `set -v`, bash prints it. */
export const scriptEnd = (token: string): string => `${quietly(endMarker("script", token))} || ${GIVE_UP}\n`;

/**
 * What happens to typed text that no program has read when a statement ends.
 *
 * - `drained`: the shell discards what is there, and reports that.
 * - `gated`: the shell goes on discarding until lp types a password, after which no more can come.
 */
export type UnreadInput = "drained" | "gated";

export function unreadInputOf(wait?: WaitOptions): UnreadInput | undefined {
  return wait?.expect ? "drained" : wait?.answer && "gated";
}

export interface WrapOptions {
  dialect: Dialect;
  /** A token that only the markers of this statement have. */
  token: string;
  status: ExitStatus;
  /** What happens to text that is typed while it runs and that no program reads. Default: none is typed. */
  input?: UnreadInput;
  /** For a terminal that people can attach to: the text that replaces the echo of the marker commands. */
  display?: { text: string; cols: number };
}

/** Returns the text to type for one statement. */
export function wrapStatement(code: string, { dialect, token, status, input, display }: WrapOptions): string {
  // An error such as ${unset?} drops the rest of its line. On a terminal, the prompt's marker ends the statement then.
  const end = dialect === "script" ? `\n${scriptEnd(token)}` : `; ${
    quietly(
      endMarker(dialect, token) + (input ? `;\n${(input === "gated" ? gate : drain)(dialect, token)}` : ""),
    )
  }\n`;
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

/** Asks a shell for its variables, bypassing any redirection that the page has set up. */
export async function variablesOf(
  shell: Shell,
  dialect: Dialect,
  lister = "\\command -p env -0",
): Promise<[string, string][]> {
  // The commands run in subshells, so that `$_` stays unchanged.
  const query = `${quietly(`(${lister}) ${channelOf(dialect)} || (:)`)}`;
  const { output } = await shell.run(query, { hidden: true, timeout: 10 });
  return Array.from(output.replaceAll("\r\n", "\n").matchAll(/([^=\0]+)=([^\0]*)\0/g), (m) => [m[1], m[2]]);
}

/** Returns the first line for a one-shot shell. bash's earlier warnings about the missing terminal are discarded. */
export function scriptPrelude(tag: number, stdin: "null" | "pipe"): string {
  return `exec <${
    stdin === "null" ? "/dev/null" : " <(:)"
  } 2>&1 ${SCRIPT_CHANNEL}>&1; unset HISTFILE; BASH_ARGV0=bash; ${platform.withTag(tag, ": bash")}\n`;
}
