const encoder = new TextEncoder();

/**
 * Writes a whole text to a stream. An error is returned instead of thrown, because a full disk or a closed pipe on
 * stderr must not stop a run.
 */
export function writeAll(stream: { writeSync(bytes: Uint8Array): number }, text: string): unknown {
  const bytes = encoder.encode(text);
  for (let at = 0; at < bytes.length;) {
    try {
      at += stream.writeSync(bytes.subarray(at));
    } catch (error) {
      if (!(error instanceof Deno.errors.WouldBlock)) return error;
    }
  }
}
