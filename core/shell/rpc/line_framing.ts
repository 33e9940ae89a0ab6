/** Separates the lines of a protocol from the text that programs print into the same stream. */

/** The longest message, in characters. It is larger than any result. */
const MAX_MESSAGE = 200_000_000;

export interface StreamPiece {
  kind: "message" | "text";
  content: string;
}

/** How much of the end of `text` could be the start of `prefix`. */
function overlapOf(text: string, prefix: string): number {
  let length = Math.min(text.length, prefix.length);
  while (length && !text.endsWith(prefix.slice(0, length))) length--;
  return length;
}

/** A message goes from `prefix` to the end of its line. */
export class MessageReader {
  /** Text that is held back, since the next chunk may show it to be the prefix. */
  held = "";
  /** The start of a message whose end has not come yet. */
  #message?: string;

  constructor(readonly prefix: string) {}

  /** @throws {RangeError} For a message that does not end. */
  *read(chunk: string): Generator<StreamPiece> {
    let rest = this.held + chunk;
    this.held = "";
    while (rest) rest = yield* (this.#message === undefined ? this.#readText(rest) : this.#readMessage(rest));
  }

  /** Yields the text before the next prefix, and returns the input after that prefix. */
  *#readText(input: string): Generator<StreamPiece, string> {
    const start = input.indexOf(this.prefix);
    const end = start < 0 ? input.length - overlapOf(input, this.prefix) : start;
    if (end) yield { kind: "text", content: input.slice(0, end) };
    if (start < 0) {
      this.held = input.slice(end);
      return "";
    }
    this.#message = "";
    return input.slice(start + this.prefix.length);
  }

  /** Yields the message once it is complete, and returns the input after it. */
  *#readMessage(input: string): Generator<StreamPiece, string> {
    const end = input.indexOf("\n");
    const content = this.#message + (end < 0 ? input : input.slice(0, end));
    if (content.length > MAX_MESSAGE) throw new RangeError("The message is too long");
    this.#message = end < 0 ? content : undefined;
    if (end < 0) return "";
    yield { kind: "message", content };
    return input.slice(end + 1);
  }
}
