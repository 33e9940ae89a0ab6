import { isHiddenOrInstalled, walkFolder } from "../../base/files/walk.ts";
import { dirname, join, relative } from "../../base/files/posix_path.ts";
import { isInside, readIfExists } from "../../base/files/fs.ts";
import { textOf } from "../../base/text/decode.ts";

export type IsIgnored = (path: string, isFolder: boolean) => boolean;

/** Adds the rules of a folder's `.gitignore` to those from above it. */
export async function withRulesOf(folder: string, above: IsIgnored): Promise<IsIgnored> {
  const bytes = readIfExists(join(folder, ".gitignore"));
  if (!bytes) return above;
  const rules = (await import("./gitignore.ts")).rulesOf(textOf(bytes));
  return (path, isFolder) => {
    const { ignored, unignored } = rules.test(relative(folder, path) + (isFolder ? "/" : ""));
    return ignored || (!unignored && above(path, isFolder));
  };
}

/** The rules of the `.gitignore` files from the repository's root down to a folder's parent. */
export async function rulesAbove(folder: string, repo: string): Promise<IsIgnored> {
  const parents: string[] = [];
  for (let at = folder; at !== repo && isInside(repo, at);) parents.unshift(at = dirname(at));
  let isIgnored: IsIgnored = () => false;
  for (const parent of parents) isIgnored = await withRulesOf(parent, isIgnored);
  // A folder that the user has named is searched even if git ignores it.
  return isIgnored(folder, true) ? () => false : isIgnored;
}

/**
 * The files below a folder that are neither hidden, git-ignored nor in `node_modules`, in path order.
 *
 * @param skips Leaves out more files, and folders with all in them.
 */
export async function walkFiles(folder: string, repo: string, skips?: IsIgnored): Promise<string[]> {
  const files: string[] = [];
  const rulesIn = new Map([[folder, await withRulesOf(folder, await rulesAbove(folder, repo))]]);
  for (const entry of walkFolder(folder)) {
    const { name, path, isDirectory, isFile } = entry;
    const isIgnored = rulesIn.get(entry.parent)!;
    if (isHiddenOrInstalled(name) || skips?.(path, isDirectory) || isIgnored(path, isDirectory)) {
      entry.enter = false;
    } else if (isDirectory) rulesIn.set(path, await withRulesOf(path, isIgnored));
    else if (isFile) files.push(path);
  }
  return files.sort();
}
