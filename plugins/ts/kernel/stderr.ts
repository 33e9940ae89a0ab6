/** Moves descriptor 2, for children too. Deno has no call of its own for that. */

const CALLS = {
  creat: { parameters: ["buffer", "u32"], result: "i32" },
  dup: { parameters: ["i32"], result: "i32" },
  dup2: { parameters: ["i32", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
} as const;

/** Sends stderr to a file, until the result is disposed of. */
export function sendStderrTo(path: string): Disposable {
  const libc = Deno.dlopen(Deno.build.os === "darwin" ? "libSystem.B.dylib" : "libc.so.6", CALLS);
  const { creat, dup, dup2, close } = libc.symbols;
  const file = creat(new TextEncoder().encode(`${path}\0`), 0o600);
  if (file < 0) throw new Error(`Cannot send stderr to "${path}": it cannot be written`);
  const saved = dup(2);
  const take = (descriptor: number): void => {
    dup2(descriptor, 2);
    close(descriptor);
  };
  take(file);
  return {
    [Symbol.dispose](): void {
      take(saved);
      libc.close();
    },
  };
}
