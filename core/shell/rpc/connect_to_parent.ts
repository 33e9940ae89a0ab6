import { Channel } from "./channel.ts";

/**
 * Opens the channel to lp from a Deno program that a `Subprocess` started. By default, the program exits when it
 * closes.
 */
export function connectToParent(onClosed: () => void = () => Deno.exit()): Channel {
  // The method is saved now, because user code could replace it.
  const write = Deno.stdout.writeSync.bind(Deno.stdout);
  const byte = new Uint8Array(1);
  let prefix = "";
  while (Deno.stdin.readSync(byte) && byte[0] !== 10) prefix += String.fromCharCode(byte[0]);
  const send = (bytes: Uint8Array): void => {
    for (let at = 0; at < bytes.length;) {
      try {
        at += write(bytes.subarray(at));
      } catch (error) {
        if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      }
    }
  };
  const channel = new Channel(Deno.stdin.readable, send, { prefix });
  channel.closed.then(onClosed);
  return channel;
}
