/** A kernel's life: started on first use, stopped at a limit, and replaced once it is gone. */
import { after } from "../../core/contract/mod.ts";
import { type Methods, RemoteError, Subprocess } from "../../core/contract/process.ts";
import { ChunkCollector } from "./message_chunks.ts";

/** How to start the kernel of one language. */
export interface LaunchSpec {
  /** For messages. */
  title: string;
  command: string[];
  cwd: string;
  env: Record<string, string>;
  /** The parameters of the first call, `start`, whose answer says that the kernel is ready. */
  setup?: unknown[];
}

/** What one request may do and take. */
export interface HelperRequestOptions {
  /** What the kernel may call meanwhile. Default: nothing. */
  methods?: Methods;
  /** Gets what is printed meanwhile. Default: it is dropped. */
  onText?(text: string): void;
  /** Seconds, not counting the kernel's start. Default: no limit. */
  timeout?: number;
  /** Bytes that may be printed. Default: no limit. */
  maxOutput?: number;
  signal?: AbortSignal;
}

/** The kernel was stopped for running into a limit. */
export class LimitError extends Error {
  constructor(readonly limit: "timeout" | "limit") {
    super(limit === "timeout" ? "timed out" : "printed too much");
  }
}

const encoder = new TextEncoder();

/** A kernel sends a call's parameters as one list, so that they can come in parts. */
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
  /** Requests take turns, since printed text says nothing of whom it belongs to. */
  #queue: Promise<unknown> = Promise.resolve();
  #isDisposed = false;

  constructor(readonly launcher: () => LaunchSpec) {}

  /** Stands for the running process: another one has none of its state. */
  get instance(): object | undefined {
    return this.#process?.alive ? this.#process : undefined;
  }

  /**
   * Calls a method of the kernel.
   *
   * @throws {RemoteError} What the method threw. The kernel goes on.
   * @throws {Error} When the kernel cannot start, ends, or is stopped ({@link LimitError}).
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

  /** Ends the process with its children, and gives its exit code. The next request starts another. */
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
