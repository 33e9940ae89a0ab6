/**
 * The stream of messages from lp to the helper process. While a block runs, it is read only if an answer is expected. A
 * pending read would keep the event loop alive, and Deno could then not tell that the block has nothing left to wait
 * for.
 */
import { setImmediate } from "node:timers/promises";

export class ChannelInput {
  readonly readable: ReadableStream<Uint8Array>;
  #isPaused = false;
  #answersDue = 0;
  #wake?: () => void;

  constructor(readonly file: Deno.FsFile) {
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
      // Let the previous message be handled first, since it may pause the reading.
      await setImmediate();
      while (this.#isPaused && !this.#answersDue) await new Promise<void>((wake) => this.#wake = wake);
      const buffer = new Uint8Array(65536);
      const count = await file.read(buffer);
      if (count === null) controller.close();
      else controller.enqueue(buffer.subarray(0, count));
    };
    this.readable = new ReadableStream({ pull }, { highWaterMark: 0 });
  }

  readSync(buffer: Uint8Array): number | null {
    return this.file.readSync(buffer);
  }

  /** Reads until this answer has come. */
  awaiting<T>(answer: Promise<T>): Promise<T> {
    this.#answersDue++;
    this.#wake?.();
    return answer.finally(() => this.#answersDue--);
  }

  /** While `action` runs, reads only when an answer is expected. */
  async whilePaused<T>(action: () => Promise<T>): Promise<T> {
    this.#isPaused = true;
    try {
      return await action();
    } finally {
      this.#isPaused = false;
      this.#wake?.();
    }
  }
}
