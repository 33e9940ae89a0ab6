/** Learns the values that a page's shell code gives to variables which may hold secrets. */
import { SECRET_NAME, type Variables } from "../output/mask_secrets.ts";
import type { VariableTracer } from "./xtrace.ts";
import type { Reply, Shell, WaitOptions } from "../statements/shell.ts";

const NAME = /\$\{?[#!]?([A-Za-z_]\w*)|(?<![\w-])([A-Za-z_]\w*)\+?=/g;
const LOADS_CODE =
  /(?:^|[;&|(){'`!]|\b(?:if|then|elif|else|while|until|do|time|command|builtin))\s*\\?(?:source|\.|eval)\s/m;
/** Code that sets variables whose names it does not spell with `=`. */
const SETS_OTHERS =
  /\b(?:read|mapfile|readarray|printf -v)\s|\b(?:export|declare|typeset|local|env|sudo)\s[^=;\n]*[$`]/;
/** Where unseen code has been brought in: any word that could lead to a secret, or a variable that is run. */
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

/** What is known of the variables of one page or session. */
export class SecretTracker implements Disposable {
  readonly #known = new Map<string, readonly [string, string]>();
  readonly #names = new Set<string>();
  /** Whether there may be functions that set a secret, in any later statement. */
  #hasFunctions = false;
  /** Whether there may be functions that lp has not seen defined. */
  #hasBroughtCode = false;
  /** Whether the page has its own use for `set -x`. */
  #isTraceTaken = false;
  #probe?: VariableTracer;
  /** A shell has one stand-in, whichever block uses it. */
  readonly #standIns = new WeakMap<Shell, { shell: Shell; own: Partial<Shell> }>();

  get variables(): Variables {
    return [...this.#known.values()];
  }

  add(variables: Variables): void {
    for (const pair of variables) this.#known.set(pair.join("="), pair);
  }

  /** Whether this code may give a secret its value. */
  maySetSecret(code: string, asked: readonly string[]): boolean {
    return this.#hasFunctions || SETS_OTHERS.test(code) || LOADS_CODE.test(code) ||
      (this.#hasBroughtCode && (asked.length > 0 || SUSPECT.test(code))) ||
      secretNamesIn(code, asked).length > 0;
  }

  /** Takes note of code that is about to run. */
  #read(code: string, asked: readonly string[]): void {
    const named = secretNamesIn(code, asked);
    for (const name of [...named, ...asked.filter((name) => /^[A-Za-z_]\w*$/.test(name))]) {
      this.#names.add(name);
    }
    this.#isTraceTaken ||= USES_TRACE.test(code);
    this.#hasFunctions ||= DEFINES.test(code) &&
      (named.length > 0 || (this.#hasBroughtCode && this.maySetSecret(code, [])));
  }

  /** Looks at the functions, aliases and traps that `source` or `eval` has left. Where they are unknown, any may set a secret. */
  async #review(shell: Shell): Promise<void> {
    this.#hasBroughtCode = true;
    if (this.#hasFunctions) return;
    const code = await (await import("./xtrace.ts")).definitionsIn(shell);
    this.#hasFunctions = code === undefined ||
      [SUSPECT, SETS_OTHERS].some((sign) => sign.test(code));
  }

  /**
   * The same shell, but one that tells `learn` what its statements set. Code that has no dealings with secrets runs
   * as it would have.
   *
   * @param asked More names that hold secrets.
   */
  watch(shell: Shell, asked: readonly string[], learn: (found: Variables) => void): Shell {
    const watched = async (
      code: string | undefined,
      options: WaitOptions,
      act: (code: string) => Promise<Reply>,
    ): Promise<Reply> => {
      const { script } = options;
      const [whole, names] = [script ? `${code}\n${script}` : code, [...asked, ...options.secrets ?? []]];
      if (whole !== undefined) this.#read(whole, names);
      const isConcerned = whole !== undefined && this.maySetSecret(whole, names) &&
        await shell.reader() === "shell";
      if (isConcerned) this.#probe ??= new (await import("./xtrace.ts")).VariableTracer(this.#names);
      const isTraced = isConcerned && !this.#isTraceTaken;
      if (isTraced) await this.#probe!.begin(shell);
      const mayBringCode = isConcerned &&
        (LOADS_CODE.test(whole) || (this.#hasBroughtCode && SUSPECT.test(whole)));
      const reply = await act(
        isConcerned && script ? `(${this.#probe!.childSetup(isTraced)}${code})` : code ?? "",
      );
      if (this.#probe) learn(await this.#probe.end(shell, isConcerned ? script ?? code : undefined));
      if (mayBringCode) await this.#review(shell);
      return reply;
    };
    const own: Partial<Shell> = {
      run: (code, options = {}) => watched(code, options, (code) => shell.run(code, options)),
      sendKeys: (keys, options = {}) => watched(undefined, options, () => shell.sendKeys(keys, options)),
    };
    const known = this.#standIns.get(shell);
    if (known) return Object.assign(known.own, own), known.shell;
    const standIn = new Proxy(shell, {
      get(target, key): unknown {
        const value = own[key as keyof Shell] ?? Reflect.get(target, key);
        return typeof value === "function" ? value.bind(target) : value;
      },
    });
    this.#standIns.set(shell, { shell: standIn, own });
    return standIn;
  }

  [Symbol.dispose](): void {
    this.#probe?.[Symbol.dispose]();
  }
}
