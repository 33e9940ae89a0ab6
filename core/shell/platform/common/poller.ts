import { FIOCLEX, ioctl, type Libc, openLibc, POLLERR, POLLIN } from "./libc.ts";

/** A descriptor to watch. */
export interface PollEntry {
  fd: number;
  /** `POLLIN`, `POLLOUT`, or both. */
  events(): number;
  /** @param isBroken Whether the reading end of a pipe has been closed. */
  onReady(isBroken: boolean): void;
}

/** A shell that has just printed something usually prints again within this many milliseconds. */
const BRIEF_WAIT = 2;
/**
 * The first waits always use another thread. A short run needs no more, and so avoids Deno's slow first
 * `setImmediate`.
 */
const EARLY_WAITS = 100;

/**
 * Sleeps in `poll` for any number of descriptors. A brief wait is made on the main thread, where waking up is
 * quickest. A longer one takes one of Deno's few blocking threads, for all the descriptors together.
 */
export class Poller implements AsyncDisposable {
  readonly libc: Libc = openLibc();
  /** The buffer for reads. It is larger than the buffer of a pipe or a terminal, so one pass reads everything. */
  readonly buffer: Uint8Array<ArrayBuffer> = new Uint8Array(1 << 18);
  readonly #entries = new Set<PollEntry>();
  /** Writing to this pipe ends the wait of the other thread. */
  readonly #wakePipe = new Int32Array(2);
  #asleep = false;
  #waits = 0;
  #loop?: Promise<void>;

  constructor() {
    this.libc.symbols.pipe(this.#wakePipe);
    for (const fd of this.#wakePipe) ioctl(this.libc, fd, FIOCLEX);
  }

  /** Starts to watch a descriptor, or makes the poller ask an existing entry for its events again. */
  add(watch: PollEntry): void {
    this.#entries.add(watch);
    this.#wake();
    this.#loop ??= this.#run();
  }

  remove(watch: PollEntry): void {
    if (this.#entries.delete(watch)) this.#wake();
  }

  #wake(): void {
    if (this.#asleep) this.libc.symbols.write(this.#wakePipe[1], new Uint8Array(1), 1);
    this.#asleep = false;
  }

  async #run(): Promise<void> {
    const { poll, pollAside, read } = this.libc.symbols;
    // Between two waits, pending promises, timers and signal handlers get to run.
    while (
      await (++this.#waits > EARLY_WAITS && new Promise((resolve) => setImmediate(resolve))),
        this.#entries.size
    ) {
      const watches = [...this.#entries];
      // A pollfd is the descriptor, then the wanted and the returned events as the halves of a second number.
      const fds = new Int32Array(2 * watches.length + 2);
      watches.forEach((watch, i) => (fds[2 * i] = watch.fd, fds[2 * i + 1] = watch.events()));
      if (this.#waits <= EARLY_WAITS || poll(fds, watches.length, BRIEF_WAIT) === 0) {
        fds.set([this.#wakePipe[0], POLLIN], 2 * watches.length);
        this.#asleep = true;
        await pollAside(fds, watches.length + 1, -1);
        if (!this.#asleep) read(this.#wakePipe[0], new Uint8Array(1), 1);
        this.#asleep = false;
      }
      watches.forEach((watch, i) => {
        const events = fds[2 * i + 1] >> 16;
        if (events && this.#entries.has(watch)) watch.onReady((events & POLLERR) !== 0);
      });
    }
    this.#loop = undefined;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#entries.clear();
    this.#wake();
    await this.#loop;
    for (const fd of this.#wakePipe) this.libc.symbols.close(fd);
    this.libc.close();
  }
}
