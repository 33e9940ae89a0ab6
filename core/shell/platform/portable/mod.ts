/** The platform for macOS, and for Linux when Deno's permissions are narrower than `-A`. It needs only POSIX and `ps`. */
import type { Platform } from "../common/platform_interface.ts";
import { foregroundOf } from "./foreground.ts";
import { listensOnPort } from "./listens_on_port.ts";
import { listProcesses } from "./ps.ts";
import { endAllTrees, endTrees, hangUp } from "./process_tree.ts";
import { PortableSpawner } from "./bash_spawner.ts";

export const portable: Platform = {
  name: "portable",
  canTrace: false,
  isAvailable: () => true,
  openSpawner: (onNote = () => {}) => new PortableSpawner(onNote),
  // Processes cannot be tagged here, so trees are found by parent and session.
  withTag: (_tag, rest) => rest,
  tagOf: () => undefined,
  hangUp,
  endTrees,
  endAllTrees,
  // An orphaned daemon cannot be found, so one may always be running.
  backgroundCheck: () => () => true,
  parentsOfProcesses: () => new Map(listProcesses().map(({ pid, parent }) => [pid, parent])),
  listensOnPort,
  foregroundOf,
  inputCheck: () => () => "unknown",
};
