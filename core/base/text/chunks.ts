/** Short enough that what is made for one stretch dies young, and never reaches the old heap. */
const CHUNK_LENGTH = 1 << 14;

export const isLongText = (text: string): boolean => text.length > CHUNK_LENGTH;

/** A text some whole lines at a time, without the line feeds at which it is cut. */
export function* lineChunks(text: string): Generator<string> {
  for (let from = 0, to = 0; to >= 0; from = to + 1) {
    to = text.indexOf("\n", from + CHUNK_LENGTH);
    yield text.slice(from, to < 0 ? undefined : to);
  }
}

/** Whether a text is these pieces, one after the other. */
export function equalsPieces(text: string, pieces: Iterable<string>): boolean {
  let at = 0;
  for (const piece of pieces) {
    if (!text.startsWith(piece, at)) return false;
    at += piece.length;
  }
  return at === text.length;
}

const encoder = new TextEncoder();
const sharedBuffer = new Uint8Array(1 << 16);

/** Texts as UTF-8, so that a long one is not held twice. Each part is valid only until the next is asked for. */
export function* encodeInChunks(texts: Iterable<string>): Generator<Uint8Array> {
  for (const text of texts) {
    for (let at = 0; at < text.length;) {
      // The buffer is full before the slice ends, so its end cuts no character in two.
      const { read, written } = encoder.encodeInto(
        text.slice(at, at + sharedBuffer.length + 1),
        sharedBuffer,
      );
      at += read;
      yield sharedBuffer.subarray(0, written);
    }
  }
}

/**
 * Collects the pieces outside the heap, which would keep them long after they are joinOffHeap, and frees them at once.
 *
 * @param maxBytes The most bytes to collect so.
 */
function joinOffHeap(pieces: Iterable<string>, maxBytes: number): string {
  const buffer = new ArrayBuffer(0, { maxByteLength: maxBytes });
  let [size, rest] = [0, ""];
  for (const piece of pieces) {
    // UTF-8 has no place for half a character.
    if (rest || !piece.isWellFormed() || size + 3 * piece.length > maxBytes) rest += piece;
    else {
      buffer.resize(size + 3 * piece.length);
      size += encoder.encodeInto(piece, new Uint8Array(buffer, size)).written;
    }
  }
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(new Uint8Array(buffer, 0, size));
  buffer.resize(0);
  return text + rest;
}

/**
 * Changes a text a stretch at a time, so that a long one never becomes an object for each of its parts.
 *
 * @param newline What stands between two stretches, for the line feed at which they were cut.
 */
export function mapLineChunks(text: string, change: (lines: string) => string, newline = "\n"): string {
  if (!isLongText(text)) return change(text);
  return joinOffHeap(
    lineChunks(text).map((lines, i) => (i ? newline : "") + change(lines)),
    16 * text.length,
  );
}
