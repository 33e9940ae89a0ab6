/**
 * All of lp's code writes and removes files through this module. Each caller states what it may replace, and whether an
 * untrusted project chose the path. A test checks that no other code changes files, except `scratch_folder.ts`, which
 * works only in folders that lp created.
 */
import { encodeInChunks } from "../text/chunks.ts";
import type { WriteBoundary } from "./write_boundary.ts";
import { isAbandoned, lockTempFile } from "./detect_abandoned_temp_files.ts";
import { basename, dirname, join } from "./posix_path.ts";
import { isInside, linkStatOf, realPath, statOf } from "./fs.ts";

export type FileContent = string | Uint8Array;
/** A long text that is generated piece by piece while it is written. */
export type TextPieces = Iterable<string>;

/** Thrown when lp refuses to change a file. The message gives the reason, but not the file's name. */
export class Refusal extends Error {
  override name = "Refusal";
}

/** The conditions under which lp may change a path. */
export interface OverwritePolicy {
  /**
   * Which existing file may be replaced: `nothing`; any file, because a page or a flag has `named` it for this purpose;
   * or a file for which the function confirms that lp wrote it.
   */
  replaces: "nothing" | "named" | (() => boolean);
  /** This is set if an untrusted project may have chosen the path, or a link in it. */
  within?: WriteBoundary;
}

export interface AtomicOptions {
  /** The file's permissions. Default: those that it has, else the usual ones. */
  mode?: number;
  /** The file's owner and group. Default: those of any new file. */
  owner?: Pick<Deno.FileInfo, "uid" | "gid">;
  /** Wait until the disk has the content. Default: false. */
  durable?: boolean;
  /** Makes the name of the temporary file unique in its folder. Default: random. */
  suffix?: string;
}

const TEMPORARY =
  /^\..+\.(lp-[\da-f]{8}|(md|markdown|json)\.([\da-f]{8}|new))\.tmp$|^\.lp-staging-[\da-f-]+$/;

function writeInto(file: Deno.FsFile, content: FileContent | TextPieces): void {
  const parts = content instanceof Uint8Array
    ? [content]
    : encodeInChunks(typeof content === "string" ? [content] : content);
  for (const bytes of parts) {
    for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
  }
}

/** @throws {Refusal} When lp may not put a file at this path, or take one from it. */
export function assertWritable(path: string, { replaces, within }: OverwritePolicy): void {
  const exists = linkStatOf(path) !== undefined;
  const reason = within?.whyForbidden(path, exists);
  if (reason) throw new Refusal(reason);
  if (!exists) return;
  const present = statOf(path);
  if (present?.isDirectory) throw new Refusal("it is a directory");
  // The rename would put a plain file in the place of a device or a pipe.
  if (present && !present.isFile) throw new Refusal("it is not a regular file");
  if (replaces === "nothing" || (replaces !== "named" && !replaces())) {
    throw new Refusal("a file that lp did not write is in the way");
  }
}

