/**
 * Passes the bindings of each page from one block that runs to the next. A "sample" is a value on the page, such as
 * an id, that stands for a real value which differs on every run. A "binding" ties a sample to its real value for the
 * rest of the page.
 */
import { InputError } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import type { Job } from "../../model/block_job.ts";
import type { Page } from "../../model/page.ts";
import {
  type Binding,
  type Bindings,
  hasSamples,
  isOfVariable,
  NO_BINDINGS,
  variationRulesOf,
} from "../../model/varying_values.ts";
import { type Execution, failedExecution } from "./execute_block.ts";

/**
 * Returns the bindings that a block may see. A block in the sandbox gets a secret from outside only if it names that
 * secret.
 */
function bindingsFor(block: Block, bindings: Bindings): Binding[] {
  const text = block.isSandboxed &&
    JSON.stringify([block.body, block.transcript, block.shown, block.params.values]);
  return bindings.values().filter(({ sample, isSecret }) => !text || !isSecret || text.includes(sample))
    .toArray();
}

/**
 * Drops the bindings of the variables in a block's `values`. The block reads them again, because it may name other
 * variables or have another environment.
 */
function withoutVariablesOf({ params }: Block, bindings: Bindings): Bindings {
  const { values } = variationRulesOf(params);
  if (!values) return bindings;
  return new Map(
    bindings.entries().filter(([sample, each]) => !isOfVariable(each) || !Object.hasOwn(values, sample)),
  );
}

export class BoundSamples {
  readonly #ofPage = new Map<Page, Bindings>();
  /** What was bound before each block that has run. A block that is replayed starts from there again. */
  readonly #before = new Map<Block, Bindings>();

  /** Runs a block with the bindings so far, and gives its execution with samples in place of the real values. */
  async run<E extends Execution>(
    { page, block }: Pick<Job, "page" | "block">,
    execute: (bindings?: Binding[]) => Promise<E>,
  ): Promise<E> {
    const before = withoutVariablesOf(
      block,
      this.#before.get(block) ?? this.#ofPage.get(page) ?? NO_BINDINGS,
    );
    if (!before.size && !hasSamples(block)) return await execute();
    this.#before.set(block, before);
    const executed = await execute(bindingsFor(block, before));
    try {
      const { settleSamples } = await import("./replace_real_values_with_samples.ts");
      const { execution, bindings } = await settleSamples(executed, block, before);
      this.#ofPage.set(page, bindings);
      return execution;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { ...executed, ...failedExecution({ line: block.line, message: error.message }) };
    }
  }
}
