/** Tells whether processes listen on a TCP port, from their descriptors and the kernel's tables of sockets. */
import { descriptorsOf, readProc, readProcLink } from "./procfs.ts";

/** The state `TCP_LISTEN`, as `/proc/net/tcp` spells it. */
const LISTENING = "0A";

/** The listening sockets that a process can see, as the targets of descriptors spell them. */
function listeningSockets(pid: number): Set<string> {
  const rows = ["tcp", "tcp6"].flatMap((table) => readProc(`${pid}/net/${table}`).split("\n"));
  const listening = rows.map((row) => row.trim().split(/\s+/)).filter((fields) => fields[3] === LISTENING);
  return new Set(listening.map((fields) => `socket:[${fields[9]}]`));
}

export function listensOnPort(pids: readonly number[]): boolean {
  return pids.some((pid) => {
    const sockets = descriptorsOf(pid).map((fd) => readProcLink(`${pid}/fd/${fd}`) ?? "")
      .filter((target) => target.startsWith("socket:"));
    return sockets.length > 0 && !listeningSockets(pid).isDisjointFrom(new Set(sockets));
  });
}
