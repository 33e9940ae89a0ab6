// @ts-check
// Observes the statements of one block: what each gives, prints and throws.
import { Buffer } from "node:buffer";
import { types } from "node:util";
import { notify } from "./channel.js";
import { describeError, Stop } from "./errors.js";
import { snapshotOf } from "./snapshot.js";

/** The size limit of a recorded value, in characters. No page is expected to state a larger one. */
const MAX_SNAPSHOT = 2 ** 21;

/**
 * One run of an observed expression.
 * @typedef {object} Capture
 * @property {number} example
 * @property {string} role
 * @property {boolean} isTopLevel
 * @property {boolean} isFirst Whether the expression runs for the first time.
 * @property {string} [printed]
 * @property {unknown[]} [printedValues]
 */

export class Recorder {
  /** The runs that have begun and not ended. Whatever is printed belongs to all of them. @type {Set<Capture>} */
  #captures = new Set();
  /** What each example has printed over all its runs. @type {Map<number, { text: string, runs: number }>} */
  #totals = new Map();
  /** The examples whose observation has been sent. @type {Set<number>} */
  reported = new Set();
  /** What an observed expression has thrown last. The statement around it must not report that again. @type {unknown[]} */
  #thrown = [];
  /** Settles when the promise that the current top-level statement gave has settled. @type {Promise<void> | undefined} */
  pending;
  /** Once the block has ended, its functions may still be called, but nothing more is recorded. */
  isClosed = false;
  #printedBytes = 0;
  #snapshotSize = 0;

  /** @param {{ file: string, path: string, limits: { maxOutput: number, limitMessage: string } }} block */
  constructor(block) {
    this.block = block;
  }

  #snapshot(/** @type {unknown} */ value) {
    const room = Math.min(MAX_SNAPSHOT, this.block.limits.maxOutput - this.#snapshotSize);
    const { snapshot, size } = snapshotOf(value, room);
    this.#snapshotSize += size;
    return snapshot;
  }

  /**
   * @param {string} text
   * @param {unknown[]} [values] The arguments of the call that printed it.
   */
  print(text, values) {
    const { maxOutput, limitMessage } = this.block.limits;
    if ((this.#printedBytes += Buffer.byteLength(text)) > maxOutput) throw new Stop("limit", limitMessage);
    for (const capture of this.#captures) {
      const isOnlyCall = capture.isFirst && capture.printed === undefined;
      capture.printedValues = isOnlyCall ? values?.map((value) => this.#snapshot(value)) : undefined;
      capture.printed = (capture.printed ?? "") + text;
    }
  }

  /** @type {(example: number, role: string, isTopLevel: boolean) => Capture} */
  open(example, role, isTopLevel) {
    const isFirst = !this.#totals.has(example);
    if (isFirst) this.#totals.set(example, { text: "", runs: 0 });
    const capture = { example, role, isTopLevel, isFirst };
    if (role !== "assert") this.#captures.add(capture);
    return capture;
  }

  /** Ends a run, and tells lp of it if it is the first one or a failed assertion. */
  close(/** @type {Capture} */ capture, /** @type {{ value?: unknown } | { thrown: unknown }} */ outcome) {
    const { example, role, isFirst, printed, printedValues } = capture;
    this.#captures.delete(capture);
    const total = /** @type {{ text: string, runs: number }} */ (this.#totals.get(example));
    total.text += printed ?? "";
    total.runs++;
    const hasThrown = "thrown" in outcome;
    if (this.isClosed || !(isFirst || (hasThrown && role === "assert"))) return;
    if (hasThrown) this.#thrown = [outcome.thrown];
    this.reported.add(example);
    notify("observed", example, {
      value: role === "value" && "value" in outcome ? this.#snapshot(outcome.value) : undefined,
      printed,
      printedValues,
      error: hasThrown ? describeError(outcome.thrown, this.block, role === "assert") : undefined,
    });
  }

  /** Ends a run once its value has settled. Inside a function, only a real promise is awaited, since `then` may start work. */
  #settle(/** @type {Capture} */ capture, /** @type {any} */ value) {
    const isAwaited = capture.isTopLevel ? typeof value?.then === "function" : types.isPromise(value);
    if (!isAwaited || !capture.isFirst) return this.close(capture, { value });
    const settled = Promise.resolve(value).then(
      (value) => this.close(capture, { value }),
      (thrown) => this.close(capture, { thrown }),
    );
    if (capture.isTopLevel) this.pending = settled;
  }

  /** @type {(example: number, role: string, isTopLevel: boolean, evaluate: () => unknown) => unknown} */
  observe(example, role, isTopLevel, evaluate) {
    const capture = this.open(example, role, isTopLevel);
    try {
      const value = evaluate();
      this.#settle(capture, value);
      return value;
    } catch (thrown) {
      this.close(capture, { thrown });
      throw thrown;
    }
  }

  /** @type {(example: number, role: string, isTopLevel: boolean, evaluate: () => Promise<unknown[]>) => Promise<unknown[]>} */
  async observeAsync(example, role, isTopLevel, evaluate) {
    const capture = this.open(example, role, isTopLevel);
    try {
      const wrapped = await evaluate();
      this.#settle(capture, wrapped[0]);
      return wrapped;
    } catch (thrown) {
      this.close(capture, { thrown });
      throw thrown;
    }
  }

  /** Gives an error to a top-level statement's example, unless an expression inside has reported it. */
  fail(/** @type {number} */ example, /** @type {unknown} */ thrown) {
    if (this.#thrown.includes(thrown)) return;
    this.#captures.clear();
    this.reported.add(example);
    notify("observed", example, { error: describeError(thrown, this.block) });
  }

  finish() {
    this.isClosed = true;
    for (const [example, { text, runs }] of this.#totals) {
      if (runs > 1 && text) notify("observed", example, { printedInAll: text });
    }
  }
}
