import { join } from "./posix_path.ts";

export interface WalkEntry extends Deno.DirEntry {
  path: string;
  /** The path of the folder that holds the entry. */
  parent: string;
  /**
   * Whether the walk goes into this entry next. It starts as `isDirectory`. The caller sets it to false to skip a
   * folder, or to true to follow a link.
   */
  enter: boolean;
}

export interface WalkOptions {
  /** Whether a folder that is gone or cannot be read counts as empty. Default: false, which throws. */
  ignoreErrors?: boolean;
}

function sortedEntries(folder: string, { ignoreErrors }: WalkOptions): Deno.DirEntry[] {
  try {
    return [...Deno.readDirSync(folder)].sort((a, b) => a.name < b.name ? -1 : 1);
  } catch (error) {
    if (ignoreErrors) return [];
    throw error;
  }
}

/**
 * Yields everything below a folder, sorted by name, with each folder before its content. A folder is read only after
 * the caller has handled its entry. Links are not followed, unless the caller sets `enter`.
 */
export function* walkFolder(folder: string, options: WalkOptions = {}): Generator<WalkEntry> {
  const parent = folder;
  for (const { name, isFile, isDirectory, isSymlink } of sortedEntries(folder, options)) {
    const entry = {
      name,
      isFile,
      isDirectory,
      isSymlink,
      path: join(folder, name),
      parent,
      enter: isDirectory,
    };
    yield entry;
    if (entry.enter) yield* walkFolder(entry.path, options);
  }
}

export const isHiddenOrInstalled = (name: string): boolean => name.startsWith(".") || name === "node_modules";

/** Yields the path of every file and link below a folder, except those that are hidden or in `node_modules`. */
export function* visibleFilesBelow(folder: string): Generator<string> {
  for (const entry of walkFolder(folder)) {
    if (isHiddenOrInstalled(entry.name)) entry.enter = false;
    else if (!entry.isDirectory) yield entry.path;
  }
}
