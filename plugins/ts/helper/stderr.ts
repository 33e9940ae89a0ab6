/** Redirects stderr, for child processes too. Deno has no API for that, so this calls libc. */

const CALLS = {
  creat: { parameters: ["buffer", "u32"], result: "i32" },
  dup: { parameters: ["i32"], result: "i32" },
  dup2: { parameters: ["i32", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
} as const;

/**
 * Finds Deno's own duplicate of stderr. At startup, Deno duplicates its three streams, stderr last, and gives the
 * duplicates to child processes. This must run before a block opens other descriptors.
 */
function denosCopy(): number {
  const inodeOf = (descriptor: number): number | null => {
    try {
      return Deno.statSync(`/dev/fd/${descriptor}`).ino;
    } catch {
      return null;
    }
  };
  const own = inodeOf(2);
  const open = Array.from(Deno.readDirSync("/dev/fd"), ({ name }) => Number(name));
  return Math.max(2, ...open.filter((descriptor) => descriptor > 4 && inodeOf(descriptor) === own));
}

const DESCRIPTORS = new Set([2, denosCopy()]);

/** Sends stderr to a file, until the result is disposed of. */
export function sendStderrTo(path: string): Disposable {
  const libc = Deno.dlopen(Deno.build.os === "darwin" ? "libSystem.B.dylib" : "libc.so.6", CALLS);
  const { creat, dup, dup2, close } = libc.symbols;
  const file = creat(new TextEncoder().encode(`${path}\0`), 0o600);
  if (file < 0) throw new Error(`Cannot send stderr to "${path}": it cannot be written`);
  const saved = dup(2);
  const take = (source: number): void => {
    for (const descriptor of DESCRIPTORS) dup2(source, descriptor);
    close(source);
  };
  take(file);
  return {
    [Symbol.dispose](): void {
      take(saved);
      libc.close();
    },
  };
}
