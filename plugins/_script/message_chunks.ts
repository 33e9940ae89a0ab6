/**
 * Splits large messages of a helper process into chunks. The messages share a pipe with whatever its threads and child
 * processes print, and only a short write is atomic. So a large value is first sent as JSON, in several calls of
 * `chunk`, and the message itself carries `{"$chunks": true}` in its place.
 */

/** This many characters fit into the 4096 bytes that Linux writes atomically, even if each takes three bytes. */
const CHUNK_SIZE = 1200;

/**
 * Runs in the helper process. Sends a large value in chunks and returns its placeholder. A small value is returned as
 * it is.
 */
export function sendInChunks(value: unknown, send: (chunk: string) => void): unknown {
  const json = JSON.stringify(
    value,
    (_, item) => item instanceof Uint8Array ? { $bytes: item.toBase64() } : item,
  );
  if (json === undefined || json.length <= CHUNK_SIZE) return value;
  for (let at = 0; at < json.length; at += CHUNK_SIZE) send(json.slice(at, at + CHUNK_SIZE));
  return { $chunks: true };
}

/** Runs in lp. Collects chunks, and turns them back into a value when its placeholder arrives. */
export class ChunkCollector {
  #json = "";

  add(chunk: string): void {
    this.#json += chunk;
  }

  take(value: unknown): unknown {
    if ((value as { $chunks?: boolean } | undefined)?.$chunks !== true || !this.#json) return value;
    const json = this.#json;
    this.#json = "";
    return JSON.parse(
      json,
      (_, item) => typeof item?.$bytes === "string" ? Uint8Array.fromBase64(item.$bytes) : item,
    );
  }
}
