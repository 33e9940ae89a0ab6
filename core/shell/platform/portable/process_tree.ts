/**
 * Finds what a shell has started, from the parent, group and session of each process. A daemon that has left the
 * shell's session, and whose parent has already exited, cannot be found in this way.
 */
import {
  endProcesses,
  hangUp as sendHangUp,
  type ProcessTree,
  sendSignal,
} from "../common/signal_and_end_processes.ts";
import { type ListedProcess, listProcesses, withSessions } from "./ps.ts";

/** `ps` rounds ages to seconds, so two start times count as equal within this many milliseconds. */
const AGE_TOLERANCE = 3000;

/** The start time of each process that was seen in a tree, by its id. A process stays a member when it is orphaned. */
type Members = Map<number, number>;

const startOf = ({ age }: ListedProcess): number => performance.now() - age;
const knownMembers = new WeakMap<ProcessTree, Members>();

/** Returns the processes for which `isMember` holds and their descendants, and adds them to `known`. */
function withDescendants(
  processes: readonly ListedProcess[],
  known: Members,
  isMember: (process: ListedProcess) => boolean,
): number[] {
  const wasSeen = (process: ListedProcess): boolean =>
    Math.abs((known.get(process.pid) ?? Infinity) - startOf(process)) < AGE_TOLERANCE;
  const found = new Set(processes.filter((process) => isMember(process) || wasSeen(process)));
  const children = Map.groupBy(processes, ({ parent }) => parent);
  for (const process of found) {
    known.set(process.pid, startOf(process));
    for (const child of children.get(process.pid) ?? []) found.add(child);
  }
  return Array.from(found, ({ pid }) => pid);
}

function membersOf(trees: readonly ProcessTree[]): number[] {
  const processes = withSessions(listProcesses());
  // Without `ps`, only the process groups of shells that have exited are known.
  if (!processes.length) {
    return trees.filter(({ pid }) => !sendSignal(pid, 0) && sendSignal(-pid, 0)).map(({ pid }) => -pid);
  }
  return trees.flatMap((tree) => {
    // A younger process with the shell's id is unrelated, and so are its group and its session.
    const isReused = tree.since > -Infinity &&
      processes.some((process) => process.pid === tree.pid && startOf(process) > tree.since + AGE_TOLERANCE);
    const known = knownMembers.get(tree) ?? new Map();
    knownMembers.set(tree, known);
    return withDescendants(
      processes,
      known,
      ({ group, session }) => !isReused && [group, session].includes(tree.pid),
    );
  });
}

export function hangUp(tree: ProcessTree, exited: Promise<unknown>): Promise<void> {
  // Record the shell's children while it is still their parent.
  membersOf([tree]);
  return sendHangUp(tree, exited);
}

export async function endTrees(trees: readonly ProcessTree[]): Promise<void> {
  if (trees.length) await endProcesses(() => membersOf(trees));
}

export function endAllTrees(): Promise<void> {
  const known: Members = new Map();
  return endProcesses(() => withDescendants(listProcesses(), known, ({ parent }) => parent === Deno.pid));
}
