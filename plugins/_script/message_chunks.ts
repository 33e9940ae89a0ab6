/**
 * A kernel's messages share a pipe with what its threads and children print, and only a short write is sure to stay
 * whole. So a large value goes ahead as JSON in calls of `part`, and `{"$parts": true}` takes its place.
 */

/** Characters that fit into the 4096 bytes which Linux writes at once, even when each takes three. */
const CHUNK_SIZE = 1200;

/** For a kernel: sends a large value ahead, and gives what to send in its place. */
export function sendInChunks(value: unknown, send: (chunk: string) => void): unknown {
  const json = JSON.stringify(
    value,
    (_, item) => item instanceof Uint8Array ? { $bytes: item.toBase64() } : item,
  );
  if (json === undefined || json.length <= CHUNK_SIZE) return value;
  for (let at = 0; at < json.length; at += CHUNK_SIZE) send(json.slice(at, at + CHUNK_SIZE));
  return { $chunks: true };
}

/** For lp: collects parts, until the value that they belong to is asked for. */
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
