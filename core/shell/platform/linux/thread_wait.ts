/** Tells what a thread waits for, from the system call that it sleeps in. */
import { POLLIN } from "../common/libc.ts";
import { readProc, readProcLink } from "./procfs.ts";

/**
 * - `terminal`: it waits to read the terminal, and for nothing else.
 * - `terminal-or-other`: it waits to read the terminal, and also for a timeout or another descriptor.
 * - `process`: it waits for a child to end, or reads a pipe.
 * - `other`: it waits for anything else, such as a timer or a socket.
 * - `running`: it does not wait.
 */
export type ThreadWait = "terminal" | "terminal-or-other" | "process" | "other" | "running";

type WaitCall = "read" | "select" | "poll" | "ppoll" | "epoll" | "wait";

/** The numbers of read and readv, the variants of select, poll and epoll_wait, and wait4 and waitid. */
const NUMBERS: Record<WaitCall, number[]> = Deno.build.arch === "x86_64"
  ? { read: [0, 19], select: [23, 270], poll: [7], ppoll: [271], epoll: [232, 281, 441], wait: [61, 247] }
  : { read: [63, 65], select: [72], poll: [], ppoll: [73], epoll: [22, 441], wait: [260, 95] };
const MAX_DESCRIPTORS = 1024;

/** Returns zeros if the process is gone or belongs to another user. */
function readMemory(pid: number, address: number, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  try {
    using memory = Deno.openSync(`/proc/${pid}/mem`);
    memory.seekSync(address, Deno.SeekMode.Start);
    memory.readSync(bytes);
  } catch { /* The zeros name no descriptor. */ }
  return bytes;
}

/** Returns the descriptors that a call waits to read, and whether anything but those can end the call. */
function decode(call: WaitCall, pid: number, args: number[]): { reads: number[]; hasOtherEnd: boolean } {
  switch (call) {
    case "read":
    case "wait":
      return { reads: call === "read" ? [args[0]] : [], hasOtherEnd: false };
    case "select": {
      const count = args[1] ? Math.min(args[0], MAX_DESCRIPTORS) : 0;
      const bits = readMemory(pid, args[1], Math.ceil(count / 8));
      const reads = [...Array(count).keys()].filter((fd) => bits[fd >> 3] >> (fd & 7) & 1);
      return { reads, hasOtherEnd: args[2] !== 0 || args[4] !== 0 };
    }
    case "poll":
    case "ppoll": {
      const entries = new Int32Array(readMemory(pid, args[0], 8 * Math.min(args[1], MAX_DESCRIPTORS)).buffer);
      const reads = [...entries].filter((_, i) => i % 2 === 0 && entries[i + 1] & POLLIN);
      // The timeout is a negative number of milliseconds for poll, or a null pointer for ppoll, if there is none.
      const hasTimeout = call === "poll" ? args[2] < 2 ** 31 : args[2] !== 0;
      return { reads, hasOtherEnd: hasTimeout || args[1] > reads.length };
    }
    case "epoll": {
      const entries = readProc(`${pid}/fdinfo/${args[0]}`).matchAll(/^tfd: +(\d+) events: +(\w+)/gm);
      const reads = [...entries].filter(([, , events]) => parseInt(events, 16) & POLLIN);
      return { reads: reads.map(([, fd]) => Number(fd)), hasOtherEnd: true };
    }
  }
}

/** @param terminal The path of the terminal. */
export function threadWait(pid: number, thread: number, terminal: string): ThreadWait {
  const pathOf = (fd: number): string => readProcLink(`${pid}/fd/${fd}`) ?? "";
  const isTerminal = (fd: number): boolean => [terminal, "/dev/tty"].includes(pathOf(fd));
  const state = readProc(`${pid}/task/${thread}/syscall`);
  if (state.startsWith("running")) return "running";
  if (!state) {
    // Where ptrace is restricted, only an ancestor may see the call. The name of the kernel function is still visible.
    const kernelFunction = readProc(`${pid}/task/${thread}/wchan`);
    return isTerminal(0) && /tty_read|wait_woken|select|poll/.test(kernelFunction)
      ? "terminal-or-other"
      : "other";
  }
  const [number, ...args] = state.split(" ").map(Number);
  const call = (Object.keys(NUMBERS) as WaitCall[]).find((name) => NUMBERS[name].includes(number));
  if (!call) return "other";
  const { reads, hasOtherEnd } = decode(call, pid, args);
  const terminals = reads.filter(isTerminal).length;
  if (terminals) return terminals === reads.length && !hasOtherEnd ? "terminal" : "terminal-or-other";
  return call === "wait" || (call === "read" && pathOf(reads[0]).startsWith("pipe:")) ? "process" : "other";
}
