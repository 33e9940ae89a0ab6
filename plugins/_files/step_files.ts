/** Writes the files that the steps of a tutorial show, and decides where such files may be written. */
import { dirname, resolve } from "node:path";
import {
  BlockFailure,
  type Context,
  isInside,
  realPath,
  removeFile,
  statOf,
  writeFile,
} from "../../core/contract/mod.ts";
import { type NamedFile, writeNamed } from "./write.ts";

type Lp = Context["lp"];

/** A file that lp has made in the project. */
interface MadeFile {
  /** The nearest folder above the file that already existed. */
  top: string;
  /** When it was first made, by the file system's clock. */
  born?: Date | null;
}

/** The files that a page has written into the project itself. They are removed when the page ends. */
class MadeFiles implements AsyncDisposable {
  readonly files = new Map<string, MadeFile>();

  /**
   * Whether lp created the file that is now at this path. A command may have moved an older file there, or put a link
   * in its path.
   */
  has(path: string): boolean {
    const [made, born] = [this.files.get(path), statOf(path)?.birthtime];
    return !!made && realPath(path) === path && !(born && made.born && born < made.born);
  }

  [Symbol.asyncDispose](): Promise<void> {
    for (const [path, { top }] of [...this.files].reverse()) {
      try {
        removeFile(path, { replaces: () => this.has(path) }, top);
      } catch { /* Something else has taken its place. */ }
    }
    return Promise.resolve();
  }
}

const existingFolderOf = (path: string): string => statOf(path) ? path : existingFolderOf(dirname(path));

/** Milliseconds by which the clock of a file system may lag. */
const CLOCK_TICK = 10;

/**
 * Whether one of the page's commands has created a file. A recent creation time is not enough, because `sed -i` gives
 * one to any file that it edits. So the file must also have been missing when the page started, or be in a folder
 * that is new too.
 */
function isMadeByCommand(path: string, { writable: { startedAt, missingFiles, folders } }: Lp): boolean {
  const isBornAfter = (each: string, time: number): boolean => Number(statOf(each)?.birthtime) > time;
  if (missingFiles.map(realPath).includes(path)) return isBornAfter(path, startedAt - CLOCK_TICK);
  const folder = dirname(path);
  return !folders.map(realPath).includes(folder) &&
    [path, folder].every((each) => isBornAfter(each, startedAt));
}

/**
 * Finds a step's file from the shell's current folder.
 *
 * @throws {BlockFailure} When it is outside the folders that steps may write to.
 */
export async function locateStepFile(name: string, lp: Lp): Promise<NamedFile> {
  const { folders, kind } = lp.writable;
  const path = realPath(resolve(await lp.directory(), name.replace(/^~(?=\/)/, () => lp.env.HOME ?? "/")));
  if (folders.some((folder) => isInside(realPath(folder), path))) return { path, name };
  const place = kind === "scratch" ? "the scratch folder" : "the project";
  throw new BlockFailure(`Cannot write "${name}": it is outside ${place}`);
}

/** The content of a step's file, or undefined if there is no such file. */
export function readStepFile({ path }: NamedFile): Uint8Array | undefined {
  return statOf(path)?.isFile ? Deno.readFileSync(path) : undefined;
}

/**
 * Writes a step's file, and the folders above it. A file that starts with `#!` becomes executable.
 *
 * @throws {BlockFailure} When it cannot be written, or is one of the project's own files.
 */
export function writeStepFile(file: NamedFile, content: Uint8Array, lp: Lp): void {
  const present = statOf(file.path);
  const made = lp.writable.kind === "project" ? lp.keep("step files", () => new MadeFiles()) : undefined;
  if (made && present?.isFile && !made.has(file.path) && !isMadeByCommand(file.path, lp)) {
    throw new BlockFailure(
      `Cannot write "${file.name}": the file exists, and the page has not made it in this run. ` +
        `Give the page a scratch folder, or a copy of a folder with scratch=FOLDER`,
    );
  }
  const isScript = content[0] === 0x23 && content[1] === 0x21;
  const mode = isScript ? (present?.mode ?? 0o644) | 0o111 : undefined;
  const top = existingFolderOf(dirname(file.path));
  writeNamed(file, (path) => writeFile(path, content, { replaces: "named", mode }));
  if (made && !made.has(file.path)) made.files.set(file.path, { top, born: statOf(file.path)?.birthtime });
}
