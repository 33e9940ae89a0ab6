/**
 * Manages a helper process: the Python or Deno process in which lp runs a script mode's code. The process starts on
 * first use, is stopped when it exceeds a limit, and is started again by the next request.
 */
import { after } from "../../core/contract/mod.ts";
import { type Methods, RemoteError, Subprocess } from "../../core/contract/process.ts";
import { ChunkCollector } from "./message_chunks.ts";

/** How to start the helper process of one language. */
export interface LaunchSpec {
  /** The name of the program in messages, such as "Python". */
  title: string;
  command: string[];
  cwd: string;
  env: Record<string, string>;
  /** The parameters of the first call, `start`. The process answers it when it is ready. */
  setup?: unknown[];
}

/** The callbacks and the limits of one request. */
export interface HelperRequestOptions {
  /** The methods of lp that the process may call during the request. Default: none. */
  methods?: Methods;
  /** Receives what the process prints during the request. Default: it is dropped. */
  onText?(text: string): void;
  /** The time limit in seconds, not counting the start of the process. Default: no limit. */
  timeout?: number;
  /** Bytes that may be printed. Default: no limit. */
  maxOutput?: number;
  signal?: AbortSignal;
}

/** The helper process was stopped because it exceeded the time limit or the output limit. */
export class LimitError extends Error {
  constructor(readonly limit: "timeout" | "limit") {
    super(limit === "timeout" ? "timed out" : "printed too much");
  }
}

const encoder = new TextEncoder();

/**
 * Wraps methods for a helper process, which sends the parameters of a call as one list so that it can be split into
 * chunks.
 */
function withChunkedParams(chunks: ChunkCollector, methods: Methods): Methods {
  const served: Methods = { chunk: (chunk: string) => chunks.add(chunk) };
  for (const [name, method] of Object.entries(methods)) {
    served[name] = (params) => method(...chunks.take(params) as unknown[]);
  }
  return served;
}

export class HelperProcess implements AsyncDisposable {
  #process?: Subprocess;
  #title = "";
  #onText?: (text: string) => void;
  /** Requests run one at a time, since nothing in the printed text tells which request it belongs to. */
  #queue: Promise<unknown> = Promise.resolve();
  #isDisposed = false;

  constructor(readonly launcher: () => LaunchSpec) {}

  /**
   * Identifies the running process, if there is one. If the value changes, the state of the earlier process is lost.
   */
  get instance(): object | undefined {
    return this.#process?.alive ? this.#process : undefined;
  }

  /**
   * Calls a method of the helper process, and starts the process first if necessary.
   *
   * @throws {RemoteError} What the method threw. The process keeps running.
   * @throws {Error} When the process cannot start, exits, or is stopped ({@link LimitError}).
   */
  request(method: string, params: unknown[], options: HelperRequestOptions = {}): Promise<unknown> {
    const answer = this.#queue.then(() => this.#request(method, params, options));
    this.#queue = answer.catch(() => {});
    return answer;
  }

  async #request(method: string, params: unknown[], options: HelperRequestOptions): Promise<unknown> {
    const { methods = {}, onText, timeout = Infinity, maxOutput = Infinity, signal } = options;
    signal?.throwIfAborted();
    const { promise: stopped, reject: stop } = Promise.withResolvers<never>();
    const abort = (): void => stop(signal?.reason);
    let cancelTimer: (() => void) | undefined;
    let printed = 0;
    signal?.addEventListener("abort", abort);
    stopped.catch(() => {});
    try {
      if (!this.instance) await this.#start(stopped);
      const { channel } = this.#process!;
      const chunks = new ChunkCollector();
      channel.methods = withChunkedParams(chunks, methods);
      this.#onText = (text) => {
        printed += encoder.encode(text).length;
        if (printed > maxOutput) stop(new LimitError("limit"));
        else onText?.(text);
      };
      cancelTimer = after(1000 * timeout, () => stop(new LimitError("timeout")));
      return chunks.take(await Promise.race([stopped, channel.call(method, ...params)]));
    } catch (error) {
      if (error instanceof RemoteError && error.name !== "Closed") throw error;
      this.#onText = undefined;
      const code = await this.stop();
      throw error instanceof RemoteError ? new Error(`${this.#title} ended with exit code ${code}`) : error;
    } finally {
      cancelTimer?.();
      signal?.removeEventListener("abort", abort);
      this.#onText = undefined;
      if (this.#process) this.#process.channel.methods = {};
    }
  }

  async #start(stopped: Promise<never>): Promise<void> {
    await this.stop();
    if (this.#isDisposed) throw new DOMException("The run was interrupted", "AbortError");
    const { title, command, cwd, env, setup = [] } = this.launcher();
    let startupOutput = "";
    this.#title = title;
    this.#onText = (text) => startupOutput = (startupOutput + text).slice(-2000);
    this.#process = new Subprocess(command, { cwd, env, onText: (text) => this.#onText?.(text) });
    try {
      await Promise.race([stopped, this.#process.channel.call("start", ...setup)]);
    } catch (error) {
      if (!(error instanceof RemoteError)) throw error;
      const code = await this.stop();
      throw new Error(
        `Cannot start ${title}: "${command[0]}" ended with exit code ${code}\n${startupOutput}`.trimEnd(),
      );
    }
  }

  /** Ends the process and its children, and returns its exit code. The next request starts a new one. */
  async stop(): Promise<number | undefined> {
    const process = this.#process;
    this.#process = undefined;
    await process?.[Symbol.asyncDispose]();
    return process?.exited;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#isDisposed = true;
    await this.stop();
  }
}
