/**
 * Runs Mermaid's own parser in a worker thread. That keeps its globals and its slow start out of lp's thread, and lets
 * lp stop it. All builds in a process share the thread. It keeps no state between diagrams, and does not keep the
 * process alive while idle.
 */
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { libraryText, withTimeout } from "../../core/contract/mod.ts";
import program from "./parser_thread.js" with { type: "text" };

/** What Mermaid threw. */
export interface MermaidError {
  name: string;
  message: string;
  /** The line in the diagram's text, counted from 1. */
  line: number;
}

const BUNDLE = "npm:@mermaid-js/tiny@12.4.0/dist/mermaid.tiny.js";

let thread: Worker | undefined;
/** Mermaid can parse only one diagram at a time. */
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
 * Parses a text, and returns Mermaid's error, or undefined if the text is valid.
 *
 * @param seconds The time limit, not counting the parser's start or the wait for other texts. 0 means no limit.
 * @throws When the parser cannot be loaded, the time is up, or `signal` aborts.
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
