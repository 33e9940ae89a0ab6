/** Decodes a system call of a traced process, by reading its arguments from the memory of the waiting process. */
import {
  type Architecture,
  architectureOf,
  type PathArgument,
  type PathUse,
} from "./traced_syscall_table.ts";

/** A socket's address. The path of a Unix socket is absolute, or starts with `@` for an abstract socket. */
export type SocketAddress = { path: string } | { host: string; port: number; isLocal: boolean };

/**
 * A decoded call. Its paths are absolute, and may contain `..` and links. The kind "doubt" is a call whose effect lp
 * cannot follow.
 */
export type TracedCall =
  | { kind: "path"; use: PathUse; path: string; follows: boolean }
  | { kind: "rename"; from: string; to: string; readsTarget: boolean }
  | { kind: "bind" | "connect"; address: SocketAddress; fd: number }
  | { kind: "doubt"; why: string };

const [AT_FDCWD, AT_SYMLINK_NOFOLLOW, AT_EMPTY_PATH] = [-100, 0x100, 0x1000];
const [O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_TMPFILE] = [1, 2, 0o100, 0o200, 0o1000, 0o20000000];
const [AF_UNSPEC, AF_UNIX, AF_INET, AF_INET6, AF_NETLINK] = [0, 1, 2, 10, 16];
const PAGE = 4096;
/** The size of a `struct mmsghdr`, and the most of them that the kernel takes in one call. */
const [MESSAGE_SIZE, MAX_MESSAGES] = [64, 1024];
/** Matches a path that starts at one of the process's open files, or at its working or root directory. */
const OWN_LINK = /^\/(?:proc\/(?:self|thread-self)\/(cwd|root|fd\/\d+)|dev\/fd\/\d+)(\/.+)?$/;

const { symbols: c } = Deno.dlopen("libc.so.6", {
  process_vm_readv: { parameters: ["i32", "buffer", "u32", "buffer", "u32", "u32"], result: "i32" },
});
const memory = new Uint8Array(new ArrayBuffer(2 * PAGE));
const local = new BigUint64Array([
  Deno.UnsafePointer.value(Deno.UnsafePointer.of(memory)),
  BigInt(memory.length),
]);
const remote = new BigUint64Array(new ArrayBuffer(32));
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

function useOfOpen(flags: number): PathUse {
  if (flags & O_TMPFILE || !(flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC))) return "look";
  if (flags & O_CREAT && flags & O_EXCL) return "make";
  if (!(flags & O_CREAT)) return "alter";
  return flags & O_TRUNC ? "replace" : flags & O_WRONLY ? "add" : "alter";
}

/** One seccomp notification. Every method throws if the process cannot be read. */
export class SyscallRequest {
  static readonly #machine: Architecture = architectureOf();

  /** @param data The kernel's `seccomp_notif`. */
  constructor(readonly data: DataView) {}

  get pid(): number {
    return this.data.getUint32(8, true);
  }

  #pointer = (index: number): bigint => this.data.getBigUint64(32 + 8 * index, true);
  #integer = (index: number): number => this.data.getInt32(32 + 8 * index, true);

