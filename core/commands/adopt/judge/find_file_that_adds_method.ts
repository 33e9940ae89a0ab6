/** Finds the file of the project that adds a method to an object, as a plugin does when it is loaded. */
import { statOf } from "../../../base/files/fs.ts";
import { relative } from "../../../base/files/posix_path.ts";
import { isHiddenOrInstalled, walkFolder } from "../../../base/files/walk.ts";
import type { Project } from "../../../model/project.ts";
import type { BlockRun } from "../trial/trial_and_scene_types.ts";

/** Matches the assignment of a function to a member, as in `Color.prototype.mix = function`. */
const ADDS_METHOD = /\.(\w+) ?= ?(?:async )?(?:function\b|(?:\([^()]{0,200}\)|\w+) ?=>)/g;
const SCRIPT = /\.[cm]?[jt]s$/;
/** The most bytes of a project's scripts that are searched. */
const MAX_BYTES = 20_000_000;

const indexes = new WeakMap<Project, Map<string, Set<string>>>();

/** Maps the name of each added method to the files that add it. */
function indexOf({ root }: Project): Map<string, Set<string>> {
  const files = new Map<string, Set<string>>();
  let bytesLeft = MAX_BYTES;
  for (const entry of walkFolder(root, { ignoreErrors: true })) {
    entry.enter &&= !isHiddenOrInstalled(entry.name);
    const stat = SCRIPT.test(entry.name) ? statOf(entry.path) : undefined;
    if (!stat?.isFile || stat.size > bytesLeft) continue;
    bytesLeft -= stat.size;
    try {
      for (const [, name] of Deno.readTextFileSync(entry.path).matchAll(ADDS_METHOD)) {
        files.getOrInsertComputed(name, () => new Set()).add(entry.path);
      }
    } catch {
      // No example could load a file that cannot be read.
    }
  }
  return files;
}

/**
 * The path, from the project's root, of a script that assigns a function to a member of this name. It is undefined if
 * the trace shows that one of the runs has loaded such a script, since the method then belongs to some other object.
 */
export function unloadedFileThatAdds(
  method: string,
  runs: readonly BlockRun[],
  project: Project,
): string | undefined {
  const files = indexes.getOrInsertComputed(project, indexOf).get(method);
  const isLoaded = runs.some(({ activity }) => activity?.used.some((path) => files?.has(path)));
  return files && !isLoaded ? relative(project.root, [...files][0]) : undefined;
}
