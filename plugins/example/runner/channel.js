// @ts-check
// The runner's end of lp's protocol: lines of JSON on stdin and stdout. See core/shell/rpc/channel.ts.
import { Buffer } from "node:buffer";
import { writeSync } from "node:fs";
import process from "node:process";
import { Readable } from "node:stream";

/** This many characters fit into one atomic write, so the output of a child process cannot land inside a message. */
const CHUNK_SIZE = 1200;
// An example may replace these.
const { parse, stringify } = JSON;
const exit = process.exit.bind(process);

const input = process.stdin;
/** @type {Map<number, { resolve(value: any): void, reject(error: Error): void }>} */
const pendingCalls = new Map();
let prefix = "";
let lastId = 0;
let isBlockRunning = false;

/** The write is synchronous, so that lp has every message even if the next statement never ends. */
function send(/** @type {object} */ message) {
  const bytes = Buffer.from(`${prefix}${stringify(message)}\n`);
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(1, bytes, at);
    } catch (error) {
      if (/** @type {{ code?: string }} */ (error).code !== "EAGAIN") exit(1);
    }
  }
}

function chunked(/** @type {unknown} */ value) {
  const json = stringify(value);
  if (json.length <= CHUNK_SIZE) return value;
  for (let at = 0; at < json.length; at += CHUNK_SIZE) {
    send({ method: "chunk", params: [json.slice(at, at + CHUNK_SIZE)] });
  }
  return { $chunks: true };
}

/** While a block runs, the input does not keep the process alive. So the runtime tells when the block has no work left. */
function updateInput() {
  if (isBlockRunning && !pendingCalls.size) input.unref();
  else input.ref();
}

/** Calls lp without waiting for an answer. */
export function notify(/** @type {string} */ method, /** @type {unknown[]} */ ...params) {
  send({ method, params: [chunked(params)] });
}

/** @type {(method: string, ...params: unknown[]) => Promise<any>} */
export function call(method, ...params) {
  return new Promise((resolve, reject) => {
    pendingCalls.set(++lastId, { resolve, reject });
    updateInput();
    send({ id: lastId, method, params: [chunked(params)] });
  });
}

/** @typedef {Record<string, (...params: any[]) => unknown>} Methods */

async function receive(/** @type {string} */ line, /** @type {Methods} */ methods) {
  const { id, method, params, result, error } = parse(line.slice(prefix.length));
  if (method === undefined) {
    const pending = pendingCalls.get(id);
    pendingCalls.delete(id);
    updateInput();
    return error ? pending?.reject(new Error(error.message)) : pending?.resolve(result);
  }
  isBlockRunning = true;
  updateInput();
  try {
    send({ id, result: await methods[method](...params) });
  } catch (thrown) {
    send({ id, error: { message: /** @type {Error} */ (thrown).message } });
  }
  isBlockRunning = false;
  updateInput();
}

/** Answers lp's calls until lp closes the input. Examples get an empty `process.stdin`. */
export function listen(/** @type {Methods} */ methods) {
  Object.defineProperty(process, "stdin", { value: Readable.from([]), configurable: true });
  let unfinished = "";
  input.setEncoding("utf8").on("end", () => exit(0)).on("data", (text) => {
    const lines = String(text).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      if (prefix) receive(line, methods);
      else prefix = line;
    }
  });
}
