import { type WalkEntry, walkFolder } from "./walk.ts";
import { isAbandoned, lockTempFile } from "./detect_abandoned_temp_files.ts";
import { dirname, join, relative } from "./posix_path.ts";
import { readIfExists } from "./fs.ts";

/** Makes a folder and those below it writable. A block may have left read-only folders, as Go's module cache does. */
function makeWritable(folder: string): void {
  Deno.chmodSync(folder, 0o700);
  for (const { path, isDirectory } of walkFolder(folder)) if (isDirectory) Deno.chmodSync(path, 0o700);
}

function remove(folder: string): void {
  try {
    Deno.removeSync(folder, { recursive: true });
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return;
    makeWritable(folder);
    Deno.removeSync(folder, { recursive: true });
  }
}

const PREFIX = "lp-tmp-";
/** The folders that this process has already searched for scratch folders of killed runs. */
const cleanedFolders = new Set<string>();

function removeAbandoned(parent: string): void {
  if (cleanedFolders.has(parent)) return;
  cleanedFolders.add(parent);
  try {
    for (const { name, isDirectory } of Deno.readDirSync(parent)) {
      const path = join(parent, name);
      if (isDirectory && /^lp-tmp-[\da-f]{8,}$/.test(name) && isAbandoned(path)) remove(path);
    }
  } catch { /* The folder belongs to another user. */ }
}

/** A new folder in the system's temporary folder. Disposing of it removes it with all its content. */
export class ScratchFolder implements Disposable {
  /** The absolute path, with links resolved. */
  readonly path: string;
  #lock?: Deno.FsFile;

  /** @param isKept Whether later runs must leave the folder alone if this run does not remove it. */
  constructor(isKept = false) {
    this.path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: isKept ? "lp-kept-" : PREFIX }));
    if (!isKept) lockTempFile(this.#lock = Deno.openSync(this.path));
    removeAbandoned(dirname(this.path));
  }

  /**
   * Copies the content of `source` into the subfolder `name`, with permissions and dates. `relink` maps the target of
   * each link. A folder for which `staysEmpty` is true is copied without its content.
   */
  copy(
    source: string,
    name: string,
    relink = (target: string): string => target,
    staysEmpty = (_folder: string): boolean => false,
  ): void {
    const folder = this.folder(name);
    const copied: [entry: WalkEntry, copy: string][] = [];
    for (const entry of walkFolder(source)) {
      const copy = join(folder, relative(source, entry.path));
      if (entry.path === this.path) entry.enter = false;
      else if (entry.isSymlink) Deno.symlinkSync(relink(Deno.readLinkSync(entry.path)), copy);
      else if (entry.isDirectory) Deno.mkdirSync(copy, { recursive: true });
      else if (entry.isFile) Deno.copyFileSync(entry.path, copy);
      if (entry.enter || entry.isFile) copied.push([entry, copy]);
      if (entry.enter && staysEmpty(entry.path)) entry.enter = false;
    }
    // A folder gets its permissions and dates last. It may be read-only, and a write into it would change its dates.
    for (const [{ path, isDirectory }, copy] of copied.reverse()) {
      const { mode, atime, mtime } = Deno.statSync(path);
      if (isDirectory) Deno.chmodSync(copy, mode! & 0o7777);
      Deno.utimeSync(copy, atime!, mtime!);
    }
  }

  /** Writes a file in the scratch folder, and returns its path. */
  write(name: string, content: string, mode?: number): string {
    this.folder(dirname(name));
    Deno.writeTextFileSync(join(this.path, name), content, { mode });
    return join(this.path, name);
  }

  /** Empties a file in the scratch folder, and returns the text that it held. */
  take(name: string): string {
    const bytes = readIfExists(join(this.path, name));
    if (bytes?.length) Deno.truncateSync(join(this.path, name));
    return new TextDecoder().decode(bytes);
  }

  /** Creates a subfolder, and returns its path. */
  folder(name: string): string {
    Deno.mkdirSync(join(this.path, name), { recursive: true });
    return join(this.path, name);
  }

  [Symbol.dispose](): void {
    remove(this.path);
    this.#lock?.close();
    this.#lock = undefined;
  }
}
