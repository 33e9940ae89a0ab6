import type { Foreground } from "../common/platform_interface.ts";
import { isInteractiveShell } from "../common/is_interactive_shell.ts";
import { processStat, readProc, readProcLink } from "./procfs.ts";

/** The kernel sets this flag on a process that has been forked and has not called `exec`. */
const PF_FORKNOEXEC = 0x40;

export function foregroundOf(shellPid: number): Foreground {
  const pid = processStat(shellPid)?.foreground ?? 0;
  const argv = readProc(`${pid}/cmdline`).split("\0").slice(0, -1);
  const stat = processStat(pid);
  // A subshell has the command line of its parent, so only this flag tells it from a nested shell.
  const isSubshell = ((stat?.flags ?? 0) & PF_FORKNOEXEC) !== 0;
  return {
    pid,
    identity: `${pid} ${stat?.stackStart} ${argv.join(" ")}`,
    isShell: isInteractiveShell(argv) && !isSubshell &&
      /^\/dev\/(pts|tty)/.test(readProcLink(`${pid}/fd/0`) ?? "/dev/tty"),
    busy: /[RD]/.test(stat?.state ?? ""),
    cpuTime: stat?.cpuTime ?? 0,
  };
}
