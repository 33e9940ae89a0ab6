import { walkFolder } from "../../base/files/walk.ts";
import { WriteBoundary } from "../../base/files/write_boundary.ts";
import {
  assertWritable,
  type FileContent,
  Refusal,
  removeAbandonedFiles,
  removeFile,
  StagedFiles,
  type TextPieces,
} from "../../base/files/safe_write.ts";
import { dirname, join, relative, resolve } from "../../base/files/posix_path.ts";
import { hasBytes, hasContent, hasTextPieces, isInside, realPath, statOf } from "../../base/files/fs.ts";
import { InputError, messageOf } from "../../base/problem.ts";
import { MANIFEST } from "../../model/file_names.ts";
import { type Ownership, ownershipOf } from "./replaceable_files.ts";

/** A file of the output. */
export interface OutputFile {
  /** Whether its name changes when its content does, so that a file of that name is up to date. */
  versioned?: boolean;
  /**
   * The absolute path of the page or file that it is made from. It is undefined for a file of the whole site, such as
   * the theme's.
   */
  source?: string;
  /** Gives its content. Undefined for a copy of `source`. */
  content?: () => string | Uint8Array | Promise<string | Uint8Array>;
  /** Gives the same content in pieces, which takes less memory. */
  pieces?: () => TextPieces;
}

/** Files by their path in the output folder. */
export type OutputFiles = Map<string, OutputFile>;

/** How to bring a file up to date: with new content, or as a copy. It is undefined if the file is up to date. */
async function neededWriteOf(
  { source, content, pieces, versioned }: OutputFile,
  target: string,
  old?: Deno.FileInfo,
): Promise<{ content: FileContent | TextPieces } | { mtime: Date | null } | undefined> {
  if (old && versioned) return undefined;
  if (pieces) return old?.isFile && hasTextPieces(target, pieces()) ? undefined : { content: pieces() };
  if (content) {
    const made = await content();
    if (!old) return { content: made };
    const bytes = typeof made === "string" ? new TextEncoder().encode(made) : made;
    return old.size === bytes.length && hasBytes(target, bytes) ? undefined : { content: bytes };
  }
  const { size, mtime } = Deno.statSync(source!);
  return old?.size === size && old.mtime?.getTime() === mtime?.getTime() ? undefined : { mtime };
}

async function isSame({ source, content }: OutputFile, target: string): Promise<boolean> {
  return hasContent(target, content ? await content() : Deno.readFileSync(source!));
}

/** One build's changes to the output folder. */
class OutputWriter {
  readonly #within?: WriteBoundary;
  readonly #ownership: Ownership;
  readonly #stale: Set<string>;
  /** Whether the folder did not exist. lp then skips its `stat` calls, each of which would throw an exception. */
  readonly #isNew: boolean;
  /** The path of the file that is being written, for error messages. */
  current = "";

  constructor(readonly folder: string, readonly output: OutputFiles, isUntrusted: boolean) {
    this.#isNew = !statOf(folder);
    this.#within = isUntrusted ? new WriteBoundary(folder, "the site") : undefined;
    this.#ownership = ownershipOf(folder, this.#within);
    const built = new Set(output.values().map(({ source }) => source));
    const isGone = (source: string): boolean =>
      built.has(resolve(folder, source)) || !statOf(resolve(folder, source));
    const stale = [...this.#ownership.listed].filter(([path, source]) =>
      !output.has(path) && (!source || isGone(source))
    );
    this.#stale = new Set(stale.map(([path]) => path));
  }

  #holdsOnlyStaleFiles(path: string): boolean {
    const files = [...walkFolder(path)].filter((entry) => !entry.isDirectory).map((entry) => entry.path);
    return files.length > 0 && files.every((file) => this.#stale.has(relative(this.folder, file)));
  }

  /**
   * Whether lp must write this file. If the user has a file there with the same content, lp leaves it and does not list it.
   *
   * @throws {Refusal} When something is in its way.
   */
  async #mustWrite(path: string, file: OutputFile): Promise<boolean> {
    const { listed, isAllOutput } = this.#ownership;
    const target = join(this.folder, this.current = path);
    if (this.#isNew && !this.#within) return true;
    if (statOf(target)?.isDirectory) {
      if (this.#holdsOnlyStaleFiles(target) && !this.#within?.whyForbidden(target, true)) return true;
      throw new Refusal("a folder of that name is in the way");
    }
    const isOurs = isAllOutput || listed.has(path);
    if (!isOurs && statOf(target) && await isSame(file, target)) return false;
    assertWritable(target, { replaces: () => isOurs, within: this.#within });
    return true;
  }

  #removeStale(): void {
    const { folder } = this;
    const realFolder = realPath(folder);
    for (const path of this.#stale) {
      const file = resolve(folder, path);
      try {
        if (isInside(realFolder, realPath(dirname(file)))) {
          removeFile(file, { replaces: () => true, within: this.#within }, folder);
        }
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }
  }

  async write(): Promise<void> {
    const { folder } = this;
    const files: [string, OutputFile][] = [];
    for (const entry of this.output) if (await this.#mustWrite(...entry)) files.push(entry);
    assertWritable(join(folder, this.current = MANIFEST), { replaces: "named", within: this.#within });
    const listed = new Map([...this.#ownership.listed].filter(([path]) => !this.#stale.has(path)));
    for (const [path, { source }] of files) listed.set(path, source ? relative(folder, source) : "");
    const listing = JSON.stringify({ files: Object.fromEntries([...listed].sort()) }, null, 1) + "\n";

    removeAbandonedFiles(folder, this.#within);
    using staging = new StagedFiles(folder);
    // The manifest is written first, so that a killed run leaves no file that is not listed.
    for (const [path, file] of [[MANIFEST, { content: () => listing } as OutputFile] as const, ...files]) {
      const target = join(folder, this.current = path);
      const old = this.#isNew ? undefined : statOf(target);
      const needed = await neededWriteOf(file, target, old?.isFile ? old : undefined);
      if (needed && "content" in needed) staging.write(target, needed.content);
      else if (needed) staging.copy(target, file.source!, needed.mtime);
    }
    this.current = "";
    this.#removeStale();
    staging.commit();
  }
}

/**
 * Brings the output folder up to date. Every file is first written under a temporary name, so a failure leaves
 * the folder as it was. lp removes only the files that an earlier build wrote and that have no source any more.
 *
 * @param isUntrusted Whether the project is untrusted, so that its names and links must be checked.
 * @throws {InputError} When a file cannot be written, or one of the user's is in the way.
 */
export async function writeOutput(folder: string, output: OutputFiles, isUntrusted = false): Promise<void> {
  const writer = new OutputWriter(folder, output, isUntrusted);
  try {
    await writer.write();
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable || error instanceof InputError) throw error;
    const advice = error instanceof Refusal ? ". Move it, or choose another --out" : "";
    const path = /: mkdir '(.*)'$/.exec(messageOf(error))?.[1] ?? join(folder, writer.current);
    throw new InputError(`Cannot write "${path}": ${messageOf(error).replace(/: \w+ '.*$/, "")}${advice}`);
  }
}
