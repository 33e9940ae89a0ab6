import { basename } from "../../../base/files/posix_path.ts";
import { procStat, readProc } from "./process_tree.ts";

/** The process that has a terminal. */
export interface Foreground {
  /** Its process group. */
  pid: number;
  /** Differs for every process, and changes when one execs. */
  identity: string;
  /** Whether it is a `bash` or `sh` that takes its commands from the terminal. */
  isShell: boolean;
  /** Whether it is computing, and so cannot be waiting for input yet. */
  busy: boolean;
}

/** Places in what {@link procStat} gives. See proc_pid_stat(5). */
const STAT = { state: 0, foreground: 5, flags: 6, stackStart: 25 };
const PF_FORKNOEXEC = 0x40;

function ps(format: string, pid: number): string {
  const { stdout } = new Deno.Command("ps", { args: ["-o", `${format}=`, "-p", String(pid)] }).outputSync();
  return new TextDecoder().decode(stdout).trim();
}

function readsTerminal(pid: number): boolean {
  try {
    return /^\/dev\/(pts|tty)/.test(Deno.readLinkSync(`/proc/${pid}/fd/0`));
  } catch {
    return true;
  }
}

/** Whether a command line starts a shell with neither a script nor `-c`. A restricted one refuses lp's plumbing. */
function isInteractiveShell([program = "", ...args]: readonly string[]): boolean {
  if (!/^-?(ba|da)?sh$/.test(basename(program))) return false;
  return args.every((arg, i) =>
    /^([-+][oO]|--rcfile|--init-file)$/.test(args[i - 1] ?? "") || /^(--(?!restricted)|[-+][^cr]*$)/.test(arg)
  );
}

/** Looks up which process has the terminal of the shell `shellPid`. */
export function foregroundOf(shellPid: number): Foreground {
  const stat = procStat(shellPid);
  const pid = Number(stat.length ? stat[STAT.foreground] : ps("tpgid", shellPid));
  const argv = stat.length ? readProc(`${pid}/cmdline`).split("\0").slice(0, -1) : ps("args", pid).split(" ");
  const own = procStat(pid);
  // A subshell has its parent's command line, but has not been through exec.
  const isFork = (Number(own[STAT.flags]) & PF_FORKNOEXEC) !== 0;
  return {
    pid,
    identity: `${pid} ${own[STAT.stackStart]} ${argv.join(" ")}`,
    isShell: isInteractiveShell(argv) && !isFork && readsTerminal(pid),
    busy: /[RD]/.test(own[STAT.state] ?? ""),
  };
}
