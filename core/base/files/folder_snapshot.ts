import { walkFolder } from "./walk.ts";
import { relative } from "./posix_path.ts";
import { linkStatOf } from "./fs.ts";

/**
 * Maps the relative path of everything below a folder to a text that changes when a file does. The path of a folder
 * ends in a slash. Links are not followed, and what cannot be read is left out.
 */
export function snapshotFolder(folder: string): Record<string, string> {
  const found: Record<string, string> = Object.create(null);
  for (const { path } of walkFolder(folder, { ignoreErrors: true })) {
    const { isDirectory, isFile, size, mtime, mode } = linkStatOf(path) ?? {};
    found[relative(folder, path) + (isDirectory ? "/" : "")] = isFile
      ? `${size} ${mtime?.getTime()} ${mode}`
      : "";
  }
  return found;
}

/**
 * Lists the differences of two snapshots, in lines such as `made a.txt`. The content of a folder that was made or
 * removed is not listed.
 */
export function changesBetween(before: Record<string, string>, after: Record<string, string>): string[] {
  const only = (one: Record<string, string>, other: Record<string, string>): string[] =>
    Object.keys(one).filter((path) => !Object.hasOwn(other, path)).filter((path) => {
      const folder = path.replace(/[^/]+\/?$/, "");
      return !folder || Object.hasOwn(other, folder);
    });
  const changed = Object.keys(before).filter((path) =>
    Object.hasOwn(after, path) && after[path] !== before[path]
  );
  return Object.entries({ made: only(after, before), changed, removed: only(before, after) })
    .flatMap(([verb, paths]) => paths.sort().map((path) => `${verb} ${path}`));
}
