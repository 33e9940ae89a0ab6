/**
 * Finds the secrets that a statement held in variables. Listing variables afterwards is not enough, because a
 * value may have gone with its command, its function or the shell itself. So bash also runs the statement under
 * `set -x`, with the trace going to a private file.
 */
import { join } from "../../base/files/posix_path.ts";
import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { shellQuote } from "../../base/text/escape.ts";
import { SECRET_NAME, SECRET_WORDS, type Variables } from "../output/mask_secrets.ts";
import { keepingLastWord, quietly } from "../statements/marker_commands.ts";
import type { Shell } from "../statements/shell_interface.ts";

const CHANNEL = 218;
const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_";

const STOP = `case \${BASH_XTRACEFD-} in ${CHANNEL}) \\command set +x; \\command unset BASH_XTRACEFD; ` +
  String.raw`PS4=${"$"}{PS4%%$'\36'*};; esac`;

/**
 * Returns code that starts the trace. Each trace line begins with the values of `names`, which `read` or a loop
 * may have set.
 */
function startTraceCode(file: string, names: Iterable<string>): string {
  const values = Array.from(names, (name) => `${name}=\${${name}-}\\36`).join("");
  const start = `\\command exec ${CHANNEL}>>${shellQuote(file)} && PS4=\${PS4-}$'\\36${values}\\37' && ` +
    `BASH_XTRACEFD=${CHANNEL} && \\command export -n BASH_XTRACEFD PS4 && \\command set -x || \\command :`;
  return `${STOP}; case $-:\${BASH_XTRACEFD-}:$BASH_VERSION in *[xv]*:*:*|*:?*:*|*:3.*|*:4.0*) ;; *) ${start};; esac`;
}

/** Wraps code so that it runs in bash and does nothing in another shell. */
const inBash = (code: string, wrap: (evaluation: string) => string = String): string =>
  `case \${BASH_VERSION-} in ?*) ${wrap(`\\command eval ${shellQuote(code)}`)};; esac`;

function runHiddenInBash(shell: Shell, code: string): Promise<unknown> {
  return shell.run(quietly(inBash(code, keepingLastWord)), { hidden: true, timeout: 10 });
}

/**
 * Returns bash code that prints each variable which may hold a secret, exported or not, with this `printf` format.
 */
function printSecretsCode(names: Iterable<string>, format: string): string {
  const every = Array.from(LETTERS, (first) => `"\${!${first}@}"`).join(" ");
  const patterns = [...SECRET_WORDS.map((word) => `*${word}*`), ...names].join("|");
  return `\\command set +eu; \\command shopt -s nocasematch; for _n in ${every}; do case $_n in ${patterns}) ` +
    `_a="$_n[@]"; for _v in "\${!_a}"; do \\command printf '${format}' "$_n" "$_v"; done;; esac; done`;
}

/** Returns code that prints those variables in any shell. */
function listVariablesCode(names: Iterable<string>): string {
  const sweep = `${printSecretsCode(names, "%s=%s\\0")}; \\exit`;
  const named = Array.from(names, (name) => ` ${name} "\${${name}-}"`).join("");
  return `${inBash(sweep)}; \\command printf '%s=%s\\0'${named}; \\command -p env -0`;
}

/** Returns the functions, aliases and traps of a bash. Returns undefined for another shell, or one that is busy. */
export async function definitionsIn(shell: Shell): Promise<string | undefined> {
  if (!shell.alive || await shell.reader() !== "shell") return undefined;
  const print =
    "\\command set +eu; \\command printf code=; \\command declare -f; \\command alias; \\command trap -p; " +
    `\\command printf '%s\\n' "\${PROMPT_COMMAND[0]}"; \\command printf '\\0'`;
  return (await shell.variables(inBash(print))).find(([name]) => name === "code")?.[1];
}

