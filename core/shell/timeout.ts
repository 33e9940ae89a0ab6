import { afterSeconds, onAbort } from "../base/waiting.ts";
import { BlockFailure } from "../model/failure.ts";

/**
 * Gives up on `work` after so many seconds (0: never), or when the run is interrupted.
 *
 * @param spent How many of those seconds are gone already.
 */
export async function withTimeout<T>(
  work: Promise<T>,
  seconds: number,
  signal: AbortSignal,
  spent = 0,
): Promise<T> {
  const { promise: stopped, reject } = Promise.withResolvers<never>();
  const expire = (): void => reject(new BlockFailure(`timed out after ${seconds} s (timeout=${seconds})`));
  const timer = seconds ? afterSeconds(seconds - spent, expire) : undefined;
  const callOff = onAbort(signal, () => reject(signal.reason));
  try {
    return await Promise.race([work, stopped]);
  } finally {
    clearTimeout(timer);
    callOff();
  }
}
