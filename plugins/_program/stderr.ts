/** The `stderr` parameter: that stream is sent aside, to be dropped or to fail the block. */
import {
  BlockFailure,
  type Context,
  endOf,
  newer,
  type Params,
  plainText,
  ScratchFolder,
  type Shell,
  shellQuote,
} from "../../core/contract/mod.ts";

/** A folder that lasts as long as the block's page or session, as the programs that it leaves running do. */
export function sessionFolder(lp: Context["lp"]): ScratchFolder {
  return lp.keep("folder", () => {
    const folder = new ScratchFolder();
    return { folder, [Symbol.asyncDispose]: () => Promise.try(() => folder[Symbol.dispose]()) };
  }).folder;
}

export class StderrPolicy {
  /** Undefined where the stream is a part of the output. */
  setting?: "hide" | "fail";
  #name?: string;
  #written = "";

  constructor(readonly lp: Context["lp"], own: Params = {}) {
    this.choose(own);
  }

  /** Takes the setting of a statement or a comment, else the block's. */
  choose(own: Params): void {
    const setting = newer(own, "stderr") ?? newer(this.lp.params, "stderr");
    this.setting = setting === "hide" || setting === "fail" ? setting : undefined;
  }

  /** The file that the stream is to be appended to, if any. */
  get target(): string | undefined {
    if (!this.setting) return undefined;
    this.#name ??= `stderr-${crypto.randomUUID()}`;
    return `${sessionFolder(this.lp).path}/${this.#name}`;
  }

  /** What has been written since the last call. */
  take(): string {
    const text = this.#name ? sessionFolder(this.lp).take(this.#name) : "";
    this.add(text);
    return text;
  }

  /** Takes text that has come by another way than {@link target}. */
  add(text: string): void {
    if (this.setting === "fail") this.#written += text;
  }

  /**
   * @param rewrite Applied to the text before it is quoted.
   * @throws {BlockFailure} When something was written that is forbidden.
   */
  check(rewrite = (text: string): string => text): void {
    this.take();
    if (!this.#written) return;
    const quoted = endOf(this.lp.mask(rewrite(plainText(this.#written))).trimEnd());
    throw new BlockFailure(`wrote to stderr (stderr=fail): ${quoted}`);
  }

  /** The same shell, with the setting applied to its recorded statements. Forbidden text ends their output. */
  around(shell: Shell): Shell {
    if (!this.setting) return shell;
    const run: Shell["run"] = async (code, options = {}) => {
      const target = this.setting === "hide" ? "/dev/null" : this.target;
      if (!target || options.hidden || await shell.reader() === "program") return shell.run(code, options);
      // Of a statement that is tried again, only the last try counts.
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
