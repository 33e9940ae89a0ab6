import { basename } from "../../../base/files/posix_path.ts";

/**
 * Tells whether a command line starts `bash` or `sh` with neither a script nor `-c`. A restricted shell does not
 * count, because it refuses the redirections in lp's marker commands.
 */
export function isInteractiveShell([program = "", ...args]: readonly string[]): boolean {
  if (!/^-?(ba|da)?sh$/.test(basename(program))) return false;
  return args.every((arg, i) =>
    /^([-+][oO]|--rcfile|--init-file)$/.test(args[i - 1] ?? "") || /^(--(?!restricted)|[-+][^cr]*$)/.test(arg)
  );
}
