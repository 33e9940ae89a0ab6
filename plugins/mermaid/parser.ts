/**
 * Mermaid's own parser, in a thread: its globals and its long start stay away from lp's, and it can be stopped.
 * All builds of a process share the thread. It remembers nothing of a text, and keeps no process alive while idle.
 */
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { libraryText, withTimeout } from "../../core/contract/mod.ts";
import program from "./parser_thread.js" with { type: "text" };

/** What Mermaid threw. */
export interface MermaidError {
  name: string;
  message: string;
  /** In the text, from 1. */
  line: number;
}

const BUNDLE = "npm:@mermaid-js/tiny@12.4.0/dist/mermaid.tiny.js";

let thread: Worker | undefined;
/** Mermaid holds one diagram at a time. */
let queue: Promise<unknown> = Promise.resolve();

async function start(): Promise<Worker> {
  const bundle = await libraryText(BUNDLE);
  const worker = new Worker(program, { eval: true, workerData: bundle });
  await once(worker, "message");
  return worker;
}

async function ask(text: string, seconds: number, signal: AbortSignal): Promise<MermaidError | undefined> {
  signal.throwIfAborted();
  const worker = thread ??= await start();
  try {
    worker.ref();
    worker.postMessage(text);
    const [parseError] = await withTimeout(once(worker, "message"), seconds, signal);
    return parseError ?? undefined;
  } catch (error) {
    thread = undefined;
    void worker.terminate();
    throw error;
  } finally {
    worker.unref();
  }
}

/**
 * Why a text does not parse, or undefined when it does.
 *
 * @param seconds For this text alone, without the parser's start or the wait for other texts. 0 is no limit.
 * @throws When the parser cannot be had, the time is up, or `signal` aborts.
 */
export function parseErrorOf(
  text: string,
  seconds: number,
  signal: AbortSignal,
): Promise<MermaidError | undefined> {
  const answer = queue.then(() => ask(text, seconds, signal));
  queue = answer.catch(() => {});
  return withTimeout(answer, 0, signal);
}
