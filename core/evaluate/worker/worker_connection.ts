/** lp's side of the connection to a worker, which is a second lp process that runs blocks. */
import { InputError, type Problem } from "../../base/problem.ts";
import { plainText } from "../../base/text/control_characters.ts";
import { after } from "../../base/timers.ts";
import { Channel, RemoteError } from "../../shell/rpc/channel.ts";
import type { Child } from "../../shell/rpc/start_child_process.ts";
import { timedOut } from "../../shell/timeout.ts";

/** Seconds that a worker gets to stop a block by itself, after a timeout or an interrupt, before lp kills it. */
const STOP_GRACE_SECONDS = 3;
/** Seconds that an idle worker gets to exit. Its shells run their EXIT traps in that time. */
const EXIT_GRACE_SECONDS = 15;

export type DiagnosticSink = (level: "error" | "warning" | "note", problem: Problem) => void;

/** Rewrites the paths in messages, for a worker that has the project in another place. */
export interface PathTranslation {
  outgoing(value: unknown): unknown;
  incoming(value: unknown): unknown;
}

const SAME_PATHS: PathTranslation = { outgoing: (value) => value, incoming: (value) => value };

/** A worker has ended before it was ready. The message is what it printed. */
export class WorkerStartError extends Error {}

export class WorkerConnection<Process extends Child = Child> implements AsyncDisposable {
  readonly #channel: Channel;
  readonly #timers = new Map<string, (() => void) | undefined>();
  readonly #ready = Promise.withResolvers<boolean>();
  #isAlive = true;
  /** Why lp has killed the worker. */
  #cause?: Error;

  private constructor(
    readonly child: Process,
    report: DiagnosticSink,
    onText: (text: string) => void,
    readonly paths: PathTranslation,
  ) {
    const prefix = `\x1e${crypto.randomUUID()}`;
    child.send(new TextEncoder().encode(prefix + "\n"));
    this.#channel = new Channel(child.output, child.send, { prefix, onText });
    this.#channel.methods = {
      ready: () => this.#ready.resolve(true),
      say: (level, { page, line, message }) =>
        report(level === "error" || level === "warning" ? level : "note", {
          page: String(page),
          line: Number(line) || 0,
          message: String(paths.incoming(message)),
        }),
      watch: (id: string, seconds?: number) => {
        this.#timers.get(id)?.();
        if (seconds === undefined) this.#timers.delete(id);
        else {this.#timers.set(
            id,
            seconds
              ? after(1000 * (seconds + STOP_GRACE_SECONDS), () => this.#kill(timedOut(seconds)))
              : undefined,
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
   * @param start Starts the worker, and passes its stderr to `onText`.
   * @throws {WorkerStartError} When the worker ends before it is ready.
   */
  static async open<Process extends Child>(
    start: (onText: (text: string) => void) => Process | Promise<Process>,
    report: DiagnosticSink,
    paths = SAME_PATHS,
  ): Promise<WorkerConnection<Process>> {
    let startupOutput: string | undefined = "";
    const onText = (text: string): void => {
      if (startupOutput !== undefined) startupOutput += text;
      else if (text.trim()) {
        report("note", {
          page: "",
          line: 0,
          message: `A plugin says: ${plainText(text).trim().slice(0, 2000)}`,
        });
      }
    };
    const connection = new WorkerConnection(await start(onText), report, onText, paths);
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

  /**
   * Stops the worker's blocks, except for `cleanup` blocks. If a plugin does not stop in time, the worker is killed.
   */
  interrupt(): void {
    this.#channel.notify("interrupt");
    const busy = [...this.#timers.keys()];
    this.#timers.set(
      "",
      after(
        1000 * STOP_GRACE_SECONDS,
        () => busy.some((id) => this.#timers.has(id)) && this.#kill(new InputError("interrupted")),
      ),
    );
  }

  /** Asks the worker to end its processes and exit, and kills it if that takes too long. */
  async [Symbol.asyncDispose](): Promise<void> {
    const isBusy = this.#timers.keys().some(Boolean);
    this.child.closeInput();
    await this.child.exited.finally(
      after(1000 * (isBusy ? STOP_GRACE_SECONDS : EXIT_GRACE_SECONDS), this.child.kill),
    );
    for (const cancel of this.#timers.values()) cancel?.();
    await (this.child as Partial<AsyncDisposable>)[Symbol.asyncDispose]?.();
  }
}
