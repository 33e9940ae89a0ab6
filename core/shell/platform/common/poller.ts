import { FIOCLEX, ioctl, type Libc, openLibc, POLLERR, POLLIN } from "./libc.ts";

/** A descriptor to watch. */
export interface PollEntry {
  fd: number;
  /** `POLLIN`, `POLLOUT`, or both. */
  events(): number;
  /** @param isBroken Whether nobody reads what is written any more. */
  onReady(isBroken: boolean): void;
}

/** A shell that has just spoken usually speaks again within this many ms. */
const BRIEF = 2;
/** So many waits are left to another thread in any case. A short run is over by then, and Deno's first `setImmediate` is slow. */
const FEW = 100;

/**
 * Sleeps in `poll` for any number of descriptors. A brief wait is made on the main thread, where waking up is
 * quickest. A longer one takes one of Deno's few blocking threads, for all the descriptors together.
 */
export class Poller implements AsyncDisposable {
  readonly libc: Libc = openLibc();
  /** For reads. Larger than what the system holds for a pipe or a terminal, so one pass takes all that is left. */
  readonly buffer: Uint8Array<ArrayBuffer> = new Uint8Array(1 << 18);
  readonly #watches = new Set<PollEntry>();
  /** Writing to this pipe ends the wait of the other thread. */
  readonly #alarm = new Int32Array(2);
  #asleep = false;
  #waits = 0;
  #loop?: Promise<void>;

  constructor() {
    this.libc.symbols.pipe(this.#alarm);
    for (const fd of this.#alarm) ioctl(this.libc, fd, FIOCLEX);
  }

  /** Starts to watch, or has a watch asked again for its events. */
  add(watch: PollEntry): void {
    this.#watches.add(watch);
    this.#wake();
    this.#loop ??= this.#run();
  }

  remove(watch: PollEntry): void {
    if (this.#watches.delete(watch)) this.#wake();
  }

  #wake(): void {
    if (this.#asleep) this.libc.symbols.write(this.#alarm[1], new Uint8Array(1), 1);
    this.#asleep = false;
  }

  async #run(): Promise<void> {
    const { poll, pollAside, read } = this.libc.symbols;
    // Between two waits, whatever the last one set off gets its turn, and so do timers and signals.
    while (
      await (++this.#waits > FEW && new Promise((resolve) => setImmediate(resolve))), this.#watches.size
    ) {
      const watches = [...this.#watches];
      // A pollfd is the descriptor, then the wanted and the returned events as the halves of a second number.
      const fds = new Int32Array(2 * watches.length + 2);
      watches.forEach((watch, i) => (fds[2 * i] = watch.fd, fds[2 * i + 1] = watch.events()));
      if (this.#waits <= FEW || poll(fds, watches.length, BRIEF) === 0) {
        fds.set([this.#alarm[0], POLLIN], 2 * watches.length);
        this.#asleep = true;
        await pollAside(fds, watches.length + 1, -1);
        if (!this.#asleep) read(this.#alarm[0], new Uint8Array(1), 1);
        this.#asleep = false;
      }
      watches.forEach((watch, i) => {
        const events = fds[2 * i + 1] >> 16;
        if (events && this.#watches.has(watch)) watch.onReady((events & POLLERR) !== 0);
      });
    }
    this.#loop = undefined;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#watches.clear();
    this.#wake();
    await this.#loop;
    for (const fd of this.#alarm) this.libc.symbols.close(fd);
    this.libc.close();
  }
}
