/** `lstat`, for those who ask about thousands of paths. Deno's own takes ten times as long, most of all where it throws. */
import { linkStatOf } from "./fs.ts";

export interface StatInfo {
  kind: "file" | "folder" | "link" | "pipe" | "other";
  permissions: number;
  size: number;
  /** Differs once the file has been changed or replaced, unless that was within the clock's tick. */
  stamp: string;
  /** When it last changed, in milliseconds. */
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
/** Places in `struct statx`, in words of four bytes. */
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
    // A container may refuse the call.
    return lstat && lstat("/") ? lstat : lstatWithDeno;
  } catch {
    return lstatWithDeno;
  }
}

/** What is at a path, without following a link at its end. Undefined where there is nothing. */
export const fastLstat: (path: string) => StatInfo | undefined = chooseLstat();
