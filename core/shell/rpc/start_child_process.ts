import { after } from "../../base/timers.ts";

/** A process that lp talks to, however it was started. */
export interface Child {
  /** Its stdout. */
  output: ReadableStream<Uint8Array>;
  send(bytes: Uint8Array): unknown;
  closeInput(): void;
  kill(): void;
  /** Settles with its exit code, after all of its stderr has been passed on. */
  exited: Promise<number>;
}

export interface ChildOptions {
  command: string[];
  cwd: string;
  /** The whole environment. */
  env: Record<string, string>;
}

/** Starts a program in a session of its own, with no access to lp's terminal. */
export function startChild(
  { command: [program, ...args], cwd, env }: ChildOptions,
  onError: (text: string) => void,
): Child & { pid: number } {
  const streams = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
  const child = new Deno.Command(program, { args, cwd, env, clearEnv: true, detached: true, ...streams })
    .spawn();
  child.ref();
  const input = child.stdin.getWriter();
  const said = child.stderr.pipeThrough(new TextDecoderStream()).pipeTo(
    new WritableStream({ write: onError }),
  );
  return {
    pid: child.pid,
    output: child.stdout,
    send: (bytes) => input.write(bytes).catch(() => {}),
    closeInput: () => void input.close().catch(() => {}),
    kill() {
      try {
        child.kill("SIGKILL");
      } catch { /* It has ended. */ }
    },
    exited: child.status.then(async ({ code }) => {
      // A child of its own may hold stderr open.
      const { promise, resolve } = Promise.withResolvers<void>();
      await Promise.race([said.catch(() => {}), promise]).finally(after(200, resolve));
      return code;
    }),
  };
}
