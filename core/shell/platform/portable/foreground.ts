import type { Foreground } from "../common/platform_interface.ts";
import { isInteractiveShell } from "../common/is_interactive_shell.ts";
import { listProcesses } from "./ps.ts";

export function foregroundOf(shellPid: number): Foreground {
  const [shell] = listProcesses(shellPid);
  const pid = shell?.foreground ?? 0;
  const [leader] = pid === shellPid ? [shell] : listProcesses(pid);
  const { args = "", parent = 0, state = "", cpuTime = 0 } = leader ?? {};
  // A subshell has the command line of its parent.
  const isSubshell = (): boolean => pid !== shellPid && listProcesses(parent)[0]?.args === args;
  return {
    pid,
    identity: `${pid} ${args}`,
    isShell: isInteractiveShell(args.split(" ")) && !isSubshell(),
    busy: /^[RDU]/.test(state),
    cpuTime,
  };
}
