// @ts-check
// Describes what a statement threw, as an `ObservedError` of core/model/statement_value_snapshots.ts.
import { inspect, types } from "node:util";

/** @typedef {{ cause: string, message: string, names?: string[], missing?: string, stack?: string }} ObservedError */

const MAX_MESSAGE = 10_000;
const MAX_FRAMES = 8;
const MISSING_NAME = /^(?:([\w$]+) is not defined|Can't find variable: ([\w$]+))$/;

/** An error that the runner itself raises to stop a statement. */
export class Stop extends Error {
  /**
   * @param {string} cause
   * @param {string} message
   * @param {string} [missing]
   */
  constructor(cause, message, missing) {
    super(message);
    /** @type {ObservedError} */
    this.observed = { cause, message, missing };
  }
}

/** Shortens a text between words, because masking would not recognize half a secret. */
const shortened = (/** @type {string} */ text) =>
  text.length > MAX_MESSAGE ? text.slice(0, MAX_MESSAGE).replace(/\S{0,500}$/, "…") : text;

/** The frames of a stack trace down to the page's last one, without those of the runner and the runtime. */
function framesOf(
  /** @type {unknown} */ stack,
  /** @type {{ file: string, path: string }} */ { file, path },
) {
  const ownFolder = new URL(".", import.meta.url).pathname;
  const frames = String(stack).split("\n").filter((line) =>
    /^\s+at /.test(line) && !line.includes(ownFolder) &&
    !/[( ](node|ext):|\bnative\b|\(<anonymous>\)/.test(line)
  );
  // The runner has inserted code into the page's lines, so their columns are wrong.
  const named = frames.slice(0, frames.findLastIndex((line) => line.includes(file)) + 1).map((line) =>
    line.includes(file) ? `    at ${path}:${/:(\d+)(?::\d+)?\)?$/.exec(line)?.[1]}` : line
  );
  return [...new Set(named)].slice(-MAX_FRAMES).join("\n");
}

/** @type {(thrown: any, page: { file: string, path: string }, isAssertion?: boolean) => ObservedError} */
export function describeError(thrown, page, isAssertion) {
  if (thrown instanceof Stop) return thrown.observed;
  // An assert call can also fail because one of its arguments throws.
  const cause = isAssertion && /Assert|^Error$/.test(thrown?.name) ? "assertion" : "exception";
  if (!(thrown instanceof Error || types.isNativeError(thrown))) {
    return { cause, names: [], message: shortened(typeof thrown === "string" ? thrown : inspect(thrown)) };
  }
  const names = [...new Set([thrown.name, thrown.constructor?.name].filter(Boolean).map(String))];
  const message = shortened(String(thrown.message).trimEnd());
  const found = thrown.name === "ReferenceError" ? MISSING_NAME.exec(message) : null;
  const missing = found?.[1] ?? found?.[2];
  const stack = framesOf(thrown.stack, page) || undefined;
  return { cause: missing ? "missing-name" : cause, names, message, missing, stack };
}
