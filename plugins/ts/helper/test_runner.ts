/** Runs the cases of `Deno.test`, which does nothing outside `deno test`. Those of `node:test` are handed to it. */

interface DenoTestCase {
  name: string;
  ignore?: boolean;
  fn?(context: object): unknown;
}

/** Parses the arguments of `Deno.test`: a name, options and a function, in any combination. */
function caseOf(args: unknown[]): DenoTestCase {
  const parts = args.map((arg) =>
    typeof arg === "string" ? { name: arg } : typeof arg === "function" ? { fn: arg } : arg
  );
  return Object.assign({ name: "" }, ...parts);
}

export class TestRunner {
  #cases: DenoTestCase[] = [];
  #errors: unknown[] = [];
  #hooks: Record<string, (() => unknown)[]> = {};

  constructor() {
    const test = (...args: unknown[]): void => void this.#cases.push(caseOf(args));
    const hooks = ["beforeAll", "beforeEach", "afterEach", "afterAll"].map((name) => [
      name,
      (hook: () => unknown) => void (this.#hooks[name] ??= []).push(hook),
    ]);
    Object.assign(Deno, {
      test: Object.assign(test, { only: test, ignore() {} }, Object.fromEntries(hooks)),
    });
  }

  begin(): void {
    [this.#cases, this.#errors, this.#hooks] = [[], [], {}];
  }

  async #passes({ name, ignore, fn }: DenoTestCase): Promise<boolean> {
    const before = this.#errors.length;
    try {
      if (!ignore) await fn?.({ name, origin: "", step: (...args: unknown[]) => this.#passes(caseOf(args)) });
    } catch (error) {
      this.#errors.push(error);
    }
    return !ignore && this.#errors.length === before;
  }

  async #call(hooks: string): Promise<void> {
    for (const hook of this.#hooks[hooks] ?? []) await hook();
  }

  /** Runs the cases that have been declared since the last call, and throws the error of the first that fails. */
  async run(): Promise<void> {
    if (!this.#cases.length) return;
    await this.#call("beforeAll");
    for (let next; (next = this.#cases.shift());) {
      await this.#call("beforeEach");
      await this.#passes(next);
      await this.#call("afterEach");
    }
    await this.#call("afterAll");
    if (this.#errors.length) throw this.#errors[0];
  }
}
