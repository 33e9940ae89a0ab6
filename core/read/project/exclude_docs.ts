/** MkDocs' `exclude_docs` and `draft_docs`. */
import { relative } from "../../base/files/posix_path.ts";
import { isInside } from "../../base/files/fs.ts";
import { rulesOf } from "./gitignore.ts";
import type { IsIgnored } from "./walk_with_gitignore.ts";

/**
 * Compiles patterns as MkDocs does. Unlike in git, a later `!` can bring back a file from an excluded folder. So a
 * folder matches only if everything in it does.
 */
export function matcherOf(patterns: string): (path: string, isFolder: boolean) => boolean {
  const rules = patterns.split("\n").filter((line) => line.trim() && !line.startsWith("#")).map((line) => ({
    keeps: line.startsWith("!"),
    pattern: rulesOf(line.replace(/^!/, ""), { ignorecase: false }),
  }));
  return (path, isFolder) => {
    const last = rules.findLast(({ keeps, pattern }) =>
      isFolder ? keeps || pattern.ignores(`${path}/`) : pattern.ignores(path)
    );
    return last?.keeps === false;
  };
}

/** Returns a test for the paths in the docs folder that any of these lists of patterns matches. */
export function exclusionOf(docs: string, lists: readonly string[]): IsIgnored {
  const matchers = lists.map(matcherOf);
  return (path, isFolder) =>
    path !== docs && isInside(docs, path) &&
    matchers.some((matches) => matches(relative(docs, path), isFolder));
}
