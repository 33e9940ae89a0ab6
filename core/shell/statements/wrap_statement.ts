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
import type { Shell, WaitOptions } from "./shell.ts";

/** What the shell last reported, to be set again before the next statement. */
export interface ExitStatus {
  exit: number;
  pipe: number[];
}

function restore({ exit, pipe }: ExitStatus, code: string): string {
  // Each code costs a process, so a pipeline's are set only for a statement that may look at them.
  const codes = pipe.length > 1 && code.includes("PIPESTATUS") ? pipe : exit ? [exit] : [];
  const harmless = exit ? ' && \\command : "${_-}"' : "";
  return codes.length ? `; ${codes.map((code) => `(\\exit ${code})`).join("|")}${harmless}` : "";
}

/** With no marker, lp would wait for good. */
const GIVE_UP = `{ \\echo "lp needs descriptor ${SCRIPT_CHANNEL} and printf"; \\exit 1; }`;

/** The line after a one-shot statement. Under `set -v`, bash prints it. */
export const scriptEnd = (token: string): string => `${quietly(endMarker("script", token))} || ${GIVE_UP}\n`;

/** `drained`: it is cleared, and lp is told. `gated`: it is cleared until lp says that no more will come. */
export type UnreadInput = "drained" | "gated";

export function unreadInputOf(wait?: WaitOptions): UnreadInput | undefined {
  return wait?.expect ? "drained" : wait?.answer && "gated";
}

export interface WrapOptions {
  dialect: Dialect;
  /** Marks this statement alone. */
  token: string;
  status: ExitStatus;
  /** What becomes of text that is typed while it runs, and that no program reads. Default: none is typed. */
  input?: UnreadInput;
  /** For a terminal that people can watch: shown in place of the echoed plumbing. */
  display?: { text: string; cols: number };
}

/** Everything to type for one statement. */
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

/** Asks a shell for its environment, past any redirection that the page has set up. */
export async function variablesOf(
  shell: Shell,
  dialect: Dialect,
  lister = "\\command -p env -0",
): Promise<[string, string][]> {
  // In subshells, which leave `$_` alone.
  const query = `${quietly(`(${lister}) ${channelOf(dialect)} || (:)`)}`;
  const { output } = await shell.run(query, { hidden: true, timeout: 10 });
  return Array.from(output.replaceAll("\r\n", "\n").matchAll(/([^=\0]+)=([^\0]*)\0/g), (m) => [m[1], m[2]]);
}

/** The first line for a one-shot shell. What bash says before it, about having no terminal, is dropped. */
export function scriptPrelude(tag: number, stdin: "null" | "pipe"): string {
  return `exec <${
    stdin === "null" ? "/dev/null" : " <(:)"
  } 2>&1 ${SCRIPT_CHANNEL}>&1; unset HISTFILE; BASH_ARGV0=bash; ${platform.withTag(tag, ": bash")}\n`;
}
