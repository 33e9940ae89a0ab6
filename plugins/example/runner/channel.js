// @ts-check
// The runner's end of lp's protocol: lines of JSON on stdin and stdout. See core/shell/rpc/channel.ts.
import { Buffer } from "node:buffer";
import { read, readSync, writeSync } from "node:fs";
import process from "node:process";
import { Readable } from "node:stream";
import { setTimeout } from "node:timers";

/** This many characters fit into one atomic write, so the output of a child process cannot land inside a message. */
const CHUNK_SIZE = 1200;
/** A child process that inherits stdin can make it non-blocking. It is then tried at this interval, in milliseconds. */
const RETRY_TIME = 5;
// An example may replace these.
const { parse, stringify } = JSON;
const exit = process.exit.bind(process);

/** What each line of the protocol starts with. */
export let prefix = "";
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
 * Reads from lp if a message is expected. A pending read keeps the process alive, so the runner does not read while a
 * block runs. The runtime can then tell when the block has no work left.
 */
function readIfDue() {
  if (isReading || isBlockRunning) return;
  isReading = true;
  read(0, buffer, 0, buffer.length, null, (error, length) => {
    isReading = false;
    if (error?.code === "EAGAIN") return void setTimeout(readIfDue, RETRY_TIME);
    if (error || !length) exit(0);
    const lines = decoder.decode(buffer.subarray(0, length), { stream: true }).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      if (prefix) receive(line);
      else prefix = line;
    }
    readIfDue();
  });
}

/** Calls lp without waiting for an answer. */
export function notify(/** @type {string} */ method, /** @type {unknown[]} */ ...params) {
  send({ method, params: [chunked(params)] });
}

/** Lets another thread of this process call lp. */
export function usePrefix(/** @type {string} */ given) {
  prefix = given;
}

/**
 * Calls lp, and blocks the thread until the answer has come. That works only while a block runs, since nothing else
 * reads the input then.
 * @type {(method: string, ...params: unknown[]) => any}
 */
export function call(method, ...params) {
  send({ id: 1, method, params: [chunked(params)] });
  let line = "";
  while (!line.endsWith("\n")) {
    try {
      const length = readSync(0, buffer);
      if (!length) exit(0);
      line += decoder.decode(buffer.subarray(0, length), { stream: true });
    } catch (error) {
      if (/** @type {{ code?: string }} */ (error).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_TIME);
    }
  }
  const { result, error } = parse(line.slice(prefix.length));
  if (error) throw new Error(error.message);
  return result;
}

async function receive(/** @type {string} */ line) {
  const { id, method, params } = parse(line.slice(prefix.length));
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
