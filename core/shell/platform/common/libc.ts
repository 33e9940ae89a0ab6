/** The libc constants that differ between systems. Only those of Linux are tested. */
const SYSTEMS = {
  linux: {
    library: "libc.so.6",
    O_NOCTTY: 0o400,
    O_NONBLOCK: 0o4000,
    O_CLOEXEC: 0o2000000,
    TIOCSWINSZ: 0x5414n,
    FIOCLEX: 0x5451n,
  },
  darwin: {
    library: "libSystem.B.dylib",
    O_NOCTTY: 0x20000,
    O_NONBLOCK: 0x4,
    O_CLOEXEC: 0x1000000,
    TIOCSWINSZ: 0x80087467n,
    FIOCLEX: 0x20006601n,
  },
};

const system = SYSTEMS[Deno.build.os === "darwin" ? "darwin" : "linux"];
const O_RDWR = 2;

export const { TIOCSWINSZ, FIOCLEX } = system;
export const POLLIN = 1;
export const POLLOUT = 4;
export const POLLERR = 8;
export const OPEN_FLAGS = O_RDWR | system.O_NOCTTY | system.O_NONBLOCK | system.O_CLOEXEC;

type Functions = Record<string, Deno.ForeignFunction>;

/** These functions are called many times for each statement, so Deno compiles them. */
const FREQUENT = {
  poll: { parameters: ["buffer", "u32", "i32"], result: "i32" },
  pollAside: { name: "poll", parameters: ["buffer", "u32", "i32"], result: "i32", nonblocking: true },
  read: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  write: { parameters: ["i32", "buffer", "u32"], result: "i32" },
} as const;

const OCCASIONAL = {
  posix_openpt: { parameters: ["i32"], result: "i32" },
  grantpt: { parameters: ["i32"], result: "i32" },
  unlockpt: { parameters: ["i32"], result: "i32" },
  ptsname: { parameters: ["i32"], result: "pointer" },
  open: { parameters: ["buffer", "i32"], result: "i32" },
  mkfifo: { parameters: ["buffer", "u32"], result: "i32" },
  pipe: { parameters: ["buffer"], result: "i32" },
  ioctl: {
    parameters: ["i32", "u64", "buffer", "buffer", "buffer", "buffer", "buffer", "buffer", "buffer"],
    result: "i32",
  },
  close: { parameters: ["i32"], result: "i32" },
} as const;

export type Libc = Deno.DynamicLibrary<typeof FREQUENT & typeof OCCASIONAL>;

/**
 * Opens functions of libc that are called through their addresses. Such a call takes 5 µs longer than one that
 * `Deno.dlopen` has compiled, but compiling takes 0.4 ms a function, on every start.
 *
 * @throws When a function is missing.
 */
export function openUncompiled<T extends Functions>(functions: T): Deno.DynamicLibrary<T> {
  const names = Object.keys(functions);
  const addresses = Deno.dlopen(
    system.library,
    Object.fromEntries(names.map((name) => [name, { type: "pointer" }])),
  );
  const symbols = names.map((name) => {
    const pointer = new Deno.UnsafeFnPointer(
      addresses.symbols[name] as Deno.PointerObject<T[string]>,
      functions[name],
    );
    return [name, pointer.call.bind(pointer)];
  });
  return { symbols: Object.fromEntries(symbols), close: () => addresses.close() };
}

/** Needs `--allow-ffi`. */
export function openLibc(): Libc {
  const [frequent, occasional] = [Deno.dlopen(system.library, FREQUENT), openUncompiled(OCCASIONAL)];
  return {
    symbols: { ...frequent.symbols, ...occasional.symbols },
    close() {
      frequent.close();
      occasional.close();
    },
  };
}

/**
 * Calls `ioctl`. Apple's ARM passes a variadic argument on the stack, and other systems in the third register.
 * Passing seven copies works for both.
 */
export function ioctl(libc: Libc, fd: number, request: bigint, arg: BufferSource | null = null): void {
  libc.symbols.ioctl(fd, request, arg, arg, arg, arg, arg, arg, arg);
}
