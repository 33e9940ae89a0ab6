/**
 * Finds and ends everything that a shell has started.
 *
 * A process group is not enough: jobs have their own, and daemons leave theirs. So each shell sets its soft limit
 * on file locks, which Linux has ignored since 2.4, to a number of its own. Every descendant inherits the number,
 * even through `setsid` and `env -i`, and shows it in `/proc/PID/limits`. Without `/proc`, which Deno reads
 * only under `-A`, the shell's session must do.
 */
import { after } from "../../../base/timers.ts";

/** A shell and its descendants. */
export interface ProcessTree {
  /** The shell's process id, which is also its group's. */
  pid: number;
  tag: number;
  /** When it started, by `performance.now()`. */
  since: number;
}

const GRACE = 1000;

/** How many tags one process has. */
const SPAN = 2 ** 20;
/** The first of this process's. */
export const OWN_TAGS: number = 2 ** 48 + Math.floor(Math.random() * 2 ** 28) * SPAN;
let issued = 0;

export function newTag(): number {
  return OWN_TAGS + issued++ % SPAN;
}

/** Shell code that marks the shell and all that it will start, then goes on with `rest`. */
export function tagged(tag: number, rest: string): string {
  return `\\command ulimit -S -x ${tag} 2>/dev/null; ${rest}`;
}

/** Sends a signal to a process, or with a negative id to a group, and tells whether it was there. */
export function sendSignal(pid: number, name: Deno.Signal | 0): boolean {
  try {
    Deno.kill(pid, name as Deno.Signal);
    return true;
  } catch {
    return false;
  }
}

/** A file of `/proc`, or "" when the process is gone or there is no `/proc`. */
export function readProc(path: string): string {
  try {
    return Deno.readTextFileSync(`/proc/${path}`);
  } catch {
    return "";
  }
}

/** The fields of `/proc/PID/stat` after the name: state, parent, group, session, terminal, foreground group. */
export function procStat(pid: number): string[] {
  const stat = readProc(`${pid}/stat`);
  return stat ? stat.slice(stat.lastIndexOf(")") + 2).split(" ") : [];
}

const isRunning = (pid: number): boolean => !/[ZX]/.test(procStat(pid)[0] ?? "X");

/** The processes in the sessions that these shells led, by `pgrep`. */
function sessionMembers(families: readonly ProcessTree[]): number[] {
  // The shells have ended, so a process with the id of one is a stranger, and so is its session.
  const sessions = families.map(({ pid }) => pid).filter((pid) => !sendSignal(pid, 0));
  try {
    const { stdout } = new Deno.Command("pgrep", { args: ["-s", sessions.join()], stderr: "null" })
      .outputSync();
    return new TextDecoder().decode(stdout).split("\n").filter(Boolean).map(Number);
  } catch {
    return sessions.map((pid) => -pid).filter((group) => sendSignal(group, 0));
  }
}

/** The tag that a process has inherited, if lp gave it one. */
export function tagOf(pid: number): number | undefined {
  const limit = Number(/^Max file locks +(\d+)/m.exec(readProc(`${pid}/limits`))?.[1]);
  return limit >= 2 ** 48 && limit < 2 ** 49 ? limit : undefined;
}

/** NaN when `/proc` cannot be read. */
const newestPid = (): number => Number(readProc("loadavg").split(" ")[4]);
const allPids = (): number[] =>
  Array.from(Deno.readDirSync("/proc"), ({ name }) => Number(name)).filter(Boolean);

/** Undefined when `/proc` cannot be read. */
function membersOf(families: readonly ProcessTree[]): number[] | undefined {
  const newest = newestPid();
  if (!newest) return undefined;
  // Process ids rise, so older processes need no look, unless the ids may have gone round since.
  const oldest = families.reduce((min, { pid }) => Math.min(min, pid), Infinity);
  const isRecent = newest >= oldest && families.every(({ since }) => performance.now() - since < 2000);
  const tags = new Set<number | undefined>(families.map(({ tag }) => tag));
  return allPids().filter((pid) => pid >= (isRecent ? oldest : 1))
    .filter((pid) => tags.has(tagOf(pid)))
    .filter(isRunning);
}

/** As when a terminal window closes: bash runs its EXIT trap, and passes the hang-up on to its jobs. */
export async function hangUp(pid: number, ended: Promise<unknown>): Promise<void> {
  sendSignal(pid, "SIGHUP");
  await ended.finally(after(GRACE, () => sendSignal(pid, "SIGKILL")));
}

/** Asks every process that these shells have left to end, and kills those that have not after a second. */
export async function endFamilies(families: readonly ProcessTree[]): Promise<void> {
  if (!families.length) return;
  const find = (): number[] => membersOf(families) ?? sessionMembers(families);
  let left = find();
  // An interactive shell ignores SIGTERM, and a stopped job acts on nothing until it continues.
  for (const name of ["SIGTERM", "SIGHUP", "SIGCONT"] as const) left.forEach((pid) => sendSignal(pid, name));
  const started = performance.now();
  // They are not our children, so there is no event to wait for.
  for (
    let pause = 1;
    left.length && performance.now() - started < 2 * GRACE;
    pause = Math.min(50, pause * 2)
  ) {
    await new Promise<void>((resolve) => after(pause, resolve));
    left = find();
    if (performance.now() - started > GRACE) left.forEach((pid) => sendSignal(pid, "SIGKILL"));
  }
}

/** The processes, among these, of every family of the process whose {@link OWN_TAGS} this is. */
function allTagged(first: number, pids: readonly number[]): ProcessTree[] {
  return pids.map((pid) => ({ pid, tag: tagOf(pid) ?? 0, since: -Infinity })).filter(({ tag }) =>
    tag >= first && tag < first + SPAN
  );
}

export const endAllTagged = (first: number): Promise<void> =>
  endFamilies(allTagged(first, newestPid() ? allPids() : []));

/** Far fewer new processes than it takes for their ids to go round. */
const LAP = 4000;

/** Looks out for processes that this one's shells or interpreters have left running. */
export class Lookout {
  /** When it last found none: the newest id, and how many processes the system had started. */
  #clear?: { pid: number; started: number };

  hasBackground(): boolean {
    const now = { pid: newestPid(), started: Number(/^processes (\d+)/m.exec(readProc("stat"))?.[1]) };
    const then = this.#clear;
    const from = then && then.pid <= now.pid && now.started - then.started < LAP ? then.pid : 0;
    const found = allTagged(OWN_TAGS, now.pid ? allPids().filter((pid) => pid > from) : [])
      .some(({ pid }) => isRunning(pid) && Number(procStat(pid)[1]) !== Deno.pid);
    this.#clear = found ? undefined : now;
    return found;
  }
}