/** Replaces a file in one step, so that a kill or a full disk leaves the old one. A link to it stays a link. */
export function writeAtomically(
  path: string,
  content: FileContent | TextPieces,
  options: AtomicOptions = {},
): void {
  const target = realPath(path);
  const { mode = statOf(target)?.mode, owner, durable, suffix = `lp-${crypto.randomUUID().slice(0, 8)}` } =
    options;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 60)}.${suffix}.tmp`);
  try {
    using file = Deno.openSync(temporary, { write: true, create: true, truncate: true });
    lockTempFile(file);
    const made = owner && file.statSync();
    if (made && (made.uid !== owner.uid || made.gid !== owner.gid)) {
      Deno.chownSync(temporary, owner.uid, owner.gid);
    }
    if (typeof mode === "number") Deno.chmodSync(temporary, mode & 0o7777);
    writeInto(file, content);
    if (durable) file.syncDataSync();
    Deno.renameSync(temporary, target);
  } catch (error) {
    if (statOf(temporary)) Deno.removeSync(temporary);
    throw error;
  }
}

/**
 * Writes a file in one step, and makes the folders above it.
 *
 * @throws {Refusal} See {@link assertWritable}.
 */
export function writeFile(
  path: string,
  content: FileContent | TextPieces,
  options: OverwritePolicy & AtomicOptions,
): void {
  assertWritable(path, options);
  Deno.mkdirSync(dirname(path), { recursive: true });
  writeAtomically(path, content, options);
}

/** Changes the content of an open file. If a write fails, the old content is put back. */
function overwrite(file: Deno.FsFile, old: Uint8Array, content: Uint8Array): void {
  const writeAt = (offset: number, bytes: Uint8Array): void => {
    file.seekSync(offset, Deno.SeekMode.Start);
    writeInto(file, bytes);
  };
  let isOldIntact = true;
  try {
    // The part that needs more space goes first, so a full disk shows before any old byte has changed.
    writeAt(old.length, content.subarray(old.length));
    file.syncDataSync();
    isOldIntact = false;
    writeAt(0, content.subarray(0, old.length));
    file.truncateSync(content.length);
  } catch (error) {
    file.truncateSync(old.length);
    if (!isOldIntact) writeAt(0, old);
    throw error;
  }
}

/**
 * Gives one of the user's own files new content, and keeps its owner, its permissions and its links. The file is
 * replaced in one step where a new file can have all of those, and is overwritten in place otherwise.
 *
 * @throws {Refusal} When the file is read-only. That holds for root too.
 */
export function rewriteFile(path: string, content: Uint8Array): void {
  assertWritable(path, { replaces: "named" });
  const present = Deno.statSync(path);
  if (!(present.mode! & 0o222)) throw new Refusal("the file is read-only");
  let opened: Deno.FsFile;
  try {
    opened = Deno.openSync(path, { write: true });
  } catch (error) {
    throw error instanceof Deno.errors.PermissionDenied ? new Refusal("the file is read-only") : error;
  }
  using file = opened;
  try {
    if (present.nlink === 1) return writeAtomically(path, content, { owner: present });
  } catch (error) {
    // The folder is read-only, lp may not give a file to that owner, or the file is a mount point.
    if (!(error instanceof Deno.errors.PermissionDenied || error instanceof Deno.errors.Busy)) throw error;
  }
  overwrite(file, Deno.readFileSync(path), content);
}

/** Like {@link writeFile}, but the user chose the path, so it may also be a pipe or a device. */
export function writeReport(path: string, content: string, policy: OverwritePolicy): void {
  const present = statOf(path);
  const isStream = path.startsWith("/dev/") ||
    (present && !present.isFile && !present.isDirectory && !policy.within);
  if (isStream) Deno.writeTextFileSync(path, content, { append: true });
  else writeFile(path, content, policy);
}

/** Adds text to a file that the user's environment has named for it, such as GitHub's step summary. */
export function appendReport(path: string, content: string): void {
  Deno.writeTextFileSync(path, content, { append: true });
}

/**
 * Removes a file, and the folders below `top` that this leaves empty.
 *
 * @throws {Refusal} See {@link assertWritable}.
 */
export function removeFile(path: string, policy: OverwritePolicy, top: string = dirname(path)): void {
  assertWritable(path, policy);
  if (linkStatOf(path)) Deno.removeSync(path);
  try {
    for (let folder = dirname(path); folder !== top && isInside(top, folder); folder = dirname(folder)) {
      if (linkStatOf(folder)?.isSymlink) break;
      Deno.removeSync(folder);
    }
  } catch { /* The folder holds other files. */ }
}

/** Removes the half-written temporary files that killed runs have left in a folder. */
export function removeAbandonedFiles(folder: string, within?: WriteBoundary): void {
  try {
    for (const { name, isSymlink } of Deno.readDirSync(folder)) {
      const path = join(folder, name);
      if (!TEMPORARY.test(name) || isSymlink || within?.isTracked(path) || !isAbandoned(path)) continue;
      Deno.removeSync(path, { recursive: true });
    }
  } catch { /* The folder is missing, or lp may not change it. */ }
}

/**
 * Collects files in a temporary folder, and then moves them all to their targets. The caller must first check that lp
 * may overwrite each target.
 */
export class StagedFiles implements Disposable {
  readonly #folder: string;
  readonly #lock: Deno.FsFile;
  readonly #targets: string[] = [];

  /** @param parent A folder on the same file system as the targets. */
  constructor(parent: string) {
    this.#folder = join(parent, `.lp-staging-${crypto.randomUUID().slice(0, 8)}`);
    Deno.mkdirSync(this.#folder, { recursive: true });
    lockTempFile(this.#lock = Deno.openSync(this.#folder));
  }

  #next(target: string): string {
    return join(this.#folder, String(this.#targets.push(target) - 1));
  }

  write(target: string, content: FileContent | TextPieces): void {
    using file = Deno.createSync(this.#next(target));
    writeInto(file, content);
  }

  copy(target: string, source: string, mtime: Date | null): void {
    const temporary = this.#next(target);
    Deno.copyFileSync(source, temporary);
    if (mtime) Deno.utimeSync(temporary, mtime, mtime);
  }

  /** Moves the files to their targets, in the order in which they were added. */
  commit(): void {
    for (const parent of new Set(this.#targets.map(dirname))) Deno.mkdirSync(parent, { recursive: true });
    this.#targets.forEach((target, i) => Deno.renameSync(join(this.#folder, String(i)), target));
  }

  [Symbol.dispose](): void {
    if (statOf(this.#folder)) Deno.removeSync(this.#folder, { recursive: true });
    this.#lock.close();
  }
}
