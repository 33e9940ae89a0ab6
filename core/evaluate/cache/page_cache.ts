import { removeFile, writeFile } from "../../base/files/safe_write.ts";
import { dirname } from "../../base/files/posix_path.ts";
import { readIfExists } from "../../base/files/fs.ts";
import { reasonOf } from "../../base/files/error_reason.ts";
import { InputError } from "../../base/problem.ts";
import { textOf } from "../../base/text/decode.ts";
import { equalsPieces } from "../../base/text/chunks.ts";
import { after } from "../../base/timers.ts";
import { CACHE_SUFFIX, DOCUTOOLS_SUFFIX } from "../../model/file_names.ts";
import type { Page } from "../../model/page.ts";
import { type Baseline, type CacheContent, type CacheEntry, parse, serialize } from "./file_format.ts";

/** Milliseconds until a new result is saved, so that even SIGKILL loses almost nothing. */
const SAVE_DELAY = 100;
/**
 * The delay is at least this many times as long as the last save took. Otherwise a long page would spend most of its
 * time saving.
 */
const SAVE_SPACING = 20;

/**
 * Runs `action` under a lock on the folder, which other lp processes respect. Where locks are not supported, it runs
 * without one.
 */
function withFolderLock(folder: string, action: () => void): void {
  let lock: Deno.FsFile | undefined;
  try {
    lock = Deno.openSync(folder);
    lock.lockSync(true);
  } catch { /* Some network file systems have no locks. */ }
  try {
    action();
  } finally {
    lock?.close();
  }
}

/** The cached results of one page. */
export class PageCache {
  #content: CacheContent = { entries: new Map() };
  /** The entries that this run has made. On saving, they replace those of the same keys in the file. */
  readonly #fresh = new Map<string, CacheEntry>();
  #baseline?: Baseline;
  #hasChanged = false;
  #prune = false;
  #dirty = false;
  #durable = false;
  #delay = SAVE_DELAY;
  /** Cancels the scheduled save. */
  #cancelSave?: () => void;

  /**
   * @param keys The keys of the page's blocks, in order.
   * @param isReadOnly Whether new results are kept for this run only.
   */
  constructor(readonly page: Page, readonly keys: string[], readonly isReadOnly: boolean) {}

  get #file(): string {
    return this.page.file + CACHE_SUFFIX;
  }

  /**
   * Reads the page's cache file, else the one that docutools left.
   *
   * @throws {InputError} When the file cannot be used. It is left as it is.
   */
  async load(): Promise<void> {
    if (this.#read() !== undefined) return;
    const bytes = this.#withFileName(DOCUTOOLS_SUFFIX, () => readIfExists(this.page.file + DOCUTOOLS_SUFFIX));
    if (!bytes) return;
    const { inheritedEntries } = await import("./read_docutools_cache.ts");
    const entries = await inheritedEntries(textOf(bytes), this.page.blocks).catch((error) =>
      this.#withFileName(DOCUTOOLS_SUFFIX, () => {
        throw error;
      })
    );
    entries.forEach((entry, i) => entry && this.#fresh.set(this.keys[i], entry));
  }

  #withFileName<T>(suffix: string, action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw error;
      const name = JSON.stringify(this.page.path + suffix);
      const why = error instanceof InputError ? error.message : `cannot be used: ${reasonOf(error)}`;
      throw Object.assign(new InputError(`The cache file ${name} ${why}`), { cause: error });
    }
  }

  #read(): string | undefined {
    return this.#withFileName(CACHE_SUFFIX, () => {
      const bytes = readIfExists(this.#file);
      const text = bytes && textOf(bytes);
      if (text !== undefined) this.#content = parse(text);
      return text;
    });
  }

  /** The state of the page when it last passed, as the cache file records it. */
  get baseline(): Baseline {
    const { layout, behind } = this.#content;
    return { layout, behind };
  }

  get(key: string): CacheEntry | undefined {
    return this.#fresh.get(key) ?? this.#content.entries.get(key);
  }

  /**
   * Stores a new result. If `soon` is set, a save is scheduled. `ms` is how long the block took; a slow block's
   * result is written durably.
   */
  store(key: string, entry: CacheEntry, ms: number, soon: boolean): void {
    this.#fresh.set(key, entry);
    this.#dirty = true;
    this.#durable ||= ms > 1000;
    if (!soon) return;
    this.#cancelSave ??= after(this.#delay, () => {
      try {
        const started = performance.now();
        this.save();
        this.#delay = Math.max(SAVE_DELAY, SAVE_SPACING * (performance.now() - started));
      } catch {
        // The save at the end of the page tries again, and reports the error.
        this.#dirty = true;
      }
    });
  }

  /** Records that the page has changed. Its old and new results do not belong together until it has passed. */
  changed(): void {
    this.#hasChanged = true;
    this.#baseline = { layout: [] };
  }

  /**
   * Records that no block of the page has failed.
   *
   * @param notRun The keys of the blocks that were skipped or came from the cache.
   * @param whole Whether every block has a result. Only then are the entries of removed blocks deleted.
   */
  passed(notRun: string[], whole: boolean): void {
    const behind = this.#hasChanged ? notRun : this.baseline.behind;
    this.#baseline = { layout: this.keys, behind: behind?.length ? behind : undefined };
    this.#prune = whole;
    const keys = new Set(this.keys);
    const hasGone = whole && this.#content.entries.keys().some((key) => !keys.has(key));
    this.#dirty ||= hasGone || this.#fresh.size > 0 || this.#hasChanged;
  }

  /** @throws {InputError} When the file cannot be written. */
  save(): void {
    this.#cancelSave?.();
    this.#cancelSave = undefined;
    if (!this.#dirty || this.isReadOnly) return;
    this.#dirty = false;
    withFolderLock(dirname(this.#file), () => {
      // Another run may have saved results since this one started.
      const before = this.#read();
      const all = new Map([...this.#content.entries, ...this.#fresh]);
      const keys = new Set([...this.keys, ...this.#prune ? [] : all.keys()].filter((key) => all.has(key)));
      const entries = new Map(keys.values().map((key) => [key, all.get(key)!]));
      const text = serialize(this.#content = { ...this.#baseline ?? this.baseline, entries });
      this.#withFileName(CACHE_SUFFIX, () => {
        // The file may be replaced, because it has just been read and found to be a cache.
        const policy = { replaces: () => before !== undefined };
        if (!entries.size && before !== undefined) removeFile(this.#file, policy);
        else if (entries.size && !(before && equalsPieces(before, text))) {
          writeFile(this.#file, text, { ...policy, durable: this.#durable });
        }
      });
    });
  }
}
