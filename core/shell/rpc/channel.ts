/**
 * Calls between two processes, in both directions, as lines of JSON. It serves the sandbox, the helper processes of scripts and
 * the adapters.
 *
 *     {"id": 1, "method": "run", "params": […]}
 *     {"id": 1, "result": …}  or  {"id": 1, "error": {"message": "…", "name": "…", "line": 7}}
 *
 * A call without an id gets no answer. Each side numbers its own calls. Bytes travel as {"$bytes": BASE64}.
 */
import { MessageReader } from "./line_framing.ts";

// deno-lint-ignore no-explicit-any -- What arrives is checked by the method that takes it.
export type Methods = Record<string, (...params: any[]) => unknown>;

/** An error that the other process threw. */
export class RemoteError extends Error {
  constructor(message: string, override name = "Error", readonly line?: number) {
    super(message);
  }
}

interface Message {
  id?: number;
  method?: string;
  params?: unknown[];
  result?: unknown;
  error?: { message: string; name?: string; line?: number };
}

export interface ChannelOptions {
  /** Starts each line of the protocol, where the stream is shared with what programs print. Default: none. */
  prefix?: string;
  /** Gets what is printed between the protocol's lines, as it comes. Default: it is dropped. */
  onText?(text: string): void;
}

const packBytes = (_: string, value: unknown): unknown =>
  value instanceof Uint8Array ? { $bytes: value.toBase64() } : value;
const unpackBytes = (_: string, value: { $bytes?: unknown } | null): unknown =>
  typeof value?.$bytes === "string" ? Uint8Array.fromBase64(value.$bytes) : value;

export class Channel {
  /** The methods that the other process may call. They can be replaced between calls. */
  methods: Methods = {};
  /** Settles when the other side has closed its end, or sent something that is no message. */
  readonly closed: Promise<void>;
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;
  readonly #pending = new Map<number, PromiseWithResolvers<unknown>>();
  #nextId = 1;
  #isClosed = false;

  /** @param send Writes to the other side. */
  constructor(
    input: ReadableStream<Uint8Array>,
    readonly send: (bytes: Uint8Array) => unknown,
    readonly options: ChannelOptions = {},
  ) {
    this.#reader = input.getReader();
    this.closed = this.#listen().catch(() => {}).then(() => {
      this.#isClosed = true;
      for (const { reject } of this.#pending.values()) {
        reject(new RemoteError("its process has ended", "Closed"));
      }
    });
  }

  /** @throws {RemoteError} When the other side throws, or with the name `Closed` when it is gone. */
  call(method: string, ...params: unknown[]): Promise<unknown> {
    if (this.#isClosed) return Promise.reject(new RemoteError("its process has ended", "Closed"));
    const id = this.#nextId++;
    const answer = Promise.withResolvers();
    this.#pending.set(id, answer);
    this.#write({ id, method, params });
    return answer.promise.finally(() => this.#pending.delete(id));
  }

  /** Calls without waiting for an answer. */
  notify(method: string, ...params: unknown[]): void {
    this.#write({ method, params });
  }

  /** Stops listening. */
  async close(): Promise<void> {
    await this.#reader.cancel().catch(() => {});
    await this.closed;
  }

  #write(message: Message): void {
    const bytes = new TextEncoder().encode(
      `${this.options.prefix ?? ""}${JSON.stringify(message, packBytes)}\n`,
    );
    // A write fails only if the other side is gone, which its closed output reports.
    Promise.try(() => this.send(bytes)).catch(() => {});
  }

  async #listen(): Promise<void> {
    const { prefix = "", onText } = this.options;
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    const reader = new MessageReader(prefix);
    while (true) {
      const { value: bytes } = await this.#reader.read();
      if (!bytes) break;
      for (const { kind, content } of reader.read(decoder.decode(bytes, { stream: true }))) {
        if (kind === "text") onText?.(content);
        else this.#receive(JSON.parse(content, content.includes('"$bytes"') ? unpackBytes : undefined));
      }
    }
    if (reader.held) onText?.(reader.held);
  }

  #receive({ id, method, params = [], result, error }: Message): void {
    const answer = this.#pending.get(id!);
    if (method !== undefined) this.#serve(method, params, id);
    else if (error) answer?.reject(new RemoteError(String(error.message), error.name, error.line));
    else answer?.resolve(result);
  }

  async #serve(method: string, params: unknown[], id?: number): Promise<void> {
    try {
      if (!Object.hasOwn(this.methods, method)) throw new Error(`"${method}" is not available here`);
      const result = await this.methods[method](...params);
      if (id !== undefined) this.#write({ id, result });
    } catch (thrown) {
      const { message = String(thrown), name, line } = thrown instanceof Error ? thrown as RemoteError : {};
      if (id !== undefined) this.#write({ id, error: { message, name, line } });
    }
  }
}
