import { Descriptor, type DescriptorReader } from "../common/descriptor.ts";
import { type Launch, launch } from "../common/launch.ts";
import { Poller } from "../common/poller.ts";
import { PosixSpawn, type SpawnedProcess } from "./posix_spawn.ts";

/** A bash with pipes for its stdin and stdout. */
export interface PipedProcess extends SpawnedProcess {
  write(bytes: Uint8Array<ArrayBuffer>): void;
  closeInput(): void;
  /** Closes the input, and takes back what bash has not read of it. */
  takeBack?(): void;
  /** Stops reading from children that are left. */
  closeOutput(): void | Promise<void>;
}

/** A session leader that opens a terminal makes it its controlling one. */
const ATTACH = 'exec <>"$0" >&0 2>&0; exec bash "$@"';

function pipedByDeno(args: string[], from: Launch, reader: DescriptorReader): PipedProcess {
  const child = launch("bash", from, { args, stdin: "piped", stdout: "piped", stderr: "null" });
  const [input, output] = [child.stdin.getWriter(), child.stdout.getReader()];
  const reading = (async () => {
    for (let chunk; (chunk = (await output.read()).value);) reader.onData(chunk);
    reader.onEnd?.();
  })();
  return {
    pid: child.pid,
    exited: child.status.then(({ code }) => code),
    // A shell that is gone shows in its exit code.
    write: (bytes) => void input.write(bytes).catch(() => {}),
    closeInput: () => void input.close().catch(() => {}),
    closeOutput: () => output.cancel().then(() => reading),
  };
}

/** Starts shells: through libc where that is possible, else through Deno. Dispose of it after them. */
export class System implements AsyncDisposable {
  #poller?: Poller;
  #spawner?: PosixSpawn;

  /** Needs `--allow-ffi`. */
  get poller(): Poller {
    if (!this.#poller) this.#spawner = PosixSpawn.open(this.#poller = new Poller());
    return this.#poller;
  }

  piped(args: string[], from: Launch, reader: DescriptorReader): PipedProcess {
    const poller = this.#poller ??
      (Deno.permissions.querySync({ name: "ffi" }).state === "granted" && this.poller);
    if (!poller || !this.#spawner) return pipedByDeno(args, from, reader);
    const [[theirInput, ownInput], [ownOutput, theirOutput]] = [this.#spawner.pipe(1), this.#spawner.pipe(0)];
    const [input, output] = [new Descriptor(poller, ownInput), new Descriptor(poller, ownOutput, reader)];
    try {
      const started = this.#spawner.bash(args, from, [theirInput, theirOutput, "/dev/null"]);
      return {
        ...started,
        write: (bytes) => input.write(bytes),
        closeInput: () => input.close(),
        takeBack: () => input.takeBack(),
        closeOutput: () => output.close(),
      };
    } catch (error) {
      input.close();
      throw error;
    } finally {
      for (const fd of [theirInput, theirOutput]) poller.libc.symbols.close(fd);
    }
  }

  /** Starts bash with the terminal at `path` as its own. */
  onTerminal(args: string[], from: Launch, path: string): SpawnedProcess {
    if (this.#spawner) return this.#spawner.bash(args, from, [path, 0, 0]);
    const child = launch("bash", from, {
      args: ["--norc", "--posix", "-c", ATTACH, path, ...args],
      stdin: "null",
      stdout: "null",
      stderr: "null",
    });
    return { pid: child.pid, exited: child.status.then(({ code }) => code) };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const [poller, spawner] = [this.#poller, this.#spawner];
    this.#poller = this.#spawner = undefined;
    await poller?.[Symbol.asyncDispose]();
    spawner?.[Symbol.dispose]();
  }
}
