/** What the person at the terminal types. A read of stdin cannot be called off, so all readers take turns here. */
import { onAbort } from "../../base/timers.ts";

type InputBytes = Uint8Array<ArrayBuffer>;

/** A read that its caller has stopped waiting for. */
let pending: Promise<InputBytes | undefined> | undefined;
const givenBack: InputBytes[] = [];

async function readStdin(): Promise<InputBytes | undefined> {
  const buffer = new Uint8Array(4096);
  const count = await Deno.stdin.read(buffer);
  return count === null ? undefined : buffer.subarray(0, count);
}

/** The next line, or in raw mode the next keys. Undefined once the input has ended or the signal has aborted. */
export async function readStdinChunk(signal: AbortSignal): Promise<InputBytes | undefined> {
  if (signal.aborted) return undefined;
  if (givenBack.length) return givenBack.shift();
  const aborted = Promise.withResolvers<undefined>();
  const callOff = onAbort(signal, () => aborted.resolve(undefined));
  const typed = await Promise.race([pending ??= readStdin(), aborted.promise]).finally(callOff);
  if (signal.aborted) return undefined;
  pending = undefined;
  return typed;
}

/** Hands lines that were typed ahead to the next readers. */
export function unreadStdin(lines: readonly InputBytes[]): void {
  givenBack.unshift(...lines);
}
