/** The environment of the second run, which shows whether a result is the same for another reader. */
import { join } from "../../../base/files/posix_path.ts";
import { toolchainVariables } from "../../../evaluate/run/scratch_dirs.ts";
import { EMPTY_TEMP } from "../../../evaluate/worker/start_in_project_copy.ts";

/**
 * Two time zones with unusual offsets, on either side of the date line. Nearly always, the date in one of them
 * differs from the local date.
 */
const ZONES = ["Pacific/Chatham", "Pacific/Marquesas"];
const USER = "another-reader";

/** @param usesCopy Whether blocks run on a copy of the project, where the real temporary folder is not hidden. */
export function anotherReadersVariables(
  env: Record<string, string>,
  usesCopy: boolean,
): Record<string, string> {
  const now = new Date();
  const dateIn = (timeZone?: string): string => now.toLocaleDateString("en", { timeZone });
  return {
    // Programs that are installed in the real home folder must keep working.
    ...toolchainVariables(env),
    PYTHONUSERBASE: env.PYTHONUSERBASE ?? join(env.HOME ?? "/", ".local"),
    TZ: ZONES.find((zone) => dateIn(zone) !== dateIn()) ?? ZONES[0],
    HOME: usesCopy ? EMPTY_TEMP : "/tmp",
    USER,
    LOGNAME: USER,
  };
}
