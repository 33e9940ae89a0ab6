import { dirname, join, relative, resolve } from "node:path";
import { holdsBytes, isInside, realPath, statOf } from "../../base/files/paths.ts";
import { InputError, messageOf } from "../../base/problem.ts";
import { MANIFEST } from "../../model/file_names.ts";
import { isDict } from "../../model/value.ts";

/** A file of the output. */
export interface OutputFile {
  /** Whether its name changes when its content does, so that a file of that name is up to date. */
  versioned?: boolean;
  /** The absolute path of the page or file that it is made from. Undefined for what belongs to the whole site. */
  source?: string;
  /** Gives its content. Undefined for a copy of `source`. */
  content?: () => string | Uint8Array | Promise<string | Uint8Array>;
}

/** Files by their path in the output folder. */
export type Output = Map<string, OutputFile>;

/** What earlier builds wrote: each file's source relative to the output folder, or "" for none. */
function readManifest(folder: string): Map<string, string> {
  try {
    const { files } = JSON.parse(new TextDecoder().decode(Deno.readFileSync(join(folder, MANIFEST))));
    return new Map(
      Object.entries(isDict(files) ? files : {}).map(([path, source]) => [path, String(source)]),
    );
  } catch {
    return new Map();
  }
}

/** Hidden ones too. */
function allFilesBelow(folder: string): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? allFilesBelow(join(folder, name)) : [join(folder, name)]
  );
}

/** Writes a file's new content to `temporary`, and tells whether it differs from what `target` holds. */
async function stage(
  { source, content, versioned }: OutputFile,
  target: string,
  temporary: string,
  old?: Deno.FileInfo,
): Promise<boolean> {
  if (old && versioned) return false;
  if (content) {
    const made = await content();
    const bytes = typeof made === "string" ? new TextEncoder().encode(made) : made;
    if (old?.size === bytes.length && holdsBytes(target, bytes)) return false;
    Deno.writeFileSync(temporary, bytes);
    return true;
  }
  const { size, mtime } = Deno.statSync(source!);
  if (old?.size === size && old.mtime?.getTime() === mtime?.getTime()) return false;
  Deno.copyFileSync(source!, temporary);
  if (mtime) Deno.utimeSync(temporary, mtime, mtime);
  return true;
}

function removeWithEmptyFolders(file: string, top: string): void {
  try {
    for (let path = file; path !== top; path = dirname(path)) Deno.removeSync(path);
  } catch { /* The folder holds other files. */ }
}

/**
 * Brings the output folder up to date. Everything is written aside first, so a failure leaves the folder as it
 * was. Of the other files in it, only those go that an earlier build wrote and nothing stands for any more.
 *
 * @param confined Whether to refuse links that lead out of the folder.
 * @throws {InputError} When a file cannot be written.
 */
export async function writeOutput(folder: string, output: Output, confined = false): Promise<void> {
  const staging = join(folder, `.lp-staging-${Deno.pid}-${crypto.randomUUID().slice(0, 8)}`);
  const realFolder = realPath(folder);
  const staysInside = (path: string): boolean =>
    isInside(realFolder, realPath(dirname(resolve(folder, path))));
  const manifest = readManifest(folder);
  const built = new Set(output.values().map(({ source }) => source));
  const stale = [...manifest].filter(([path, source]) => {
    if (output.has(path)) return false;
    return !source || built.has(resolve(folder, source)) || !statOf(resolve(folder, source));
  }).map(([path]) => path);
  for (const path of stale) manifest.delete(path);
  for (const [path, { source }] of output) manifest.set(path, source ? relative(folder, source) : "");
  const listing = JSON.stringify({ files: Object.fromEntries([...manifest].sort()) }, null, 1) + "\n";

  const emptiesItself = (path: string): boolean => {
    const files = allFilesBelow(path);
    return files.length > 0 && files.every((file) => stale.includes(relative(folder, file)));
  };

  // Asking for a file that is not there costs an exception each time.
  const isNew = !statOf(folder);
  const staged: [temporary: string, target: string][] = [];
  let current = "";
  try {
    Deno.mkdirSync(staging, { recursive: true });
    for (const [path, file] of [[MANIFEST, { content: () => listing }] as const, ...output]) {
      current = path;
      const [temporary, target] = [join(staging, String(staged.length)), join(folder, path)];
      if (confined && !staysInside(path)) throw new Error("a link leads out of the site");
      const old = isNew ? undefined : statOf(target);
      if (old?.isDirectory && !emptiesItself(target)) throw new Error("a folder of that name is in the way");
      if (await stage(file, target, temporary, old?.isFile ? old : undefined)) {
        staged.push([temporary, target]);
      }
    }
    for (const path of stale.filter(staysInside)) removeWithEmptyFolders(resolve(folder, path), folder);
    for (const parent of new Set(staged.map(([, target]) => dirname(target)))) {
      current = relative(folder, parent);
      Deno.mkdirSync(parent, { recursive: true });
    }
    for (const [temporary, target] of staged) Deno.renameSync(temporary, target);
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable || error instanceof InputError) throw error;
    throw new InputError(
      `Cannot write "${join(folder, current)}": ${messageOf(error).replace(/: \w+ '.*$/, "")}`,
    );
  } finally {
    if (statOf(staging)) Deno.removeSync(staging, { recursive: true });
  }
}
