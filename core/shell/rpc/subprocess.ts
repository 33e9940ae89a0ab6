import { after } from "../../base/timers.ts";
import { endFamilies, hangUp, newTag, tagged } from "../platform/linux/process_tree.ts";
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
  readonly #pid: number;
  readonly #tag = newTag();
  readonly #since = performance.now();
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  #alive = true;

  /** Needs `--allow-run`, and bash, which joins the two outputs and marks the process as lp's. */
  constructor(command: string[], options: SubprocessOptions) {
    const args = ["--norc", "--posix", "-c", tagged(this.#tag, 'exec "$0" "$@" 2>&1'), ...command];
    const child = launch("bash", options, { args, stdin: "piped", stdout: "piped", stderr: "null" });
    const prefix = `\x1e${crypto.randomUUID()}`;
    this.#pid = child.pid;
    this.#input = child.stdin.getWriter();
    this.#input.write(new TextEncoder().encode(prefix + "\n")).catch(() => {});
    this.channel = new Channel(child.stdout, (bytes) => this.#input.write(bytes), {
      prefix,
      onText: options.onText,
    });
    this.exited = child.status.then(async ({ code }) => {
      this.#alive = false;
      // A child of its own may hold the output open, so its last words get only a moment to arrive.
      await this.channel.closed.finally(after(50, () => this.channel.close()));
      return code;
    });
  }

  get alive(): boolean {
    return this.#alive;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#input.close().catch(() => {});
    if (this.#alive) await hangUp(this.#pid, this.exited);
    await endFamilies([{ pid: this.#pid, tag: this.#tag, since: this.#since }]);
  }
}
