/** Small functions that read the file system. Those that change it are in `safe_write.ts`. */
import { InputError } from "../problem.ts";
import { encodeInChunks } from "../text/chunks.ts";
import { dirname, join, relative, resolve, sep } from "./posix_path.ts";

/** Describes a path, following links. Returns undefined if the path does not exist. */
export function statOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    return undefined;
  }
}

/** Like {@link statOf}, but describes a link itself and not its target. */
export function linkStatOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.lstatSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    return undefined;
  }
}

/** A file's bytes, or undefined when it does not exist. */
export function readIfExists(path: string): Uint8Array | undefined {
  try {
    return Deno.readFileSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) return undefined;
    throw error;
  }
}

function isSame(held: Uint8Array | undefined, bytes: Uint8Array): boolean {
  if (held?.length !== bytes.length) return false;
  for (let i = 0; i < bytes.length; i++) if (held[i] !== bytes[i]) return false;
  return true;
}

/** Whether the file exists, with exactly this content. */
export const hasBytes = (path: string, bytes: Uint8Array): boolean => isSame(readIfExists(path), bytes);

/** Whether a file has exactly this text. Neither the file nor the text is held in memory as a whole. */
export function hasTextPieces(path: string, pieces: Iterable<string>): boolean {
  using file = Deno.openSync(path);
  const next = (size: number): Uint8Array => {
    const held = new Uint8Array(size);
    return held.subarray(0, file.readSync(held) ?? 0);
  };
  return encodeInChunks(pieces).every((bytes) => isSame(next(bytes.length), bytes)) && !next(1).length;
}

/** Whether the file exists with this content. Text may have other line ends, as after a checkout on Windows. */
export function hasContent(path: string, content: string | Uint8Array): boolean {
  if (!statOf(path)?.isFile) return false;
  if (typeof content !== "string") return hasBytes(path, content);
  return Deno.readTextFileSync(path).replaceAll("\r\n", "\n") === content.replaceAll("\r\n", "\n");
}

/** Whether `path` is `folder` or lies below it. Both are absolute. */
export function isInside(folder: string, path: string): boolean {
  return path.startsWith(folder) && (folder.endsWith(sep) || (path[folder.length] ?? sep) === sep);
}

/** The path with its links resolved, as far as it exists. */
export function realPath(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    const parent = dirname(path);
    return parent === path ? path : join(realPath(parent), relative(parent, path));
  }
}

/** The first of `names` that exists in `folder` or, failing that, in the nearest folder above it. */
export function findUpward(folder: string, names: readonly string[]): string | undefined {
  for (;; folder = dirname(folder)) {
    try {
      const found = names.map((name) => join(folder, name)).find(statOf);
      if (found || folder === dirname(folder)) return found;
    } catch {
      // Deno's read permission covers only the folders below this one.
      return undefined;
    }
  }
}

/** The program's path, if it is on the `PATH` of `env`. */
export function findProgram(name: string, env: Record<string, string>): string | undefined {
  const places = name.includes("/")
    ? [name]
    : (env.PATH ?? "").split(":").map((folder) => join(folder, name));
  return places.find((path) => {
    const info = statOf(path);
    return info?.isFile && ((info.mode ?? 0o111) & 0o111) !== 0;
  });
}

/**
 * Expands `$VAR`, `${VAR}` and a leading `~`.
 *
 * @throws {InputError} When a variable is not set, since the rest of the path would name another place.
 */
export function expandPath(path: string, env: Record<string, string>): string {
  return path.replace(/^~(?=\/|$)|\$([A-Za-z_]\w*)|\$\{(\w+)\}/g, (_, bare?: string, braced?: string) => {
    const name = bare ?? braced ?? "HOME";
    if (!Object.hasOwn(env, name)) throw new InputError(`Cannot expand "${path}": $${name} is not set`);
    return env[name];
  });
}

/** The user's folder for caches. */
export function cacheFolder({ XDG_CACHE_HOME, HOME = "/" }: Record<string, string | undefined>): string {
  return XDG_CACHE_HOME || join(HOME, Deno.build.os === "darwin" ? "Library/Caches" : ".cache");
}

/** Where this Deno keeps what it has fetched and compiled. */
export function denoFolder(): string {
  const env = Deno.env.toObject();
  return env.DENO_DIR ? resolve(env.DENO_DIR) : join(cacheFolder(env), "deno");
}
