/**
 * What lp sends to the kernel. While a block runs it is read only for an answer that is due, because a pending read
 * would keep the event loop alive, and Deno could not tell when the block has nothing left to wait for.
 */
import { setImmediate } from "node:timers/promises";

export class ChannelInput {
  readonly readable: ReadableStream<Uint8Array>;
  #isPaused = false;
  #answersDue = 0;
  #wake?: () => void;

  constructor(readonly file: Deno.FsFile) {
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
      // The last message must have had its effect.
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

  /** Reads nothing but answers while `action` runs. */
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
