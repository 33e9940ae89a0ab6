/** Lists processes with `ps`, using only the options and columns that POSIX systems and macOS share. */
import { openUncompiled } from "../common/libc.ts";

export interface ListedProcess {
  pid: number;
  parent: number;
  group: number;
  /** The session id on Linux. macOS prints 0, so {@link withSessions} asks libc. */
  session: number;
  /** The foreground process group of its terminal. */
  foreground: number;
  state: string;
  /** Milliseconds since it started, rounded down to seconds. */
  age: number;
  /** Milliseconds of processor time. */
  cpuTime: number;
  args: string;
}

const COLUMNS = ["pid", "ppid", "pgid", "sess", "tpgid", "stat", "etime", "time", "args"];

/** Converts `[[DAYS-]HOURS:]MINUTES:SECONDS` to milliseconds. */
function parseDuration(text: string): number {
  const [seconds = 0, minutes = 0, hours = 0, days = 0] = text.split(/[-:]/).map(Number).reverse();
  return 1000 * (seconds + 60 * (minutes + 60 * (hours + 24 * days)));
}

export function parsePs(text: string): ListedProcess[] {
  return text.split("\n").filter((line) => line.trim()).map((line) => {
    const fields = line.trim().split(/\s+/);
    const [pid, parent, group, session, foreground] = fields.map(Number);
    const [state, age = "", cpuTime = "", ...args] = fields.slice(5);
    const times = { age: parseDuration(age), cpuTime: parseDuration(cpuTime) };
    return { pid, parent, group, session, foreground, state, ...times, args: args.join(" ") };
  });
}

/** Lists one process, or all of them. Zombies are left out. The list is empty if `ps` is missing or lp may not run it. */
export function listProcesses(pid?: number): ListedProcess[] {
  const args = [
    ...pid === undefined ? ["-A"] : ["-p", String(pid)],
    "-ww",
    ...COLUMNS.flatMap((column) => ["-o", `${column}=`]),
  ];
  try {
    const { stdout } = new Deno.Command("ps", { args, stderr: "null" }).outputSync();
    // The `ps` that made the list has exited.
    return parsePs(new TextDecoder().decode(stdout)).filter((process) =>
      !process.state.startsWith("Z") &&
      !(process.parent === Deno.pid && process.args.endsWith(args.join(" ")))
    );
  } catch {
    return [];
  }
}

/** Fills in the session ids from `getsid`, if lp may call libc. */
export function withSessions(processes: ListedProcess[]): ListedProcess[] {
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return processes;
  const libc = openUncompiled({ getsid: { parameters: ["i32"], result: "i32" } } as const);
  const listed = processes.map((process) => ({ ...process, session: libc.symbols.getsid(process.pid) }));
  libc.close();
  return listed;
}