const WORD = /(?:'[^']*'|\$'(?:[^'\\]|\\.)*'|\\.|[^\s'\\])+/gs;
const SETTERS = /^(?:export|declare|typeset|local|readonly|env|sudo|-\w+)$/;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", E: "\x1b" };

/** Removes the quoting that bash adds to a word in a trace. */
function unquoted(word: string): string {
  const unescaped = (text: string): string =>
    text.replace(
      /(?:\\[0-7]{3})+|\\(.)/gs,
      (all, char) =>
        char
          ? ESCAPES[char] ?? char
          : new TextDecoder().decode(Uint8Array.from(all.slice(1).split("\\"), (code) => parseInt(code, 8))),
    );
  return word.replace(
    /\$'((?:[^'\\]|\\.)*)'|'([^']*)'|\\(.)/gs,
    (_, escaped, quoted, char) => quoted ?? char ?? unescaped(escaped),
  );
}

/** The assignments that start a command. */
function* assignmentsIn(command: string): Generator<string> {
  for (const [word] of command.matchAll(WORD)) {
    const text = unquoted(word);
    if (/^\w+=/.test(text)) yield text;
    else if (!SETTERS.test(text)) return;
  }
}

export class VariableTracer implements Disposable {
  #folder?: ScratchFolder;
  readonly #traced = new WeakSet<Shell>();

  /** @param names The variables that may hold secrets. The caller may add more later. */
  constructor(readonly names: ReadonlySet<string>) {}

  /** Returns undefined if lp may not write files. Variables are then only listed after the statement. */
  #traceFile(): string | undefined {
    try {
      return join((this.#folder ??= new ScratchFolder()).path, "trace");
    } catch (error) {
      if (!(error instanceof Deno.errors.NotCapable)) throw error;
    }
  }

  /** Makes the shell trace what it runs from now on. */
  async begin(shell: Shell): Promise<void> {
    const trace = this.#traceFile();
    if (!trace) return;
    this.#traced.add(shell);
    await runHiddenInBash(shell, startTraceCode(trace, this.names));
  }

  /**
   * Returns shell code that makes the next bash, but not its children, report the variables that its script sets.
   *
   * @param mayTrace Whether it may use `set -x`. Otherwise it reports the variables that are left when it exits.
   */
  childSetup(mayTrace: boolean): string {
    const trace = this.#traceFile();
    if (!trace) return "";
    const atExit = `{ ${printSecretsCode(this.names, "\\36%s=%s\\37")}; } >>${shellQuote(trace)} 2>/dev/null`;
    const start = mayTrace ? startTraceCode(trace, this.names) : `\\command trap ${shellQuote(atExit)} EXIT`;
    const file = this.#folder!.write("start", `\\command unset BASH_ENV; ${start}\n`);
    return `case \${BASH_ENV-} in "") \\command export BASH_ENV=${shellQuote(file)};; esac; `;
  }

  #drain(): Set<string> {
    const found = new Set<string>();
    for (
      const [, values, command] of this.#folder?.take("trace").matchAll(/\x1e([^\x1f]*)\x1f([^\x1e]*)/g) ?? []
    ) {
      for (const pair of values.split("\x1e")) found.add(pair);
      if (command.includes("=")) { for (const pair of assignmentsIn(command)) found.add(pair); }
    }
    return found;
  }

  /**
   * Returns the variables that were set since the last call, and ends the trace unless the statement is still
   * running.
   *
   * @param code The statement, if it may have set any.
   */
  async end(shell: Shell, code?: string): Promise<Variables> {
    const isTraced = this.#traced.has(shell);
    const isReady = (isTraced || code !== undefined) && shell.alive && await shell.reader() === "shell";
    if (isReady && this.#traced.delete(shell)) await runHiddenInBash(shell, STOP);
    const asked = isReady ? await shell.variables(listVariablesCode(this.names)) : [];
    const texts = this.#drain();
    // If there is no trace, look for assignments in the statement's text.
    const commands = !texts.size && code && !code.includes("<<") ? code.split(/[;&|\n]/) : [];
    for (const command of commands) {
      for (const pair of assignmentsIn(command.replace(/"([^"$`\\']*)"/g, "'$1'"))) {
        if (!/[$`]/.test(pair)) texts.add(pair);
      }
    }
    const traced = Array.from(
      texts,
      (pair) => [pair.split("=", 1)[0], pair.slice(pair.indexOf("=") + 1)] as const,
    );
    return [...asked, ...traced].filter(([name, value]) =>
      value && (this.names.has(name) || SECRET_NAME.test(name))
    );
  }

  [Symbol.dispose](): void {
    this.#folder?.[Symbol.dispose]();
  }
}
