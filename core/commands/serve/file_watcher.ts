import { dirname } from "../../base/files/posix_path.ts";
import { isInside, realPath, statOf } from "../../base/files/fs.ts";
import { Notifier } from "../../base/wait_for_condition.ts";
import type { WatchList } from "./page_store.ts";

/** An editor's save causes several events. They are reported together after this many milliseconds without one. */
const SETTLE = 8;

interface Watch {
  folder: string;
  recursive: boolean;
  /** Whether it is only there to notice that a watched folder below it is removed, moved or replaced. */
  isAncestor?: boolean;
}

function nearestFolder(path: string): string {
  return statOf(path)?.isDirectory ? path : nearestFolder(dirname(path));
}

const ancestorsOf = (path: string): string[] =>
  path === "/" ? [] : [dirname(path), ...ancestorsOf(dirname(path))];

/** Returns the watches that cover a list, by a key that changes when a path comes to name another folder. */
function watchesFor({ trees, files }: WatchList): Map<string, Watch> {
  const deep = [...new Set(trees)].filter((tree) => statOf(tree)?.isDirectory);
  const isUncovered = (path: string): boolean => !deep.some((tree) => isInside(tree, path));
  const shallow = [...new Set([...trees, ...files].filter(isUncovered).map(nearestFolder))];
  const watched = new Set([...deep, ...shallow].map(realPath));
  const ancestors = [...new Set([...deep, ...shallow].flatMap(ancestorsOf))]
    .filter((folder) => isUncovered(folder) && !watched.has(realPath(folder)));
  const watches: Watch[] = [
    ...ancestors.map((folder) => ({ folder, recursive: false, isAncestor: true })),
    ...shallow.map((folder) => ({ folder, recursive: false })),
    ...deep.map((folder) => ({ folder, recursive: true })),
  ];
  const keyOf = (watch: Watch): string => JSON.stringify([watch, statOf(watch.folder)?.ino]);
  return new Map(watches.map((watch) => [keyOf(watch), watch]));
}

/**
 * Reports changes to files. It watches folders, because an editor that saves by renaming creates a new file.
 *
 * The system ties a watch to a folder, not to its path, and a folder that is made again often gets its old inode
 * number. So when a watched folder is created, removed or moved, all watches are started again.
 */
export class FileWatcher implements Disposable {
  readonly #watchers = new Map<string, { watcher: Deno.FsWatcher; ended: Promise<void> }>();
  readonly #changes = new Notifier();
  #list: WatchList = { trees: [], files: [] };
  /** The folders that have a watch, ancestors included. */
  #folders = new Set<string>();
  #paths = new Set<string>();
  #events = 0;
  /** Whether a watch has started since the last call of `next`. An earlier change has sent no event. */
  #mayHaveMissed = false;
  /** Whether a watch may be tied to a folder that is no longer at its path. */
  #isStale = false;
  #closed = false;

  /** Watches the paths of this list from now on, and no others. */
  async watch(list: WatchList): Promise<void> {
    this.#list = list;
    // A folder can appear between the look at the file system and the start of its parent's watch, so look again.
    while (await this.#applyList());
  }

  /** Starts and stops watches to match the list. Returns whether it has started one. */
  async #applyList(): Promise<boolean> {
    const wanted = watchesFor(this.#list);
    const isStale = this.#isStale;
    this.#isStale = false;
    this.#folders = new Set(wanted.values().map(({ folder }) => folder));
    await this.#stop([...this.#watchers.keys()].filter((key) => isStale || !wanted.has(key)));
    if (this.#closed) return false;
    // Changes may have been missed while a watch was stale. Reporting each tree as changed makes the caller check all
    // of it.
    if (isStale) { for (const tree of this.#list.trees) this.#paths.add(tree); }
    const missing = [...wanted].filter(([key]) => !this.#watchers.has(key));
    return missing.filter(([key, watch]) => this.#start(key, watch)).length > 0;
  }

  /** Until a watcher's loop has ended, Deno gives a new watcher of that path the same system watch, even a dead one. */
  async #stop(keys: string[]): Promise<void> {
    await Promise.all(keys.map((key) => {
      const { watcher, ended } = this.#watchers.get(key)!;
      this.#watchers.delete(key);
      watcher.close();
      return ended;
    }));
  }

  /** Returns whether the watch has started. */
  #start(key: string, watch: Watch): boolean {
    try {
      const watcher = Deno.watchFs(watch.folder, { recursive: watch.recursive });
      this.#watchers.set(key, {
        watcher,
        ended: this.#listen(watcher, watch).catch(() => this.#markStale()),
      });
      return this.#mayHaveMissed = true;
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) this.#markStale();
      // The user may have no right to read an ancestor.
      else if (!watch.isAncestor) throw error;
      return false;
    }
  }

  #markStale(): void {
    this.#isStale = true;
    this.#changes.notify();
  }

  async #listen(watcher: Deno.FsWatcher, { isAncestor }: Watch): Promise<void> {
    for await (const { kind, paths } of watcher) {
      if (kind === "access") continue;
      if (kind !== "modify" && paths.some((path) => this.#folders.has(path))) this.#markStale();
      if (isAncestor) continue;
      for (const path of paths) this.#paths.add(path);
      this.#events++;
      this.#changes.notify();
    }
  }

  /**
   * Waits until a file may have changed, and returns the paths that changed since the last call. Returns undefined
   * after disposal.
   */
  async next(): Promise<Set<string> | undefined> {
    await this.#changes.until(() =>
      this.#paths.size > 0 || this.#mayHaveMissed || this.#isStale || this.#closed
    );
    // The wait is limited, so that a log file that is written constantly cannot delay all other changes.
    for (const end = performance.now() + 20 * SETTLE; !this.#closed && performance.now() < end;) {
      const events = this.#events;
      if (!await this.#changes.until(() => this.#events > events, SETTLE)) break;
    }
    await this.watch(this.#list);
    const paths = this.#paths;
    this.#paths = new Set();
    this.#mayHaveMissed = false;
    return this.#closed ? undefined : paths;
  }

  [Symbol.dispose](): void {
    this.#closed = true;
    this.#stop([...this.#watchers.keys()]);
    this.#changes.notify();
  }
}
