// @ts-check
// @ts-self-types="./index.d.ts"
import { Bridge } from "./bridge_client.js";

export { UsageError } from "./bridge_client.js";

/**
 * Makes one call, in an lp process of its own.
 * @param {string} method
 * @param {unknown[]} params
 * @param {import("./index.d.ts").UpdateOptions} options
 * @returns {Promise<any>}
 */
async function callInNewProcess(method, params, { signal, onEvent, onDiff, onWrite, ...options }) {
  signal?.throwIfAborted();
  const bridge = new Bridge();
  const interrupt = () => bridge.close();
  bridge.listeners = { event: onEvent, diff: onDiff, write: onWrite };
  signal?.addEventListener("abort", interrupt);
  try {
    return await bridge.call(method, ...params, options);
  } finally {
    signal?.removeEventListener("abort", interrupt);
    await bridge.close();
  }
}

/** @param {object} [options] */
export const build = (options = {}) => callInNewProcess("build", [], options);

/** @param {object} [options] */
export const test = (options = {}) => callInNewProcess("test", [], options);

/** @param {object} [options] */
export const list = (options = {}) => callInNewProcess("list", [], options);

/** @param {object} options */
export const update = (options) => callInNewProcess("update", [], options);

/**
 * @param {string} text
 * @param {object} [options]
 */
export const evaluate = (text, options = {}) => callInNewProcess("evaluate", [text], options);
