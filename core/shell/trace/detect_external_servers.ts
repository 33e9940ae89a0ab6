/** Distinguishes the servers that traced processes have started from all other servers. */
import { readProc } from "../platform/linux/procfs.ts";
import type { SocketAddress } from "./decode_syscall.ts";

/** Returns the listening TCP sockets and the bound UDP sockets in the network namespace of a process. */
function listenersOf(pid: number): { port: number; inode: string }[] {
  return ["tcp", "tcp6", "udp", "udp6"].flatMap((table) =>
    readProc(`${pid}/net/${table}`).split("\n").map((row) => row.trim().split(/\s+/))
      .filter(([, , , state]) => /^0[A7]$/.test(state))
      .map((fields) => ({ port: parseInt(fields[1].split(":")[1], 16), inode: fields[9] }))
  );
}

/**
 * Reading the socket tables in /proc takes milliseconds, during which every traced process waits. A client that keeps
 * retrying would starve the server that it waits for. So the tables are reused for this many times as long as they
 * took to read.
 */
const TABLE_REUSE_FACTOR = 5;

export const nameOf = (address: SocketAddress): string =>
  "path" in address
    ? address.path
    : `${
      address.host.includes(".") ? address.host : address.isLocal ? "[::1]" : "an IPv6 host"
    }:${address.port}`;

export class SocketTracker {
  /** The sockets that the traced processes have bound: inode numbers, or the names of Unix sockets. */
  readonly own = new Set<string>();
  /** The sockets of other servers that the traced processes have connected to, in the same form. */
  readonly visited = new Set<string>();
  readonly #ports = new Set<number>();
  /** Local ports that had no server when a client tried them, as when a page waits for its own server to start. */
  readonly #unanswered = new Map<number, string>();
  #foreign?: string;
  #tables?: { network: string; until: number; listeners: ReturnType<typeof listenersOf> };

  /** Returns the inode numbers of the sockets that listen on this port. */
  #listenersOn(pid: number, port: number): string[] {
    const [network, started] = [Deno.readLinkSync(`/proc/${pid}/ns/net`), performance.now()];
    if (this.#tables?.network !== network || started > this.#tables.until) {
      const listeners = listenersOf(pid);
      this.#tables = {
        network,
        listeners,
        until: started + TABLE_REUSE_FACTOR * (performance.now() - started),
      };
    }
    return this.#tables.listeners.filter((each) => each.port === port).map(({ inode }) => inode);
  }

  bind(pid: number, fd: number, address: SocketAddress): void {
    if ("path" in address) return void this.own.add(address.path);
    this.#ports.add(address.port);
    this.#tables = undefined;
    this.own.add(/\d+/.exec(Deno.readLinkSync(`/proc/${pid}/fd/${fd}`))?.[0] ?? "");
  }

  connect(pid: number, address: SocketAddress): void {
    // The C library sorts the addresses of a host name by connecting to each with port 0, which sends no packet.
    if ("port" in address && !address.port) return;
    const servers = "path" in address
      ? [address.path]
      : address.isLocal
      ? this.#listenersOn(pid, address.port)
      : ["far"];
    if ("port" in address && !servers.length) this.#unanswered.set(address.port, nameOf(address));
    if (servers.some((server) => this.own.has(server)) && servers.length === 1) return;
    for (const server of servers.filter((server) => !this.own.has(server))) {
      this.visited.add(server);
      this.#foreign ??= nameOf(address);
    }
  }

  /**
   * Returns an address that was tried since the last call and does not belong to one of the processes' own servers.
   */
  takeForeignAddress(): string | undefined {
    const found = this.#foreign ?? this.#unanswered.entries().find(([port]) => !this.#ports.has(port))?.[1];
    // Another program's server may have started while the cached tables were in use.
    for (const { port, inode } of found && this.#unanswered.size ? listenersOf(Deno.pid) : []) {
      if (this.#unanswered.has(port) && !this.own.has(inode)) this.visited.add(inode);
    }
    this.#foreign = this.#tables = undefined;
    this.#unanswered.clear();
    return found;
  }
}
