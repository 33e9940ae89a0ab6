/** The platform that uses `/proc`, pidfd and `posix_spawn`. */
import type { Platform } from "../common/platform_interface.ts";
import { hangUp } from "../common/signal_and_end_processes.ts";
import { foregroundOf } from "./foreground.ts";
import { inputCheck } from "./input_wait.ts";
import { backgroundCheck, endAllTrees, endTrees, tagOf, withTag } from "./process_tree.ts";
import { listensOnPort } from "./listens_on_port.ts";
import { allPids, newestPid, processStat } from "./procfs.ts";
import { LinuxSpawner } from "./spawner.ts";

export const linux: Platform = {
  name: "linux",
  canTrace: true,
  // Deno lets a program read `/proc` only if it has every permission.
  isAvailable: () => Deno.build.os === "linux" && newestPid() > 0,
  openSpawner: () => new LinuxSpawner(),
  withTag,
  tagOf,
  hangUp,
  endTrees,
  endAllTrees,
  backgroundCheck,
  parentsOfProcesses: () => new Map(allPids().map((pid) => [pid, processStat(pid)?.parent ?? 0])),
  listensOnPort,
  foregroundOf,
  inputCheck,
};
