/** Reads what the user types. A read of stdin cannot be cancelled, so all readers share the one pending read here. */
import { onAbort } from "../../base/timers.ts";

type InputBytes = Uint8Array<ArrayBuffer>;

/** A read that its caller has stopped waiting for. */
let pending: Promise<InputBytes | undefined> | undefined;
const unread: InputBytes[] = [];

async function readStdin(): Promise<InputBytes | undefined> {
  const buffer = new Uint8Array(4096);
  const count = await Deno.stdin.read(buffer);
  return count === null ? undefined : buffer.subarray(0, count);
}

/** The next line, or in raw mode the next keys. Undefined once the input has ended or the signal has aborted. */
export async function readStdinChunk(signal: AbortSignal): Promise<InputBytes | undefined> {
  if (signal.aborted) return undefined;
  if (unread.length) return unread.shift();
  const aborted = Promise.withResolvers<undefined>();
  const cancel = onAbort(signal, () => aborted.resolve(undefined));
  const typed = await Promise.race([pending ??= readStdin(), aborted.promise]).finally(cancel);
  if (signal.aborted) return undefined;
  pending = undefined;
  return typed;
}

/** Puts back lines that were typed ahead, so that the next reads return them. */
export function unreadStdin(lines: readonly InputBytes[]): void {
  unread.unshift(...lines);
}
