/** Learns the values that a page's shell code gives to variables which may hold secrets. */
import { SECRET_NAME, type Variables } from "../output/mask_secrets.ts";
import type { VariableTracer } from "./find_secrets_with_xtrace.ts";
import type { Reply, Shell, WaitOptions } from "../statements/shell_interface.ts";

const NAME = /\$\{?[#!]?([A-Za-z_]\w*)|(?<![\w-])([A-Za-z_]\w*)\+?=/g;
const LOADS_CODE =
  /(?:^|[;&|(){'`!]|\b(?:if|then|elif|else|while|until|do|time|command|builtin))\s*\\?(?:source|\.|eval)\s/m;
/** Code that sets variables whose names it does not spell with `=`. */
const SETS_OTHERS =
  /\b(?:read|mapfile|readarray|printf -v)\s|\b(?:export|declare|typeset|local|env|sudo)\s[^=;\n]*[$`]/;
/**
 * After `source` or `eval`, these patterns may set a secret: a word that could lead to one, or a variable used as
 * a command.
 */
const SUSPECT = new RegExp(
  [
    SECRET_NAME.source,
    String.raw`\b(?:source|eval|env|sudo|export|declare|typeset|readonly)\b|(?<![\w./])\.\s+[^\s|&;>-]`,
    String.raw`(?:^|[;&|({]|\b(?:if|then|else|do|exec))\s*"?\$\{?[\w@*[\]]+\}?"?(?:[\s;]|$)`,
  ].join("|"),
  "im",
);
const DEFINES = /\(\s*\)|\b(?:function|alias)\s/;
const USES_TRACE = /\bset\s+(?:[-+]\w+\s+)*[-+]\w*[xv]|xtrace|XTRACEFD|PS4|SHELLOPTS|\$\{?-/;

/** The variables that some code names, and that may hold secrets. */
function secretNamesIn(code: string, asked: readonly string[]): string[] {
  if (!asked.length && !SECRET_NAME.test(code)) return [];
  return Array.from(code.matchAll(NAME), ([, used, set]) => used ?? set)
    .filter((name) => SECRET_NAME.test(name) || asked.includes(name));
}

/** Tracks the secret variables of one page or session. */
export class SecretTracker implements Disposable {
  readonly #known = new Map<string, readonly [string, string]>();
  readonly #names = new Set<string>();
  /** Whether there may be functions that set a secret, in any later statement. */
  #hasFunctions = false;
  /** Whether there may be functions that lp has not seen defined. */
  #hasLoadedCode = false;
  /** Whether the page uses `set -x` itself, so that lp cannot. */
  #pageUsesTrace = false;
  #tracer?: VariableTracer;
  /** Each shell has one proxy, whichever block uses it. `own` holds the methods that the proxy replaces. */
  readonly #proxies = new WeakMap<Shell, { shell: Shell; own: Partial<Shell> }>();

  get variables(): Variables {
    return [...this.#known.values()];
  }

  add(variables: Variables): void {
    for (const pair of variables) this.#known.set(pair.join("="), pair);
  }

  /** Whether this code may give a secret its value. */
  maySetSecret(code: string, asked: readonly string[]): boolean {
    return this.#hasFunctions || SETS_OTHERS.test(code) || LOADS_CODE.test(code) ||
      (this.#hasLoadedCode && (asked.length > 0 || SUSPECT.test(code))) ||
      secretNamesIn(code, asked).length > 0;
  }

  /** Records what lp can tell from code that is about to run. */
  #recordCode(code: string, asked: readonly string[]): void {
    const named = secretNamesIn(code, asked);
    for (const name of [...named, ...asked.filter((name) => /^[A-Za-z_]\w*$/.test(name))]) {
      this.#names.add(name);
    }
    this.#pageUsesTrace ||= USES_TRACE.test(code);
    this.#hasFunctions ||= DEFINES.test(code) &&
      (named.length > 0 || (this.#hasLoadedCode && this.maySetSecret(code, [])));
  }

  /**
   * Inspects the functions, aliases and traps that `source` or `eval` defined. If they cannot be listed, any of
   * them may set a secret.
   */
  async #inspectDefinitions(shell: Shell): Promise<void> {
    this.#hasLoadedCode = true;
    if (this.#hasFunctions) return;
    const code = await (await import("./find_secrets_with_xtrace.ts")).definitionsIn(shell);
    this.#hasFunctions = code === undefined ||
      [SUSPECT, SETS_OTHERS].some((sign) => sign.test(code));
  }

  /**
   * Returns a proxy of the shell that passes the variables which its statements set to `learn`. Code that cannot
   * set a secret runs unchanged.
   *
   * @param asked More names of variables that hold secrets.
   */
  watch(shell: Shell, asked: readonly string[], learn: (found: Variables) => void): Shell {
    const watched = async (
      code: string | undefined,
      options: WaitOptions,
      act: (code: string) => Promise<Reply>,
    ): Promise<Reply> => {
      const { script } = options;
      const [whole, names] = [script ? `${code}\n${script}` : code, [...asked, ...options.secrets ?? []]];
      if (whole !== undefined) this.#recordCode(whole, names);
      const maySetSecret = whole !== undefined && this.maySetSecret(whole, names) &&
        await shell.reader() === "shell";
      if (maySetSecret) {
        this.#tracer ??= new (await import("./find_secrets_with_xtrace.ts")).VariableTracer(this.#names);
      }
      const isTraced = maySetSecret && !this.#pageUsesTrace;
      if (isTraced) await this.#tracer!.begin(shell);
      const mayLoadCode = maySetSecret &&
        (LOADS_CODE.test(whole) || (this.#hasLoadedCode && SUSPECT.test(whole)));
      const reply = await act(
        maySetSecret && script ? `(${this.#tracer!.childSetup(isTraced)}${code})` : code ?? "",
      );
      if (this.#tracer) learn(await this.#tracer.end(shell, maySetSecret ? script ?? code : undefined));
      if (mayLoadCode) await this.#inspectDefinitions(shell);
      return reply;
    };
    const own: Partial<Shell> = {
      run: (code, options = {}) => watched(code, options, (code) => shell.run(code, options)),
      sendKeys: (keys, options = {}) => watched(undefined, options, () => shell.sendKeys(keys, options)),
    };
    const known = this.#proxies.get(shell);
    if (known) return Object.assign(known.own, own), known.shell;
    const proxy = new Proxy(shell, {
      get(target, key): unknown {
        const value = own[key as keyof Shell] ?? Reflect.get(target, key);
        return typeof value === "function" ? value.bind(target) : value;
      },
    });
    this.#proxies.set(shell, { shell: proxy, own });
    return proxy;
  }

  [Symbol.dispose](): void {
    this.#tracer?.[Symbol.dispose]();
  }
}
