import { join } from "../../base/files/posix_path.ts";
import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { InputError } from "../../base/problem.ts";
import { shellQuote } from "../../base/text/escape.ts";
import { Descriptor } from "../platform/common/descriptor.ts";
import { OPEN_FLAGS } from "../platform/common/libc.ts";
import type { Poller } from "../platform/common/poller.ts";
import { OutputBuffer } from "../statements/output_buffer.ts";
import type { Session } from "./session.ts";
import { NO_KEYBOARD, type Reply, type Shell, type WaitOptions } from "../statements/shell_interface.ts";

/**
 * Runs statements in a session's shell without its terminal: stdin is `/dev/null`, and the output goes to a named
 * pipe.
 */
export class NoTtyShell implements Shell {
  readonly #folder = new ScratchFolder();
  readonly #path = join(this.#folder.path, "output");
  readonly #pipe: Descriptor;
  #recording?: OutputBuffer;

  constructor(readonly session: Session, poller: Poller) {
    const { mkfifo, open } = poller.libc.symbols;
    const name = new TextEncoder().encode(this.#path + "\0");
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    // lp opens the pipe for writing too, so that it gets no end of file after each statement.
    const fd = mkfifo(name, 0o600) === 0 ? open(name, OPEN_FLAGS) : -1;
    if (fd < 0) throw new InputError(`Cannot make a pipe in "${this.#folder.path}"`);
    this.#pipe = new Descriptor(poller, fd, {
      onData: (bytes) => {
        const recording = this.#recording;
        if (!recording || recording.overflowed) return;
        recording.add(decoder.decode(bytes, { stream: true }));
        if (recording.overflowed) session.kill();
      },
    });
  }

  get alive(): boolean {
    return this.session.alive;
  }

  get directory(): string {
    return this.session.directory;
  }

  reader(): Promise<"shell" | "program"> {
    return this.session.reader();
  }

  variables(lister?: string): Promise<[string, string][]> {
    return this.session.variables(lister);
  }

  interrupt(): Promise<void> {
    return this.session.interrupt();
  }

  sendKeys(): Promise<Reply> {
    return Promise.reject(new InputError(NO_KEYBOARD));
  }

  async run(code: string, options: WaitOptions = {}): Promise<Reply> {
    if (await this.reader() === "program") {
      throw new InputError(
        "A program that an earlier block left running has this page's shell. Stop it first",
      );
    }
    const { timeout, hidden } = options;
    const recording = this.#recording = new OutputBuffer(options);
    const reply = await this.session.run(`{\n${code}\n} </dev/null >${shellQuote(this.#path)} 2>&1`, {
      timeout,
      hidden,
    });
    this.#pipe.read();
    this.#recording = undefined;
    return { ...reply, output: recording.text, ...recording.overflowed && { exit: null, end: "limit" } };
  }

  /** Closes the pipe. The session stays open. */
  [Symbol.asyncDispose](): Promise<void> {
    this.#pipe.close();
    return Promise.resolve(this.#folder[Symbol.dispose]());
  }
}
