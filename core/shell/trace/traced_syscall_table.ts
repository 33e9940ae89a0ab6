/** The system calls through which a process can come to depend on a file or a socket, on x86-64 and arm64. */
import { HARMLESS_SYSCALLS } from "./harmless_syscalls.ts";

/** What a call does with the path in its arguments. */
export type PathUse =
  /** It reads the file or its metadata. */
  | "look"
  | "run"
  | "list"
  /** It creates the path if that does not exist. */
  | "make"
  /** It replaces the whole content. */
  | "replace"
  /** It writes to the file without reading it. */
  | "add"
  /** It changes the file, and the result depends on what the file was before. */
  | "alter"
  | "remove";

/** The indexes of the arguments that hold a path (`path`) and the folder that a relative path starts from (`at`). */
export interface PathArgument {
  at?: number;
  path: number;
}

export type SyscallShape =
  | PathArgument & {
    kind: "path";
    use: PathUse;
    /**
     * Whether a final symbolic link is not followed: `true` for never followed, or the index of the argument that may
     * have AT_SYMLINK_NOFOLLOW.
     */
    link?: true | number;
  }
  // With `areFlagsInStruct`, the argument at index `flags` points to a structure whose first field holds the flags.
  | PathArgument & { kind: "open"; flags: number; areFlagsInStruct?: true }
  | { kind: "rename" | "link"; from: PathArgument; to: PathArgument; flags?: number }
  | { kind: "list" | "bind" | "connect" | "sendto" | "sendmsg" | "sendmmsg" }
  /**
   * The call fails with ENOSYS, as on a kernel that lacks it, because the operations that it enables cannot be
   * traced.
   */
  | { kind: "refuse" };

const plain = (use: PathUse, link?: true): SyscallShape => ({ kind: "path", use, path: 0, link });
const at = (use: PathUse, link?: true | number): SyscallShape => ({
  kind: "path",
  use,
  at: 0,
  path: 1,
  link,
});
const [FIRST, SECOND] = [{ path: 0 }, { path: 1 }];
const BOTH_AT = { from: { at: 0, path: 1 }, to: { at: 2, path: 3 } };

/**
 * For each modelled call: its number on x86-64, its number on arm64 if it exists there, and the meaning of its
 * arguments.
 */
export const SYSCALLS: Record<string, [x86: number, arm: number | undefined, SyscallShape]> = {
  open: [2, undefined, { kind: "open", path: 0, flags: 1 }],
  openat: [257, 56, { kind: "open", at: 0, path: 1, flags: 2 }],
  openat2: [437, 437, { kind: "open", at: 0, path: 1, flags: 2, areFlagsInStruct: true }],
  creat: [85, undefined, plain("replace")],
  stat: [4, undefined, plain("look")],
  lstat: [6, undefined, plain("look", true)],
  newfstatat: [262, 79, at("look", 3)],
  statx: [332, 291, at("look", 2)],
  statfs: [137, 43, plain("look")],
  access: [21, undefined, plain("look")],
  faccessat: [269, 48, at("look")],
  faccessat2: [439, 439, at("look", 3)],
  readlink: [89, undefined, plain("look", true)],
  readlinkat: [267, 78, at("look", true)],
  chdir: [80, 49, plain("look")],
  getxattr: [191, 8, plain("look")],
  lgetxattr: [192, 9, plain("look", true)],
  listxattr: [194, 11, plain("look")],
  llistxattr: [195, 12, plain("look", true)],
  inotify_add_watch: [254, 27, { kind: "path", use: "look", path: 1 }],
  execve: [59, 221, plain("run")],
  execveat: [322, 281, at("run")],
  getdents: [78, undefined, { kind: "list" }],
  getdents64: [217, 61, { kind: "list" }],
  mkdir: [83, undefined, { kind: "path", use: "make", path: 0, link: true }],
  mkdirat: [258, 34, { kind: "path", use: "make", at: 0, path: 1, link: true }],
  mknod: [133, undefined, plain("make", true)],
  mknodat: [259, 33, at("make", true)],
  symlink: [88, undefined, { kind: "path", use: "make", path: 1, link: true }],
  symlinkat: [266, 36, { kind: "path", use: "make", at: 1, path: 2, link: true }],
  link: [86, undefined, { kind: "link", from: FIRST, to: SECOND }],
  linkat: [265, 37, { kind: "link", ...BOTH_AT }],
  rename: [82, undefined, { kind: "rename", from: FIRST, to: SECOND }],
  renameat: [264, 38, { kind: "rename", ...BOTH_AT }],
  renameat2: [316, 276, { kind: "rename", ...BOTH_AT, flags: 4 }],
  rmdir: [84, undefined, plain("remove", true)],
  unlink: [87, undefined, plain("remove", true)],
  unlinkat: [263, 35, at("remove", true)],
  truncate: [76, 45, plain("alter")],
  chmod: [90, undefined, plain("alter")],
  fchmodat: [268, 53, at("alter")],
  fchmodat2: [452, 452, at("alter", 3)],
  chown: [92, undefined, plain("alter")],
  lchown: [94, undefined, plain("alter", true)],
  fchownat: [260, 54, at("alter", 4)],
  utime: [132, undefined, plain("alter")],
  utimes: [235, undefined, plain("alter")],
  futimesat: [261, undefined, at("alter")],
  utimensat: [280, 88, at("alter", 3)],
  setxattr: [188, 5, plain("alter")],
  lsetxattr: [189, 6, plain("alter", true)],
  removexattr: [197, 14, plain("alter")],
  lremovexattr: [198, 15, plain("alter", true)],
  bind: [49, 200, { kind: "bind" }],
  connect: [42, 203, { kind: "connect" }],
  sendto: [44, 206, { kind: "sendto" }],
  sendmsg: [46, 211, { kind: "sendmsg" }],
  sendmmsg: [307, 269, { kind: "sendmmsg" }],
  io_uring_setup: [425, 425, { kind: "refuse" }],
};

export interface Architecture {
  /** The kernel's `AUDIT_ARCH` constant for this processor. */
  arch: number;
  seccomp: number;
  noFollow: number;
  calls: Map<number, [name: string, SyscallShape]>;
  /** The names of the calls that need no tracing, by number. */
  harmless: Map<number, string>;
}

export function architectureOf(name: string = Deno.build.arch): Architecture {
  const isArm = name === "aarch64";
  const calls: Architecture["calls"] = new Map();
  for (const [name, [x86, arm, shape]] of Object.entries(SYSCALLS)) {
    const number = isArm ? arm : x86;
    if (number !== undefined) calls.set(number, [name, shape]);
  }
  const harmless: Architecture["harmless"] = new Map();
  for (const [name, x86, arm] of HARMLESS_SYSCALLS) {
    const number = isArm ? arm : x86;
    if (number !== undefined) harmless.set(number, name);
  }
  return isArm
    ? { arch: 0xc00000b7, seccomp: 277, noFollow: 0o100000, calls, harmless }
    : { arch: 0xc000003e, seccomp: 317, noFollow: 0o400000, calls, harmless };
}
