/**
 * Tells whether the foreground job of a terminal waits for input. The answer rests on the order of three checks:
 *
 * 1. The terminal holds no unread input. The kernel delivers typed bytes from a work queue, and `poll` waits for that
 *    queue. So a program that was given input has been woken by now, and cannot still appear to sleep in its old read.
 * 2. A thread of the job sleeps in a system call that reads the terminal.
 * 3. No thread on the terminal has run during step 2. Otherwise output could still be on its way through a pipeline.
 */
import { OPEN_FLAGS, openUncompiled, POLLIN } from "../common/libc.ts";
import type { InputWait } from "../common/platform_interface.ts";
import { allPids, newestPid, processStat, readProc, threadsOf } from "./procfs.ts";
import { threadWait } from "./thread_wait.ts";

const SYMBOLS = {
  open: { parameters: ["buffer", "i32"], result: "i32" },
  poll: { parameters: ["buffer", "u32", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
} as const;

/** Milliseconds within which the system cannot have reused a process id. */
const ID_LIFETIME = 1000;

function hasUnreadInput(terminal: string): boolean {
  const libc = openUncompiled(SYMBOLS);
  const fd = libc.symbols.open(new TextEncoder().encode(`${terminal}\0`), OPEN_FLAGS);
  const isReadable = libc.symbols.poll(new Int32Array([fd, POLLIN]), 1, 0) > 0;
  libc.symbols.close(fd);
  libc.close();
  return isReadable;
}

interface ThreadSnapshot {
  pid: number;
  id: number;
  group: number;
  state: string;
  /** How often the thread has gone to sleep. */
  sleeps: string;
}

/** Lists the threads of a session. It remembers which processes are outside, since no process can join a session. */
class SessionThreads {
  #outsiders = new Set<number>();
  #members: number[] = [];
  #newestPid = 0;
  #expires = 0;

  snapshot(session: number): ThreadSnapshot[] {
    if (performance.now() > this.#expires) {
      this.#outsiders.clear();
      this.#newestPid = 0;
      this.#expires = performance.now() + ID_LIFETIME;
    }
    const newest = newestPid();
    if (newest !== this.#newestPid) this.#members = allPids();
    this.#newestPid = newest;
    return this.#members.filter((pid) => !this.#outsiders.has(pid)).flatMap((pid) => {
      const stat = processStat(pid);
      if (stat?.session !== session) {
        this.#outsiders.add(pid);
        return [];
      }
      return threadsOf(pid).map((id) => {
        const status = readProc(`${pid}/task/${id}/status`);
        const state = /^State:\s+(\w)/m.exec(status)?.[1] ?? "X";
        return { pid, id, group: stat.group, state, sleeps: /^voluntary_ctxt.*/m.exec(status)?.[0] ?? "" };
      }).filter(({ state }) => !/[ZX]/.test(state));
    });
  }
}

export function inputCheck(shellPid: number): () => InputWait | undefined {
  const threads = new SessionThreads();
  return () => {
    const shell = processStat(shellPid);
    if (!shell) return undefined;
    const terminal = `/dev/pts/${(shell.terminal >> 12 & 0xfff00) | (shell.terminal & 0xff)}`;
    if (hasUnreadInput(terminal)) return undefined;

    const before = threads.snapshot(shell.session);
    const waits = before.filter(({ group }) => group === shell.foreground)
      .map(({ pid, id, state }) => state === "S" ? threadWait(pid, id, terminal) : "other");
    if (!waits.some((wait) => wait.startsWith("terminal"))) return undefined;

    const isSettled = !waits.includes("running") && !before.some(({ state }) => /[RD]/.test(state)) &&
      JSON.stringify(before) === JSON.stringify(threads.snapshot(shell.session));
    if (!isSettled) return "unsettled";
    return waits.every((wait) => wait === "terminal" || wait === "process") ? "blocked" : "watching";
  };
}
