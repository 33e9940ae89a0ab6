/**
 * Starts bash through `posix_spawn`. `Deno.Command` forks, which copies V8's page tables: that takes longer than
 * bash needs to start, and blocks everything else meanwhile.
 */
import { findProgram } from "../../../base/files/fs.ts";
import { memoizeIfFrozen } from "../../../base/memoize.ts";
import { InputError } from "../../../base/problem.ts";
import { type Launch, notInstalled } from "../common/launch.ts";
import { openUncompiled, POLLIN } from "../common/libc.ts";
import type { Poller } from "../common/poller.ts";
import type { SpawnedProcess } from "../common/spawner.ts";

const SYMBOLS = {
  posix_spawn: { parameters: ["buffer", "buffer", "buffer", "buffer", "buffer", "buffer"], result: "i32" },
  posix_spawnattr_init: { parameters: ["buffer"], result: "i32" },
  posix_spawnattr_setflags: { parameters: ["buffer", "i16"], result: "i32" },
  posix_spawnattr_setsigdefault: { parameters: ["buffer", "buffer"], result: "i32" },
  posix_spawn_file_actions_init: { parameters: ["buffer"], result: "i32" },
  posix_spawn_file_actions_destroy: { parameters: ["buffer"], result: "i32" },
  posix_spawn_file_actions_adddup2: { parameters: ["buffer", "i32", "i32"], result: "i32" },
  posix_spawn_file_actions_addopen: { parameters: ["buffer", "i32", "buffer", "i32", "u32"], result: "i32" },
  posix_spawn_file_actions_addchdir_np: { parameters: ["buffer", "buffer"], result: "i32" },
  pipe2: { parameters: ["buffer", "i32"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  syscall: { parameters: ["i32", "i32", "i32"], result: "i32" },
  waitpid: { parameters: ["i32", "buffer", "i32"], result: "i32" },
  strerror: { parameters: ["i32"], result: "pointer" },
} as const;

// These constants are Linux's.
const [SETSIGDEF, SETSIGMASK, SETSID] = [0x04, 0x08, 0x80];
const [O_RDWR, O_NONBLOCK, O_CLOEXEC, F_SETFL, SYS_PIDFD_OPEN] = [2, 0o4000, 0o2000000, 4, 434];
/** A size in bytes that is larger than any of glibc's opaque structures. */
const STRUCTURE = 512;

const encoder = new TextEncoder();
const cString = (text: string): Uint8Array<ArrayBuffer> => encoder.encode(text + "\0");

/**
 * Builds a null-terminated array of C strings. The strings follow it in the same buffer, so they live as long as
 * it does.
 */
function cStrings(texts: readonly string[]): Uint8Array<ArrayBuffer> {
  const strings = cString(texts.join("\0"));
  const start = 8 * (texts.length + 1);
  const buffer = new Uint8Array(new ArrayBuffer(start + strings.length));
  const pointers = new BigUint64Array(buffer.buffer, 0, texts.length);
  const address = Deno.UnsafePointer.value(Deno.UnsafePointer.of(buffer));
  buffer.set(strings, start);
  for (let i = 0, at = start; i < texts.length; at = buffer.indexOf(0, at) + 1) {
    pointers[i++] = address + BigInt(at);
  }
  return buffer;
}

const variablesOf = memoizeIfFrozen((env: Launch["env"]) =>
  cStrings(Object.entries(env).map(([name, value]) => `${name}=${value}`))
);

export class PosixSpawn implements Disposable {
  readonly #attributes = new Uint8Array(STRUCTURE);
  /** The path of bash for each value of `PATH`. */
  readonly #programs = new Map<string, string>();

  private constructor(readonly poller: Poller, readonly library: Deno.DynamicLibrary<typeof SYMBOLS>) {
    const c = library.symbols;
    c.posix_spawnattr_init(this.#attributes);
    c.posix_spawnattr_setsigdefault(this.#attributes, new Uint8Array(STRUCTURE).fill(255));
    c.posix_spawnattr_setflags(this.#attributes, SETSIGDEF | SETSIGMASK | SETSID);
  }

  /** Returns undefined unless the system has Linux 5.3 and glibc 2.29, or later versions. */
  static open(poller: Poller): PosixSpawn | undefined {
    try {
      const library = openUncompiled(SYMBOLS);
      const probe = library.symbols.syscall(SYS_PIDFD_OPEN, Deno.pid, 0);
      if (probe >= 0 && poller.libc.symbols.close(probe) === 0) return new PosixSpawn(poller, library);
      library.close();
    } catch { /* A symbol is missing. */ }
  }

  /** Creates a pipe as [read, write]. The end that lp keeps is non-blocking. */
  pipe(ownEnd: 0 | 1): Int32Array {
    const ends = new Int32Array(2);
    if (this.library.symbols.pipe2(ends, O_CLOEXEC) < 0) {
      throw new InputError("Cannot start bash: too many files are open");
    }
    this.library.symbols.fcntl(ends[ownEnd], F_SETFL, O_NONBLOCK);
    return ends;
  }

  /**
   * Starts bash in a session of its own.
   *
   * @param stdio For each of the descriptors 0, 1 and 2, a descriptor to copy or a path to open. A terminal that
   * is opened in this way becomes the controlling terminal.
   */
  bash(args: readonly string[], { cwd, env }: Launch, stdio: readonly (number | string)[]): SpawnedProcess {
    const c = this.library.symbols;
    const program = this.#programs.get(env.PATH) ??
      findProgram("bash", { PATH: env.PATH ?? "/usr/bin:/bin" });
    if (!program) throw notInstalled("bash");
    this.#programs.set(env.PATH, program);
    const [actions, id] = [new Uint8Array(STRUCTURE), new Int32Array(1)];
    c.posix_spawn_file_actions_init(actions);
    c.posix_spawn_file_actions_addchdir_np(actions, cString(cwd));
    stdio.forEach((source, fd) => {
      if (typeof source === "number") c.posix_spawn_file_actions_adddup2(actions, source, fd);
      else c.posix_spawn_file_actions_addopen(actions, fd, cString(source), O_RDWR, 0);
    });
    const error = c.posix_spawn(
      id,
      cString(program),
      actions,
      this.#attributes,
      cStrings(["bash", ...args]),
      variablesOf(env),
    );
    c.posix_spawn_file_actions_destroy(actions);
    if (error) {
      throw new InputError(
        `Cannot start bash in "${cwd}": ${Deno.UnsafePointerView.getCString(c.strerror(error)!)}`,
      );
    }
    return { pid: id[0], exited: this.#reap(id[0]) };
  }

  #reap(pid: number): Promise<number> {
    const { poller, library: { symbols: c } } = this;
    const fd = c.syscall(SYS_PIDFD_OPEN, pid, 0);
    return new Promise((resolve) => {
      const onReady = (): void => {
        const status = new Int32Array(1);
        poller.remove(watch);
        poller.libc.symbols.close(fd);
        c.waitpid(pid, status, 0);
        resolve(status[0] & 127 ? 128 + (status[0] & 127) : status[0] >> 8 & 255);
      };
      const watch = { fd, events: () => POLLIN, onReady };
      // If no descriptor is left for a pidfd, lp cannot wait for the shell, so it kills it.
      if (fd < 0) Deno.kill(pid, "SIGKILL"), onReady();
      else poller.add(watch);
    });
  }

  [Symbol.dispose](): void {
    this.library.close();
  }
}
