/**
 * Very long output is processed in chunks of about this length. The objects made for such a short chunk are collected
 * early, and never reach V8's old heap.
 */
const CHUNK_LENGTH = 1 << 14;

export const isLongText = (text: string): boolean => text.length > CHUNK_LENGTH;

/** Splits a text into chunks of whole lines. The line feeds between the chunks are left out. */
export function* lineChunks(text: string): Generator<string> {
  for (let from = 0, to = 0; to >= 0; from = to + 1) {
    to = text.indexOf("\n", from + CHUNK_LENGTH);
    yield text.slice(from, to < 0 ? undefined : to);
  }
}

/** Whether a text equals the concatenation of these pieces. */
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

/**
 * Encodes texts as UTF-8 in chunks, so that a long text is not in memory twice. All chunks share one buffer, so each is
 * valid only until the next is requested.
 */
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
 * Joins pieces in a buffer outside V8's heap, which is freed at once. The heap would keep the pieces long after they
 * are joined.
 *
 * @param maxBytes The size limit of the buffer. Pieces beyond it are joined in the usual way.
 */
function joinOffHeap(pieces: Iterable<string>, maxBytes: number): string {
  const buffer = new ArrayBuffer(0, { maxByteLength: maxBytes });
  let [size, rest] = [0, ""];
  for (const piece of pieces) {
    // UTF-8 cannot encode a lone surrogate.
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
 * Applies `change` to each chunk of lines, and joins the results. This bounds the temporary objects that `change`
 * creates for a long text.
 *
 * @param newline The text that replaces the line feed between two chunks.
 */
export function mapLineChunks(text: string, change: (lines: string) => string, newline = "\n"): string {
  if (!isLongText(text)) return change(text);
  return joinOffHeap(
    lineChunks(text).map((lines, i) => (i ? newline : "") + change(lines)),
    16 * text.length,
  );
}
