/** Formats errors with the page's line numbers, and without the stack frames of lp's own code. */

/** Fails the block with its message alone. */
export class ScriptFailure extends Error {
  line?: number;
}

/** What `Deno.exit` throws in a block. */
export class ExitSignal extends ScriptFailure {
  constructor(readonly code: number) {
    super(`exit code ${code}`);
  }
}

const LP_ROOT = new URL("../../../", import.meta.url).href;
const isHidden = (line: string): boolean =>
  /^\s+at /.test(line) &&
  [`${LP_ROOT}plugins/ts/`, `${LP_ROOT}core/`, "ext:", "node:internal", "(node:test", " node:test"].some((
    place,
  ) => line.includes(place));

export class StackTraces {
  /** The page of each block's module. */
  readonly #pages = new Map<string, string>();

  add(url: string, page: string): void {
    this.#pages.set(url, page);
  }

  /** @param url The URL of the module of the block that failed. */
  failureOf(error: unknown, url: string): ScriptFailure {
    const report = error instanceof Error ? Deno.inspect(error) : `Uncaught ${Deno.inspect(error)}`;
    const message = (error instanceof ScriptFailure ? error.message : report)
      .split("\n").filter((line) => !isHidden(line)).join("\n")
      .replace(/blob:[^/\s]*\/[\da-f-]{36}/g, (module) => this.#pages.get(module) ?? module);
    const line = parseInt(report.split(`${url}:`)[1]) || undefined;
    return Object.assign(new ScriptFailure(message), { line });
  }
}
