/**
 * A fast `lstat`, for code that checks thousands of paths. Deno's own takes ten times as long, and is slowest when it
 * throws.
 */
import { linkStatOf } from "./fs.ts";

export interface StatInfo {
  kind: "file" | "folder" | "link" | "pipe" | "other";
  permissions: number;
  size: number;
  /** This text changes when the file is changed or replaced, unless that happens within one tick of the clock. */
  stamp: string;
  /** The time of the last change, in milliseconds since 1970. */
  changedAt: number;
}

const KINDS: Record<number, StatInfo["kind"]> = { 1: "pipe", 4: "folder", 8: "file", 10: "link" };

function toStatInfo(mode: number, inode: string, size: number, mtime: number, ctime: number): StatInfo {
  return {
    kind: KINDS[mode >> 12] ?? "other",
    permissions: mode & 0o7777,
    size,
    stamp: `${inode} ${size} ${mtime} ${ctime} ${mode}`,
    changedAt: Math.max(mtime, ctime),
  };
}

function lstatWithDeno(path: string): StatInfo | undefined {
  const info = linkStatOf(path);
  const [mtime, ctime] = [info?.mtime?.getTime() ?? Infinity, info?.ctime?.getTime() ?? Infinity];
  return info && toStatInfo(info.mode!, String(info.ino), info.size, mtime, ctime);
}

const [AT_FDCWD, AT_SYMLINK_NOFOLLOW, BASIC_STATS] = [-100, 0x100, 0x7ff];
/** Offsets in `struct statx`, counted in words of four bytes. */
const [MODE, INODE, SIZE, CTIME, MTIME] = [7, 8, 10, 24, 28];

function bindStatx(): typeof lstatWithDeno {
  const { statx } = Deno.dlopen("libc.so.6", {
    statx: { parameters: ["i32", "buffer", "i32", "u32", "buffer"], result: "i32" },
  }).symbols;
  const [name, words] = [new Uint8Array(new ArrayBuffer(4097)), new Uint32Array(new ArrayBuffer(256))];
  const encoder = new TextEncoder();
  const long = (at: number): number => words[at] + (words[at + 1] | 0) * 2 ** 32;
  const time = (at: number): number => long(at) * 1000 + Math.floor(words[at + 2] / 1e6);
  return (path) => {
    if (encoder.encodeInto(path + "\0", name).read <= path.length) return undefined;
    if (statx(AT_FDCWD, name, AT_SYMLINK_NOFOLLOW, BASIC_STATS, words) < 0) return undefined;
    const inode = `${words[INODE + 1]}:${words[INODE]}`;
    return toStatInfo(words[MODE] & 0xffff, inode, long(SIZE), time(MTIME), time(CTIME));
  };
}

function chooseLstat(): typeof lstatWithDeno {
  try {
    const lstat = Deno.permissions.querySync({ name: "ffi" }).state === "granted" && bindStatx();
    // A container may forbid the `statx` system call.
    return lstat && lstat("/") ? lstat : lstatWithDeno;
  } catch {
    return lstatWithDeno;
  }
}

/** Describes a path without following a link at its end. Returns undefined if the path does not exist. */
export const fastLstat: (path: string) => StatInfo | undefined = chooseLstat();
