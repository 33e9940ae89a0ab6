/** `lp task`: runs the shell functions that a project defines in `environ`, and those that lp ships. */
import { writeFile } from "../../base/files/safe_write.ts";
import { dirname, join } from "../../base/files/posix_path.ts";
import { findUpward, linkStatOf, statOf } from "../../base/files/fs.ts";
import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { ownCommand } from "../../base/install/self_command.ts";
import { shellQuote } from "../../base/text/escape.ts";
import { onAbort } from "../../base/timers.ts";
import { CONFIG_NAMES } from "../../model/file_names.ts";
import { newTag, sendSignal } from "../../shell/platform/common/signal_and_end_processes.ts";
import { platform } from "../../shell/platform/mod.ts";
import { launch } from "../../shell/platform/common/launch.ts";
import clean from "./clean_tasks.sh" with { type: "text" };
import entry from "./finish_loading.sh" with { type: "text" };
import environ from "./environ_template.sh" with { type: "text" };
import release from "./release_tasks.sh" with { type: "text" };
import runner from "./runner.sh" with { type: "text" };
import start from "./lp_task_entry_point.sh" with { type: "text" };
import tasks from "./common_tasks.sh" with { type: "text" };

/** A line of `environ` that sources `make`, outside of a comment. */
const SOURCES_MAKE = /^([^#\n]*[\s;&|])?(source|\.)\s[^#\n]*\bmake\b/m;

/** The `make` file that lp ships: the task runner, followed by the built-in tasks. */
export const MAKE: string = [runner, tasks, clean, release, entry].join("\n");

/** The nearest folder, from the current one upward, that has tasks or a config. */
function taskRoot(): string {
  return dirname(findUpward(Deno.cwd(), ["environ", ...CONFIG_NAMES]) ?? join(Deno.cwd(), "environ"));
}

function initFile(name: string, content: string, mode: number): string {
  const file = join(taskRoot(), name);
  if (linkStatOf(file)) return `Kept ${name}, which is already there`;
  writeFile(file, content, { replaces: "nothing", mode });
  return `Wrote ${name}`;
}

/** Writes `environ` and `make` unless they exist, and returns messages that say what it did. */
export function initTasks(): string[] {
  const messages = [initFile("environ", environ, 0o644), initFile("make", MAKE, 0o755)];
  if (SOURCES_MAKE.test(Deno.readTextFileSync(join(taskRoot(), "environ")))) return messages;
  return [...messages, 'For tasks in your own shell, put "source ./make -a" above the functions in environ'];
}

/** Runs a task on the user's own terminal, or lists the tasks, and gives the exit code. */
export async function runTask(args: readonly string[], interruption: AbortSignal): Promise<number> {
  const root = taskRoot();
  using scratch = new ScratchFolder();
  const write = (name: string, text: string): string => scratch.write(name, text, 0o755);
  const make = statOf(join(root, "make"))?.isFile ? join(root, "make") : write("make.sh", MAKE);
  // Tasks call `lp` and `deno`. A user who started lp through npx has neither on the PATH, and the `lp` that is there
  // may be the print command.
  write("bin/lp", `#!/bin/sh\nexec ${ownCommand("cli.ts").map(shellQuote).join(" ")} "$@"\n`);
  const PATH = [join(scratch.path, "bin"), Deno.env.get("PATH"), dirname(Deno.execPath())].join(":");
  const env = { ...Deno.env.toObject(), PATH };
  const tag = newTag();
  const script = platform.withTag(tag, `source ${shellQuote(write("start.sh", start))}`);
  const child = launch("bash", { cwd: root, env }, {
    args: ["-c", script, "lp", write("runner.sh", runner), make, ...args],
    detached: false,
  });
  let stopping: Promise<void> | undefined;
  onAbort(interruption, () => {
    sendSignal(child.pid, "SIGTERM");
    stopping = platform.endTrees([{ pid: child.pid, tag, since: -Infinity }]);
  });
  const { code } = await child.status;
  await stopping;
  return code;
}
