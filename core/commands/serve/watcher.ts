import { dirname } from "../../base/files/posix_path.ts";
import { isInside, statOf } from "../../base/files/fs.ts";
import { Notifier } from "../../base/notifier.ts";
import type { WatchList } from "./ledger.ts";

/** An editor's save is several events. They are taken together once none has come for this long. */
const SETTLE = 8;

interface Watch {
  folder: string;
  recursive: boolean;
}

function nearestFolder(path: string): string {
  return statOf(path)?.isDirectory ? path : nearestFolder(dirname(path));
}

/** The watches that cover a list, each by a key. */
function watchesFor({ trees, files }: WatchList): Map<string, Watch> {
  const deep = [...new Set(trees)].filter((tree) => statOf(tree)?.isDirectory);
  const uncovered = [...trees, ...files].filter((path) => !deep.some((tree) => isInside(tree, path)));
  const watches = [
    ...deep.map((folder) => ({ folder, recursive: true })),
    ...Array.from(new Set(uncovered.map(nearestFolder)), (folder) => ({ folder, recursive: false })),
  ];
  // With its inode, so that a folder that was removed and made again is watched anew.
  const keyOf = ({ folder, recursive }: Watch): string => `${recursive} ${statOf(folder)?.ino} ${folder}`;
  return new Map(watches.map((watch) => [keyOf(watch), watch]));
}

/** Tells when files change. It watches folders, since a file that an editor saves by renaming is a new file. */
export class Watcher implements Disposable {
  readonly #watchers = new Map<string, Deno.FsWatcher>();
  readonly #changes = new Notifier();
  #paths = new Set<string>();
  #events = 0;
  /** Whether a watch has begun since the last changes were taken. What came before it sent no event. */
  #mayHaveMissed = false;
  #closed = false;

  /** Watches these from now on, and nothing else. */
  watch(list: WatchList): void {
    const wanted = watchesFor(list);
    for (const [key, watcher] of this.#watchers) {
      if (wanted.has(key)) continue;
      watcher.close();
      this.#watchers.delete(key);
    }
    for (const [key, { folder, recursive }] of wanted) {
      if (this.#watchers.has(key) || this.#closed) continue;
      const watcher = Deno.watchFs(folder, { recursive });
      this.#watchers.set(key, watcher);
      this.#mayHaveMissed = true;
      // A watcher fails when its folder goes. The next call to this method replaces it.
      this.#listen(watcher).catch(() => {});
    }
  }

  async #listen(watcher: Deno.FsWatcher): Promise<void> {
    for await (const { kind, paths } of watcher) {
      if (kind === "access") continue;
      for (const path of paths) this.#paths.add(path);
      this.#events++;
      this.#changes.notify();
    }
  }

  /** The paths that have changed since the last call, once there may be any. Undefined after disposal. */
  async next(): Promise<Set<string> | undefined> {
    await this.#changes.until(() => this.#paths.size > 0 || this.#mayHaveMissed || this.#closed);
    // A log file that never rests must not hold everything else back.
    for (const end = performance.now() + 20 * SETTLE; !this.#closed && performance.now() < end;) {
      const events = this.#events;
      if (!await this.#changes.until(() => this.#events > events, SETTLE)) break;
    }
    const paths = this.#paths;
    this.#paths = new Set();
    this.#mayHaveMissed = false;
    return this.#closed ? undefined : paths;
  }

  [Symbol.dispose](): void {
    this.#closed = true;
    this.watch({ trees: [], files: [] });
    this.#changes.notify();
  }
}
