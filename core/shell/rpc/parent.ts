import { Channel } from "./channel.ts";

/** For a Deno program that a `Subprocess` has started: its side of the channel. By default, it exits when that closes. */
export function connectToParent(onClosed: () => void = () => Deno.exit()): Channel {
  // Taken now, before any user code can replace them.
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
