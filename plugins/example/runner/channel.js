// @ts-check
// The runner's end of lp's protocol: lines of JSON on stdin and stdout. See core/shell/rpc/channel.ts.
import { Buffer } from "node:buffer";
import { read, writeSync } from "node:fs";
import process from "node:process";
import { Readable } from "node:stream";

/** This many characters fit into one atomic write, so the output of a child process cannot land inside a message. */
const CHUNK_SIZE = 1200;
// An example may replace these.
const { parse, stringify } = JSON;
const exit = process.exit.bind(process);

/** @type {Map<number, { resolve(value: any): void, reject(error: Error): void }>} */
const pendingCalls = new Map();
let prefix = "";
let lastId = 0;
let isBlockRunning = false;
let isReading = false;
/** The start of a line whose end has not come yet. */
let unfinished = "";
/** @type {Record<string, (...params: any[]) => unknown>} */
let methods = {};
const [buffer, decoder] = [Buffer.alloc(2 ** 16), new TextDecoder()];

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

/**
 * Reads from lp if a message is due. A read keeps the process alive, so there is none while a block runs on its own. The
 * runtime can then tell when the block has no work left.
 */
function readIfDue() {
  if (isReading || (isBlockRunning && !pendingCalls.size)) return;
  isReading = true;
  read(0, buffer, 0, buffer.length, null, (error, length) => {
    if (error ? error.code !== "EAGAIN" : !length) exit(0);
    const lines = decoder.decode(buffer.subarray(0, length ?? 0), { stream: true }).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      if (prefix) receive(line);
      else prefix = line;
    }
    isReading = false;
    readIfDue();
  });
}

/** Calls lp without waiting for an answer. */
export function notify(/** @type {string} */ method, /** @type {unknown[]} */ ...params) {
  send({ method, params: [chunked(params)] });
}

/** @type {(method: string, ...params: unknown[]) => Promise<any>} */
export function call(method, ...params) {
  return new Promise((resolve, reject) => {
    pendingCalls.set(++lastId, { resolve, reject });
    readIfDue();
    send({ id: lastId, method, params: [chunked(params)] });
  });
}

async function receive(/** @type {string} */ line) {
  const { id, method, params, result, error } = parse(line.slice(prefix.length));
  if (method === undefined) {
    const pending = pendingCalls.get(id);
    pendingCalls.delete(id);
    return error ? pending?.reject(new Error(error.message)) : pending?.resolve(result);
  }
  isBlockRunning = true;
  try {
    send({ id, result: await methods[method](...params) });
  } catch (thrown) {
    send({ id, error: { message: /** @type {Error} */ (thrown).message } });
  }
  isBlockRunning = false;
  readIfDue();
}

/** Answers lp's calls until lp closes the input. Examples get an empty `process.stdin`. */
export function listen(/** @type {typeof methods} */ given) {
  Object.defineProperty(process, "stdin", { value: Readable.from([]), configurable: true });
  methods = given;
  readIfDue();
}
