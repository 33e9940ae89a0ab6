/** Implements the `stderr` parameter, which separates that stream from the output, to drop it or to fail the block. */
import {
  BlockFailure,
  type Context,
  lenientParam,
  type Params,
  plainText,
  ScratchFolder,
  type Shell,
  shellQuote,
  tailOf,
} from "../../core/contract/mod.ts";

/**
 * A temporary folder that lasts as long as the block's page or session, like the programs that the block leaves
 * running.
 */
export function sessionFolder(lp: Context["lp"]): ScratchFolder {
  return lp.keep("folder", () => {
    const folder = new ScratchFolder();
    return { folder, [Symbol.asyncDispose]: () => Promise.try(() => folder[Symbol.dispose]()) };
  }).folder;
}

export class StderrPolicy {
  /** Undefined if stderr is merged into the output, which is the default. */
  setting?: "hide" | "fail";
  #name?: string;
  #written = "";

  constructor(readonly lp: Context["lp"], own: Params = {}) {
    this.choose(own);
  }

  /** Uses the `stderr` parameter of a statement or an `# lp:` comment, or else that of the block. */
  choose(own: Params): void {
    const setting = lenientParam(own, "stderr") ?? lenientParam(this.lp.params, "stderr");
    this.setting = setting === "hide" || setting === "fail" ? setting : undefined;
  }

  /** The file that the stream is to be appended to, if any. */
  get target(): string | undefined {
    if (!this.setting) return undefined;
    this.#name ??= `stderr-${crypto.randomUUID()}`;
    return `${sessionFolder(this.lp).path}/${this.#name}`;
  }

  /** Returns what was written to {@link target} since the last call. */
  take(): string {
    const text = this.#name ? sessionFolder(this.lp).take(this.#name) : "";
    this.add(text);
    return text;
  }

  /** Records stderr text that did not come through the file {@link target}. */
  add(text: string): void {
    if (this.setting === "fail") this.#written += text;
  }

  /**
   * @param rewrite Applied to the text before it is quoted.
   * @throws {BlockFailure} When something was written to stderr under `stderr=fail`.
   */
  check(rewrite = (text: string): string => text): void {
    this.take();
    if (!this.#written) return;
    const quoted = tailOf(this.lp.mask(rewrite(plainText(this.#written))).trimEnd());
    throw new BlockFailure(`wrote to stderr (stderr=fail): ${quoted}`);
  }

  /**
   * Wraps a shell so that the setting applies to its recorded statements. Under `stderr=fail`, what a statement wrote
   * to stderr is appended to its output.
   */
  around(shell: Shell): Shell {
    if (!this.setting) return shell;
    const run: Shell["run"] = async (code, options = {}) => {
      const target = this.setting === "hide" ? "/dev/null" : this.target;
      if (!target || options.hidden || await shell.reader() === "program") return shell.run(code, options);
      // If a statement is retried, only its last attempt counts.
      this.#written = "";
      const reply = await shell.run(`{\n${code}\n} 2>>${shellQuote(target)}`, options);
      return { ...reply, output: reply.output + this.take() };
    };
    return new Proxy(shell, {
      get(target, key): unknown {
        const value = key === "run" ? run : Reflect.get(target, key);
        return typeof value === "function" ? value.bind(target) : value;
      },
    });
  }
}
