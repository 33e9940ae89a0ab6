/** lp's end of the line to a worker. */
import { InputError, type Problem } from "../../base/problem.ts";
import { plainText } from "../../base/text/control_characters.ts";
import { after } from "../../base/timers.ts";
import { Channel, RemoteError } from "../../shell/rpc/channel.ts";
import type { Child } from "../../shell/rpc/child.ts";
import { timedOut } from "../../shell/timeout.ts";

/** Seconds that a worker gets to stop by itself, beyond what it was allowed. */
const GRACE = 3;
/** The same for its end, which includes its shells' EXIT traps. */
const LAST_GRACE = 15;

export type DiagnosticSink = (level: "error" | "warning" | "note", problem: Problem) => void;

/** Rewrites the paths in messages, for a worker that has the project in another place. */
export interface PathTranslation {
  outgoing(value: unknown): unknown;
  incoming(value: unknown): unknown;
}

const SAME_PATHS: PathTranslation = { outgoing: (value) => value, incoming: (value) => value };

/** A worker has ended before it was ready. The message is what it said. */
export class WorkerStartError extends Error {}

export class WorkerConnection<Process extends Child = Child> implements AsyncDisposable {
  readonly #channel: Channel;
  readonly #timers = new Map<string, (() => void) | undefined>();
  readonly #ready = Promise.withResolvers<boolean>();
  #isAlive = true;
  /** Why lp has ended it. */
  #cause?: Error;

  private constructor(
    readonly child: Process,
    say: DiagnosticSink,
    onText: (text: string) => void,
    readonly paths: PathTranslation,
  ) {
    const prefix = `\x1e${crypto.randomUUID()}`;
    child.send(new TextEncoder().encode(prefix + "\n"));
    this.#channel = new Channel(child.output, child.send, { prefix, onText });
    this.#channel.methods = {
      ready: () => this.#ready.resolve(true),
      say: (level, { page, line, message }) =>
        say(level === "error" || level === "warning" ? level : "note", {
          page: String(page),
          line: Number(line) || 0,
          message: String(paths.incoming(message)),
        }),
      watch: (id: string, seconds?: number) => {
        this.#timers.get(id)?.();
        if (seconds === undefined) this.#timers.delete(id);
        else {this.#timers.set(
            id,
            seconds ? after(1000 * (seconds + GRACE), () => this.#kill(timedOut(seconds))) : undefined,
          );}
      },
    };
    child.exited.then(() => {
      this.#isAlive = false;
      this.#ready.resolve(false);
      return this.#channel.close();
    });
  }

  /**
   * @param start Starts the worker, and has its stderr told.
   * @throws {WorkerStartError} When it does not get ready.
   */
  static async open<Process extends Child>(
    start: (onText: (text: string) => void) => Process | Promise<Process>,
    say: DiagnosticSink,
    paths = SAME_PATHS,
  ): Promise<WorkerConnection<Process>> {
    let startupOutput: string | undefined = "";
    const onText = (text: string): void => {
      if (startupOutput !== undefined) startupOutput += text;
      else if (text.trim()) {
        say("note", {
          page: "",
          line: 0,
          message: `A plugin says: ${plainText(text).trim().slice(0, 2000)}`,
        });
      }
    };
    const connection = new WorkerConnection(await start(onText), say, onText, paths);
    if (!await connection.#ready.promise) {
      await connection[Symbol.asyncDispose]();
      throw new WorkerStartError(startupOutput);
    }
    startupOutput = undefined;
    return connection;
  }

  get isAlive(): boolean {
    return this.#isAlive;
  }

  #kill(cause: Error): void {
    this.#cause ??= cause;
    this.child.kill();
  }

  /** @throws {InputError} What the worker threw, or that it has ended. */
  async call(method: string, ...params: unknown[]): Promise<unknown> {
    try {
      const { outgoing, incoming } = this.paths;
      return incoming(await this.#channel.call(method, ...params.map(outgoing)));
    } catch (error) {
      if (!(error instanceof RemoteError)) throw error;
      if (error.name !== "Closed") {
        throw new InputError(error.message, Number.isInteger(error.line) ? error.line : undefined);
      }
      this.#isAlive = false;
      throw this.#cause ??
        new InputError("The process in which lp runs the blocks has ended. One of them may have killed it");
    }
  }

  /** Stops its blocks, but for those that clean up. A plugin that goes on is ended with the worker. */
  interrupt(): void {
    this.#channel.notify("interrupt");
    const busy = [...this.#timers.keys()];
    this.#timers.set(
      "",
      after(
        1000 * GRACE,
        () => busy.some((id) => this.#timers.has(id)) && this.#kill(new InputError("interrupted")),
      ),
    );
  }

  /** Lets it end its processes, and ends it. */
  async [Symbol.asyncDispose](): Promise<void> {
    const isBusy = this.#timers.keys().some(Boolean);
    this.child.closeInput();
    await this.child.exited.finally(after(1000 * (isBusy ? GRACE : LAST_GRACE), this.child.kill));
    for (const cancel of this.#timers.values()) cancel?.();
    await (this.child as Partial<AsyncDisposable>)[Symbol.asyncDispose]?.();
  }
}
