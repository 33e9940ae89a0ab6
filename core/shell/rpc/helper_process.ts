import { after } from "../../base/timers.ts";
import { newTag, type ProcessTree } from "../platform/common/signal_and_end_processes.ts";
import { platform } from "../platform/mod.ts";
import { type Launch, launch } from "../platform/common/launch.ts";
import { Channel } from "./channel.ts";

export interface SubprocessOptions extends Launch {
  /** Gets what the process and its children print, in order, on stdout and stderr. */
  onText(text: string): void;
}

/**
 * A helper process with a {@link Channel}. It reads lp's lines from stdin, and writes its own to stdout, which it
 * shares with whatever user code prints. So every line starts with a random prefix. The first line that it reads is
 * that prefix alone. Disposing of it ends it with all its children.
 */
export class Subprocess implements AsyncDisposable {
  readonly channel: Channel;
  /** Settles with the exit code. */
  readonly exited: Promise<number>;
  readonly #tree: ProcessTree;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  #alive = true;

  /** Needs `--allow-run`, and bash, which joins the two outputs and marks the process as lp's. */
  constructor(command: string[], options: SubprocessOptions) {
    const tag = newTag();
    const args = ["--norc", "--posix", "-c", platform.withTag(tag, 'exec "$0" "$@" 2>&1'), ...command];
    const child = launch("bash", options, { args, stdin: "piped", stdout: "piped", stderr: "null" });
    const prefix = `\x1e${crypto.randomUUID()}`;
    this.#tree = { pid: child.pid, tag, since: performance.now() };
    this.#input = child.stdin.getWriter();
    this.#input.write(new TextEncoder().encode(prefix + "\n")).catch(() => {});
    this.channel = new Channel(child.stdout, (bytes) => this.#input.write(bytes), {
      prefix,
      onText: options.onText,
    });
    this.exited = child.status.then(async ({ code }) => {
      this.#alive = false;
      // A child of the process may hold the output open, so lp waits only briefly for the last output.
      await this.channel.closed.finally(after(50, () => this.channel.close()));
      return code;
    });
  }

  get alive(): boolean {
    return this.#alive;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#input.close().catch(() => {});
    if (this.#alive) await platform.hangUp(this.#tree, this.exited);
    await platform.endTrees([this.#tree]);
  }
}
