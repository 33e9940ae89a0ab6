import type { DescriptorReader } from "./descriptor.ts";
import { type Launch, launch } from "./launch.ts";
import { Poller } from "./poller.ts";

export interface SpawnedProcess {
  pid: number;
  /** Settles with the exit code, or with 128 plus the number of the signal that ended the process. */
  exited: Promise<number>;
}

/** A bash whose stdin and stdout are pipes. */
export interface PipedProcess extends SpawnedProcess {
  write(bytes: Uint8Array<ArrayBuffer>): void;
  closeInput(): void;
  /** Closes the input, and discards the part of it that bash has not read. */
  discardInput?(): void;
  /** Stops reading the output, which background children may still hold open. */
  closeOutput(): void | Promise<void>;
}

/** A session leader that opens a terminal makes it its controlling terminal. */
const ATTACH_TERMINAL = 'exec <>"$0" >&0 2>&0; exec -a bash "$@"';
/** bash starts its error messages with the name under which it runs, so that name must not be a path. */
const RENAME = 'exec -a bash "$0" "$@"';

/**
 * Starts each bash in a session of its own, through `Deno.Command`. That works on every system, and a platform may
 * override it with a faster way. Dispose of the spawner after its shells.
 */
export class Spawner implements AsyncDisposable {
  #poller?: Poller;

  /** Waits for the terminals and pipes of the shells. Needs `--allow-ffi`. */
  get poller(): Poller {
    return this.#poller ??= new Poller();
  }

  /** The name or the path of the bash to start. */
  bashProgram(_from: Launch): string {
    return "bash";
  }

  bashOnPipes(flags: string[], from: Launch, reader: DescriptorReader): PipedProcess {
    const program = this.bashProgram(from);
    const args = program === "bash" ? flags : ["--norc", "--posix", "-c", RENAME, program, ...flags];
    const child = launch(program, from, { args, stdin: "piped", stdout: "piped", stderr: "null" });
    const [input, output] = [child.stdin.getWriter(), child.stdout.getReader()];
    const reading = (async () => {
      for (let chunk; (chunk = (await output.read()).value);) reader.onData(chunk);
      reader.onEnd?.();
    })();
    return {
      pid: child.pid,
      exited: child.status.then(({ code }) => code),
      // A write fails only when the shell has exited, and `exited` reports that.
      write: (bytes) => void input.write(bytes).catch(() => {}),
      closeInput: () => void input.close().catch(() => {}),
      closeOutput: () => output.cancel().then(() => reading),
    };
  }

  /** Starts bash with the terminal at `path` as its controlling terminal. */
  bashOnTerminal(args: string[], from: Launch, path: string): SpawnedProcess {
    const program = this.bashProgram(from);
    const child = launch(program, from, {
      args: ["--norc", "--posix", "-c", ATTACH_TERMINAL, path, program, ...args],
      stdin: "null",
      stdout: "null",
      stderr: "null",
    });
    return { pid: child.pid, exited: child.status.then(({ code }) => code) };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const poller = this.#poller;
    this.#poller = undefined;
    await poller?.[Symbol.asyncDispose]();
  }
}
