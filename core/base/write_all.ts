const encoder = new TextEncoder();

/** Writes all of a text, and gives the error if that fails. A stream that is full or unread is no reason to stop a run. */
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
