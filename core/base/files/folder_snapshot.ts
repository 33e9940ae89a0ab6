import { join, relative } from "./posix_path.ts";
import { linkStatOf } from "./fs.ts";

/** Everything below a folder by its path from there, with what shows that it has changed. Links are not followed. */
export function inventoryOf(
  top: string,
  folder = top,
  found: Record<string, string> = Object.create(null),
): Record<string, string> {
  try {
    for (const { name } of Deno.readDirSync(folder)) {
      const path = join(folder, name);
      const { isDirectory, isFile, size, mtime, mode } = linkStatOf(path) ?? {};
      found[relative(top, path) + (isDirectory ? "/" : "")] = isFile
        ? `${size} ${mtime?.getTime()} ${mode}`
        : "";
      if (isDirectory) inventoryOf(top, path, found);
    }
  } catch { /* It cannot be read, or is gone. */ }
  return found;
}

/** Lines such as `made: a.txt`. A folder stands for what is in it. */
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
