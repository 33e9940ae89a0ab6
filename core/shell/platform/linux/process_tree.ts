/**
 * Finds everything that a shell has started.
 *
 * A process group is not enough: jobs have their own, and daemons leave theirs. So each shell sets its soft limit
 * on file locks, which Linux has ignored since 2.4, to a number of its own, called its tag. Every descendant inherits
 * the tag, even through `setsid` and `env -i`, and shows it in `/proc/PID/limits`.
 */
import { endProcesses, FIRST_TAG, type ProcessTree, TAG_COUNT } from "../common/signal_and_end_processes.ts";
import { allPids, newestPid, processStat, readProc } from "./procfs.ts";

export function withTag(tag: number, rest: string): string {
  return `\\command ulimit -S -x ${tag} 2>/dev/null; ${rest}`;
}

export function tagOf(pid: number): number | undefined {
  const limit = Number(/^Max file locks +(\d+)/m.exec(readProc(`${pid}/limits`))?.[1]);
  return limit >= 2 ** 48 && limit < 2 ** 49 ? limit : undefined;
}

const isAlive = (pid: number): boolean => !/[ZX]/.test(processStat(pid)?.state ?? "X");

function membersOf(trees: readonly ProcessTree[]): number[] {
  // Process ids rise, so lower ids need no check, unless the ids may have wrapped around since the shells started.
  const oldest = trees.reduce((min, { pid }) => Math.min(min, pid), Infinity);
  const isRecent = newestPid() >= oldest && trees.every(({ since }) => performance.now() - since < 2000);
  const tags = new Set<number | undefined>(trees.map(({ tag }) => tag));
  return allPids().filter((pid) => pid >= (isRecent ? oldest : 1) && tags.has(tagOf(pid)) && isAlive(pid));
}

export async function endTrees(trees: readonly ProcessTree[]): Promise<void> {
  if (trees.length) await endProcesses(() => membersOf(trees));
}

/** Tells whether a process is alive and has a tag of the lp process whose first tag is `firstTag`. */
function wasStartedBy(firstTag: number, pid: number): boolean {
  const tag = tagOf(pid) ?? 0;
  return tag >= firstTag && tag < firstTag + TAG_COUNT && isAlive(pid);
}

export function endAllTrees(firstTag: number): Promise<void> {
  return endProcesses(() => allPids().filter((pid) => wasStartedBy(firstTag, pid)));
}

/** Process ids cannot have wrapped around while the system started fewer processes than this. */
const FEW_PROCESSES = 4000;

export function backgroundCheck(): () => boolean {
  /** The newest id and the number of processes started, at the last check that found none. */
  let lastClear: { pid: number; started: number } | undefined;
  return () => {
    const now = { pid: newestPid(), started: Number(/^processes (\d+)/m.exec(readProc("stat"))?.[1]) };
    const from = lastClear && lastClear.pid <= now.pid && now.started - lastClear.started < FEW_PROCESSES
      ? lastClear.pid
      : 0;
    const found = allPids().some((pid) =>
      pid > from && wasStartedBy(FIRST_TAG, pid) && processStat(pid)?.parent !== Deno.pid
    );
    lastClear = found ? undefined : now;
    return found;
  };
}
