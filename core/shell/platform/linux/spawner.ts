import { Descriptor, type DescriptorReader } from "../common/descriptor.ts";
import type { Launch } from "../common/launch.ts";
import { OPEN_FLAGS } from "../common/libc.ts";
import { type PipedProcess, type SpawnedProcess, Spawner } from "../common/spawner.ts";
import { PosixSpawn } from "./posix_spawn.ts";

/** Starts bash through `posix_spawn`, or through Deno where the kernel or glibc is too old for that. */
export class LinuxSpawner extends Spawner {
  /** Undefined before the first use, and null where `posix_spawn` cannot be used. */
  #native?: PosixSpawn | null;

  #openNative(): PosixSpawn | null {
    if (this.#native === undefined) this.#native = PosixSpawn.open(this.poller) ?? null;
    return this.#native;
  }

  override bashOnPipes(args: string[], from: Launch, reader: DescriptorReader): PipedProcess {
    const native = this.#openNative();
    if (!native) return super.bashOnPipes(args, from, reader);
    const { poller } = this;
    const [[theirInput, ownInput], [ownOutput, theirOutput]] = [native.pipe(1), native.pipe(0)];
    const [input, output] = [new Descriptor(poller, ownInput), new Descriptor(poller, ownOutput, reader)];
    try {
      return {
        ...native.bash(args, from, [theirInput, theirOutput, "/dev/null"]),
        write: (bytes) => input.write(bytes),
        closeInput: () => input.close(),
        discardInput: () => emptyAndClose(input),
        closeOutput: () => output.close(),
      };
    } catch (error) {
      input.close();
      throw error;
    } finally {
      for (const fd of [theirInput, theirOutput]) poller.libc.symbols.close(fd);
    }
  }

  override bashOnTerminal(args: string[], from: Launch, path: string): SpawnedProcess {
    return this.#openNative()?.bash(args, from, [path, 0, 0]) ?? super.bashOnTerminal(args, from, path);
  }

  override async [Symbol.asyncDispose](): Promise<void> {
    const native = this.#native;
    this.#native = undefined;
    await super[Symbol.asyncDispose]();
    native?.[Symbol.dispose]();
  }
}

/** Closes the writing end of a pipe, after reading back whatever the pipe still holds. */
function emptyAndClose(pipe: Descriptor): void {
  if (!pipe.isOpen) return;
  const { buffer, libc: { symbols: c } } = pipe.poller;
  const readingEnd = c.open(new TextEncoder().encode(`/proc/self/fd/${pipe.fd}\0`), OPEN_FLAGS);
  while (c.read(readingEnd, buffer, buffer.length) > 0);
  c.close(readingEnd);
  pipe.close();
}
