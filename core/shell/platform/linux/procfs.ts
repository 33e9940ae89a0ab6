/** Reads `/proc`. A process may end at any moment, or belong to another user, so a failed read gives no data. */

/** Returns the text of a file below `/proc`, or "" if it cannot be read. */
export function readProc(path: string): string {
  try {
    return Deno.readTextFileSync(`/proc/${path}`);
  } catch {
    return "";
  }
}

/** Returns the target of a link below `/proc`, or undefined if it cannot be read. */
export function readProcLink(path: string): string | undefined {
  try {
    return Deno.readLinkSync(`/proc/${path}`);
  } catch {
    return undefined;
  }
}

function idsIn(folder: string): number[] {
  try {
    return Array.from(Deno.readDirSync(folder), ({ name }) => Number(name)).filter(Boolean);
  } catch {
    return [];
  }
}

export const allPids = (): number[] => idsIn("/proc");
/** Returns the open descriptors of a process, except for its standard input. */
export const descriptorsOf = (pid: number): number[] => idsIn(`/proc/${pid}/fd`);
export const threadsOf = (pid: number): number[] => idsIn(`/proc/${pid}/task`);
/** Returns the id that the system gave to a process or thread most recently. */
export const newestPid = (): number => Number(readProc("loadavg").split(" ")[4]);

/** The fields of `/proc/PID/stat` that lp uses. See proc_pid_stat(5). */
export interface ProcessStat {
  state: string;
  parent: number;
  group: number;
  session: number;
  /** The device number of the controlling terminal. */
  terminal: number;
  /** The foreground process group of that terminal. */
  foreground: number;
  flags: number;
  /** User and system time, in milliseconds. */
  cpuTime: number;
  stackStart: string;
}

export function processStat(pid: number): ProcessStat | undefined {
  const text = readProc(`${pid}/stat`);
  if (!text) return undefined;
  const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
  const [parent, group, session, terminal, foreground, flags] = fields.slice(1, 7).map(Number);
  const cpuTime = 10 * (Number(fields[11]) + Number(fields[12]));
  return {
    state: fields[0],
    parent,
    group,
    session,
    terminal,
    foreground,
    flags,
    cpuTime,
    stackStart: fields[25],
  };
}
