import { POLLIN, POLLOUT } from "./libc.ts";
import type { PollEntry, Poller } from "./poller.ts";

export interface DescriptorReader {
  /** The bytes are valid only during the call. */
  onData(bytes: Uint8Array): void;
  /** Called when every writer has closed its end. */
  onEnd?(): void;
}

/** A non-blocking file descriptor, read and written as a poller finds it ready. */
export class Descriptor implements PollEntry {
  readonly #unwritten: Uint8Array<ArrayBuffer>[] = [];
  #isOpen = true;

  /** @param reader Is undefined for a descriptor that is only written. */
  constructor(readonly poller: Poller, readonly fd: number, readonly reader?: DescriptorReader) {
    if (reader) poller.add(this);
  }

  events(): number {
    return (this.reader ? POLLIN : 0) | (this.#unwritten.length ? POLLOUT : 0);
  }

  onReady(isBroken: boolean): void {
    if (isBroken) this.#unwritten.length = 0;
    this.#flush();
    if (this.reader) this.read();
    else if (!this.#unwritten.length) this.poller.remove(this);
  }

  /** Reads what has arrived, and passes it to the reader. */
  read(): void {
    const { buffer, libc } = this.poller;
    let [filled, count] = [0, -1];
    while (
      this.#isOpen && filled < buffer.length &&
      (count = libc.symbols.read(this.fd, buffer.subarray(filled), buffer.length - filled)) > 0
    ) {
      filled += count;
    }
    if (filled) this.reader!.onData(buffer.subarray(0, filled));
    if (count === 0) this.close();
  }

  #flush(): void {
    for (let bytes; (bytes = this.#unwritten[0]); this.#unwritten.shift()) {
      const count = this.poller.libc.symbols.write(this.fd, bytes, bytes.length);
      if (count === bytes.length) continue;
      this.#unwritten[0] = bytes.subarray(Math.max(0, count));
      return;
    }
  }

  write(bytes: Uint8Array<ArrayBuffer>): void {
    if (!this.#isOpen) return;
    this.#unwritten.push(bytes);
    this.#flush();
    if (this.#unwritten.length) this.poller.add(this);
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.poller.remove(this);
    this.poller.libc.symbols.close(this.fd);
    this.reader?.onEnd?.();
  }
}
