/**
 * Collects the values, output and errors that a runner records for one block, and converts them to the block's
 * statements. A "runner" is the process that evaluates the examples.
 */
import {
  type Context,
  type Example,
  type ExampleProgram,
  type Observation,
  type ObservedError,
  type ProgramStep,
  type Statement,
  stopMessage,
  waitOptionsOf,
} from "../../core/contract/mod.ts";

const DEFAULT_TIMEOUT = 5;
/**
 * A runner stops a statement at its timeout by itself, which preserves the variables. lp ends the runner only if that
 * takes this many seconds longer.
 */
export const GRACE_SECONDS = 2;

/** What lp remembers of the names in one scope. */
interface ScopeNames {
  defined: Set<string>;
  /** The names that should have a value and have none, each with the line of the statement that caused this. */
  failed: Map<string, number>;
}

function scopeNamesOf({ lp }: Context, language: string): ScopeNames {
  const scope = lp.sharesPage || lp.session ? lp.docScope?.id : lp.page.line;
  return lp.keep(
    `example names ${language === "python"} ${scope}`,
    () => ({ defined: new Set<string>(), failed: new Map(), [Symbol.asyncDispose]: async () => {} }),
  );
}

function outputOf({ value, printed, error }: Observation): string {
  const isSilent = printed !== undefined && /^(undefined|None)$/.test(value?.inspected ?? "");
  const result = error
    ? [error.names?.[0], error.message].filter(Boolean).join(": ")
    : value && !isSilent && (value.inspected ?? `(a large ${value.className ?? "value"})`);
  return [printed?.replace(/\n$/, ""), result].filter(Boolean).join("\n");
}

export class Observations {
  readonly #byExample = new Map<number, Observation>();
  readonly #names: ScopeNames;
  guesses: Observation["guesses"];

  constructor(readonly program: ExampleProgram, readonly examples: readonly Example[], readonly kw: Context) {
    this.#names = scopeNamesOf(kw, program.language);
  }

  /** The top-level statements that are not skipped. */
  get steps(): ProgramStep[] {
    return this.program.steps.filter(({ example }) => !this.examples[example].isIdle);
  }

  /** The names whose definition has failed. A runner must not guess a value for them. */
  get failedNames(): string[] {
    return [...this.#names.failed.keys()];
  }

  /** The limits of one statement, and the messages for exceeding them. A `timeout` of null means none. */
  limitsOf(step?: ProgramStep) {
    const own = step && this.examples[step.example].params;
    const params = { timeout: DEFAULT_TIMEOUT, ...this.kw.lp.params, ...own };
    const { timeout, maxOutput } = waitOptionsOf(params);
    const [timeoutMessage, limitMessage] = [stopMessage("timeout", params), stopMessage("limit", params)];
    return { timeout: Number.isFinite(timeout) ? timeout : null, maxOutput, timeoutMessage, limitMessage };
  }

  /** Adds to what is known of an example. */
  add(example: number, observation: Observation): void {
    const { error } = observation;
    const line = error?.cause === "missing-name" ? this.#names.failed.get(error.missing!) : undefined;
    if (line !== undefined) {
      const message = `"${error!.missing}" has no value, because line ${line} failed`;
      observation = { error: { cause: "earlier-failure", message, missing: error!.missing } };
    }
    this.#byExample.set(example, { ...this.#byExample.get(example), ...observation });
  }

  /** Adds what a statement printed without the runner seeing it, as a child process does. */
  addPrinted({ example }: ProgramStep, text: string): void {
    const known = this.#byExample.get(example);
    if (known && text) this.add(example, { printed: (known.printed ?? "") + text, printedValues: undefined });
  }

  /** Notes that a top-level statement has run. */
  ended({ defines, line }: ProgramStep, hasFailed: boolean): void {
    for (const name of defines) {
      this.#names.defined.add(name);
      if (hasFailed) this.#names.failed.set(name, line);
      else this.#names.failed.delete(name);
    }
  }

  /** Records that the runner ended during a statement, so that every name of the scope is lost. */
  lost(step: ProgramStep, error: ObservedError): void {
    this.add(step.example, { error });
    for (const name of [...this.#names.defined, ...this.program.defines]) {
      this.#names.failed.set(name, step.line);
    }
  }

  /** One statement for each example. One of the kind `comment` gets no verdict. */
  statements(): Statement[] {
    const failsForCertain = (index: number): boolean => {
      const { error } = this.#byExample.get(index) ?? {};
      return !!error && (!error.names || this.examples[index].stated?.spelling === "none");
    };
    let hasFailed = false;
    return this.examples.map(({ cmd, stated }, index): Statement => {
      const seen = this.#byExample.get(index);
      // One error is enough for a block whose set-up has failed.
      const isConsequence = hasFailed && (!seen || seen.error?.cause === "earlier-failure");
      hasFailed ||= failsForCertain(index);
      const isSetup = stated?.spelling === "none" && !seen?.error;
      if (isConsequence || isSetup) return { cmd, output: "", exit: null, kind: "comment" };
      if (!seen) return { cmd, output: "", exit: null };
      const observed = this.guesses?.length ? { ...seen, guesses: this.guesses } : seen;
      return { cmd, output: outputOf(seen), exit: seen.error ? 1 : 0, observed };
    });
  }
}