  /** Reads the process's memory. It uses two ranges, because the second memory page may not be mapped. */
  #read(address: bigint, size: number): Uint8Array {
    const first = Math.min(size, PAGE - Number(address % BigInt(PAGE)));
    remote.set([address, BigInt(first), address + BigInt(first), BigInt(size - first)]);
    const count = c.process_vm_readv(this.pid, local, 1, remote, 2, 0);
    if (count <= 0) throw new Error("its memory cannot be read");
    return memory.subarray(0, count);
  }

  #text(address: bigint): string {
    let bytes = this.#read(address, 256);
    if (bytes[0] === 0) return "";
    if (!bytes.includes(0)) bytes = this.#read(address, PAGE);
    return decoder.decode(bytes.subarray(0, bytes.indexOf(0)));
  }

  /** Returns the path of an open descriptor, or "" if the descriptor is closed or its file has been deleted. */
  #opened(fd: number): string {
    try {
      const path = Deno.readLinkSync(`/proc/${this.pid}/${fd === AT_FDCWD ? "cwd" : `fd/${fd}`}`);
      return path.startsWith("/") && !path.endsWith(" (deleted)") ? path : "";
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return "";
      throw error;
    }
  }

  #absolute(path: string, fd = AT_FDCWD): string {
    const [found, through, rest = ""] = OWN_LINK.exec(path) ?? [];
    if (through === "root") return rest || "/";
    if (found) {
      const opened = this.#opened(through === "cwd" ? AT_FDCWD : Number(/fd\/(\d+)/.exec(path)![1]));
      return opened && opened + rest;
    }
    if (path.startsWith("/")) return path;
    const folder = this.#opened(fd);
    return folder && `${folder}/${path}`;
  }

  /**
   * Returns the absolute path in a call's arguments. Returns "" if the call names only a descriptor, whose opening
   * has already been traced.
   */
  #path({ at, path }: PathArgument): string {
    const text = this.#pointer(path) ? this.#text(this.#pointer(path)) : "";
    return text && this.#absolute(text, at === undefined ? AT_FDCWD : this.#integer(at));
  }

  #socketCall(kind: "bind" | "connect", pointer: bigint, size: number): TracedCall[] {
    if (!pointer || size < 2) return [];
    const bytes = this.#read(pointer, Math.min(size, 128));
    const [family, port, fd] = [bytes[0] | bytes[1] << 8, bytes[2] << 8 | bytes[3], this.#integer(0)];
    if (family === AF_UNSPEC || family === AF_NETLINK) return [];
    if (family === AF_UNIX) {
      const name = new TextDecoder().decode(bytes.subarray(2));
      return [{
        kind,
        fd,
        address: { path: /^[^\0]/.test(name) ? this.#absolute(name.split("\0")[0]) : `@${name.slice(1)}` },
      }];
    }
    if (family !== AF_INET && family !== AF_INET6) {
      return [{ kind: "doubt", why: "it used a socket of an unknown kind" }];
    }
    const host = family === AF_INET ? bytes.subarray(4, 8).join(".") : bytes.subarray(8, 24).toHex();
    return [{
      kind,
      fd,
      address: { host, port, isLocal: /^(127\.|0\.0\.0\.0$|0{31}[01]$|0{20}ffff7f)/.test(host) },
    }];
  }

  /** Decodes the address of one `struct msghdr`. */
  #message(pointer: bigint): TracedCall[] {
    const header = new DataView(this.#read(pointer, 12).slice().buffer);
    return this.#socketCall("connect", header.getBigUint64(0, true), header.getUint32(8, true));
  }

  /** Decodes a call that starts a program from an open descriptor, as `fexecve` does. */
  #runDescriptor(): TracedCall[] {
    const path = this.#opened(this.#integer(0));
    return [
      path.length && this.#integer(4) & AT_EMPTY_PATH
        ? { kind: "path", use: "run", path, follows: true }
        : { kind: "doubt", why: "it started a program that has no path" },
    ];
  }

  calls(): TracedCall[] {
    const { arch, calls, noFollow } = SyscallRequest.#machine;
    const number = this.data.getInt32(16, true);
    if (this.data.getUint32(20, true) !== arch) {
      return [{ kind: "doubt", why: "it ran a program for another processor" }];
    }
    const [, shape] = calls.get(number) ?? [];
    const on = (path: string, use: PathUse, follows: boolean): TracedCall[] =>
      path ? [{ kind: "path", use, path, follows }] : [];
    switch (shape?.kind) {
      case "path": {
        const { use, link } = shape;
        const follows = link === undefined || (link !== true && !(this.#integer(link) & AT_SYMLINK_NOFOLLOW));
        const path = this.#path(shape);
        if (use === "run" && !path) return this.#runDescriptor();
        return on(path, use, follows);
      }
      case "open": {
        const path = this.#path(shape);
        const flags = shape.areFlagsInStruct
          ? new Int32Array(this.#read(this.#pointer(shape.flags), 4).slice().buffer)[0]
          : this.#integer(shape.flags);
        const use = useOfOpen(flags);
        return on(path, use, use !== "make" && !(flags & noFollow));
      }
      case "list":
        return on(this.#opened(this.#integer(0)), "list", true);
      case "link":
        // Both names of a hard link share their content, so the original can be changed through the new name.
        return [...on(this.#path(shape.from), "alter", false), ...on(this.#path(shape.to), "make", false)];
      case "rename": {
        const [from, to] = [this.#path(shape.from), this.#path(shape.to)];
        return from && to
          ? [{
            kind: "rename",
            from,
            to,
            readsTarget: shape.flags !== undefined && this.#integer(shape.flags) !== 0,
          }]
          : [];
      }
      case "bind":
      case "connect":
        return this.#socketCall(shape.kind, this.#pointer(1), this.#integer(2));
      case "sendto":
        return this.#socketCall("connect", this.#pointer(4), this.#integer(5));
      case "sendmsg":
        return this.#message(this.#pointer(1));
      case "sendmmsg":
        return Array.from(
          { length: Math.min(this.#integer(2), MAX_MESSAGES) },
          (_, i) => this.#message(this.#pointer(1) + BigInt(i * MESSAGE_SIZE)),
        ).flat();
      default:
        return [{ kind: "doubt", why: `it made the system call number ${number}, which lp cannot follow` }];
    }
  }
}
