/** Applies the config's `include` to files. */
import picomatch from "picomatch";
import { realPath, statOf } from "../../base/files/fs.ts";
import { relative, resolve } from "../../base/files/posix_path.ts";
import { overlay } from "../../model/parameters.ts";
import type { IncludeEntry, Project } from "../../model/project.ts";
import type { Params } from "../../model/value.ts";

type PathTest = (path: string) => boolean;

/** One pattern of an entry that adds files. */
export interface IncludePattern {
  /** The pattern as the config has it. */
  written: string;
  /** The absolute path of the file that it names, or of the folder that holds all of its matches. */
  start: string;
  /** Whether it matches the file with this absolute path. */
  matches: PathTest;
}

/**
 * Compiles a pattern into a test of paths that are relative to the project root. A folder's name matches everything in
 * it.
 */
function testOf(pattern: string, root: string): PathTest {
  const path = relative(root, resolve(root, pattern));
  const matchesGlob = picomatch(path ? [path, `${path}/**`] : "**", { dot: true });
  // The name of a file may have characters that mean something in a glob, as `[id].ts` has.
  return (other) => other === path || other.startsWith(`${path}/`) || matchesGlob(other);
}

const compiled = new WeakMap<IncludeEntry, IncludePattern[]>();

function patternsOf(entry: IncludeEntry, root: string): IncludePattern[] {
  return compiled.getOrInsertComputed(entry, ({ files }) => {
    const exceptions = files.filter((each) => each.startsWith("!")).map((each) =>
      testOf(each.slice(1), root)
    );
    return files.filter((each) => !each.startsWith("!")).map((written) => {
      const test = testOf(written, root);
      const isLiteral = statOf(resolve(root, written)) !== undefined;
      return {
        written,
        start: resolve(root, isLiteral ? written : picomatch.scan(written, { unescape: true }).base),
        matches: (file) => {
          const path = relative(root, file);
          return test(path) && !exceptions.some((isExcepted) => isExcepted(path));
        },
      };
    });
  });
}

export const includePatternsOf = ({ include, root }: Project): IncludePattern[] =>
  include?.entries.flatMap((entry) => patternsOf(entry, root)) ?? [];

/** Returns the default parameters for the blocks of a file. A symbolic link gets those of its target too. */
export function defaultsOf(file: string, { defaults, include, root }: Project): Params {
  const paths = [file, resolve(root, relative(realPath(root), realPath(file)))];
  const matching = include?.entries.filter((entry) =>
    patternsOf(entry, root).some(({ matches }) => paths.some(matches))
  );
  if (!matching?.length) return defaults;
  return [...matching.map(({ params }) => params), include!.overrides].reduce(overlay, defaults);
}
