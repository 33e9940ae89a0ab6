/** Tells whether a program waits to read a terminal, from the system calls that its threads sleep in. Linux only. */
import { procStat, readProc } from "./process_tree.ts";
import { POLLIN } from "../common/libc.ts";

/** `blocked`: it waits for the terminal alone. `watching`: for the terminal among other things. */
export type Waiting = "blocked" | "watching";

type Call = "read" | "select" | "poll" | "epoll";

/** read and readv, then the variants of select, poll and epoll_wait. */
const CALLS: Record<number, Call> = Deno.build.arch === "x86_64"
  ? {
    0: "read",
    19: "read",
    23: "select",
    270: "select",
    7: "poll",
    271: "poll",
    232: "epoll",
    281: "epoll",
    441: "epoll",
  }
  : { 63: "read", 65: "read", 72: "select", 73: "poll", 22: "epoll", 441: "epoll" };
/** Places in what {@link procStat} gives. */
const STAT = { group: 2, terminal: 4, foreground: 5 };
const MAX_DESCRIPTORS = 1024;

/** Nothing, when the process is gone or is another user's. */
function orNone<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}

const namesIn = (folder: string): string[] =>
  orNone(() => Array.from(Deno.readDirSync(folder), ({ name }) => name));

function memoryOf(pid: string, address: number, size: number): Uint8Array {
  using memory = Deno.openSync(`/proc/${pid}/mem`);
  const bytes = new Uint8Array(size);
  memory.seekSync(address, Deno.SeekMode.Start);
  memory.readSync(bytes);
  return bytes;
}

/** The descriptors that a call waits to read, given its first two arguments. */
function descriptorsOf(call: Call, pid: string, first: number, second: number): number[] {
  switch (call) {
    case "read":
      return [first];
    case "select": {
      const count = second ? Math.min(first, MAX_DESCRIPTORS) : 0;
      const bits = memoryOf(pid, second, Math.ceil(count / 8));
      return [...Array(count).keys()].filter((fd) => bits[fd >> 3] >> (fd & 7) & 1);
    }
    case "poll": {
      const entries = new Int32Array(memoryOf(pid, first, 8 * Math.min(second, MAX_DESCRIPTORS)).buffer);
      return [...entries].filter((_, i) => i % 2 === 0 && entries[i + 1] & POLLIN);
    }
    case "epoll":
      return [...readProc(`${pid}/fdinfo/${first}`).matchAll(/^tfd: +(\d+) events: +(\w+)/gm)]
        .filter(([, , events]) => parseInt(events, 16) & POLLIN).map(([, fd]) => Number(fd));
  }
}

function waitingOf(pid: string, thread: string, terminal: string): Waiting | undefined {
  const isTerminal = (fd: number): boolean =>
    orNone(() => [Deno.readLinkSync(`/proc/${pid}/fd/${fd}`)]).some((path) =>
      path === terminal || path === "/dev/tty"
    );
  const state = readProc(`${pid}/task/${thread}/syscall`);
  if (!state) {
    // Only an ancestor may see the call, where ptrace is restricted. The kernel's own place must do then.
    const place = readProc(`${pid}/task/${thread}/wchan`);
    return isTerminal(0) && /tty_read|wait_woken|select|poll/.test(place) ? "watching" : undefined;
  }
  const [number, first, second] = state.split(" ").map(Number);
  const call = CALLS[number];
  const descriptors = call ? orNone(() => descriptorsOf(call, pid, first, second)) : [];
  if (!descriptors.some(isTerminal)) return undefined;
  // A thread of its own may read while the others are at work.
  return call === "read" && namesIn(`/proc/${pid}/task`).length === 1 ? "blocked" : "watching";
}

/** How the foreground job on this shell's terminal waits for input, if it does. */
export function waitingOn(shellPid: number): Waiting | undefined {
  const stat = procStat(shellPid);
  const device = Number(stat[STAT.terminal]);
  const terminal = `/dev/pts/${(device >> 12 & 0xfff00) | (device & 0xff)}`;
  const found = namesIn("/proc")
    .filter((pid) =>
      /^\d/.test(pid) && stat.length && procStat(Number(pid))[STAT.group] === stat[STAT.foreground]
    )
    .flatMap((pid) =>
      namesIn(`/proc/${pid}/task`).flatMap((thread) => waitingOf(pid, thread, terminal) ?? [])
    );
  return found.includes("blocked") ? "blocked" : found[0];
}
