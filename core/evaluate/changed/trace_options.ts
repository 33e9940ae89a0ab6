/** How `--changed` traces a worker, inside the sandbox or outside it. */
import { denoFolder, realPath } from "../../base/files/fs.ts";
import { join, resolve } from "../../base/files/posix_path.ts";
import type { Problem } from "../../base/problem.ts";
import type { Project } from "../../model/project.ts";
import type { TraceOptions } from "../../shell/trace/thread_messages.ts";

export function traceOptionsOf({ root, env }: Project): TraceOptions {
  const npmCache = resolve(
    root,
    env.npm_config_cache ?? env.NPM_CONFIG_CACHE ?? join(env.HOME ?? "/", ".npm"),
  );
  // Deno, npm and Node read and write these for themselves in every run. `docs/changed.md` lists them.
  const housekeeping = [
    denoFolder(),
    join(denoFolder(), "npm"),
    join(npmCache, "_logs"),
    join(npmCache, "_update-notifier-last-checked"),
    resolve(root, env.TMPDIR || "/tmp", "node-compile-cache"),
  ];
  const spellingsOf = (path: string): string[] => [path, realPath(path)];
  return {
    kind: "footprint",
    project: realPath(root),
    ignored: housekeeping.flatMap(spellingsOf),
    madeOnDemand: spellingsOf(npmCache),
  };
}

export function noteOnNoTracing(error: Error): Problem {
  return {
    page: "",
    line: 0,
    message: `Every page runs, since lp cannot trace here: ${error.message.trim()}`,
  };
}
