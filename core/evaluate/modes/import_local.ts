/** A project's own modules, in lp's process: importing them, and explaining their errors. */
import { toFileUrl } from "../../base/files/file_url.js";
import { dirname, relative } from "../../base/files/posix_path.ts";
import { withImportAdvice } from "./restricted/import_advice.ts";

type Module = Record<string, unknown>;

/** What each plugin's files held when it was first imported. Like Deno's module cache, this is the process's. */
const firstSeen = new Map<string, string>();

function hasChanged(file: string): boolean {
  const content = Deno.readFileSync(file).toBase64();
  if (!firstSeen.has(file)) firstSeen.set(file, content);
  return firstSeen.get(file) !== content;
}

async function importFresh(files: readonly string[]): Promise<Module> {
  const [entry] = files;
  // Not `some`, since every file has to be noted.
  if (!files.filter(hasChanged).length) return await import(toFileUrl(entry));

  // A module is cached by its URL for good, so the plugin's files get new ones.
  const { registerHooks } = await import("node:module");
  const version = `?version=${crypto.randomUUID()}`;
  const hooks = registerHooks({
    resolve(specifier, context, next) {
      const found = next(specifier, context);
      const isOwn = context.parentURL?.endsWith(version) && specifier.startsWith(".");
      return isOwn ? { ...found, url: found.url + version } : found;
    },
  });
  try {
    return await import(toFileUrl(entry) + version);
  } finally {
    hooks.deregister();
  }
}

/**
 * Imports a module as it is now, even if it or a file that it imports has changed since last time.
 *
 * @param files Its own files, the entry first.
 */
export function importLocal(files: readonly string[]): Promise<Module> {
  return importFresh(files).catch((error) => {
    throw error instanceof TypeError
      ? Object.assign(error, { message: withImportAdvice(error.message) })
      : error;
  });
}

/** The lines of these files that led to an error, the innermost first. */
export function placesOf(error: unknown, files: readonly string[]): { file: string; line: number }[] {
  const frames = String((error as Error)?.stack).matchAll(/file:\/\/([^\s?]+?)(?:\?\S+?)?:(\d+):\d+\)?$/gm);
  return Array.from(frames, ([, path, line]) => ({ file: decodeURIComponent(path), line: Number(line) }))
    .filter(({ file }) => files.includes(file));
}

/** {@link placesOf} as lines to follow the error's message. Paths start at the entry's folder. */
export function traceOf(error: unknown, files: readonly string[]): string {
  return placesOf(error, files).map(({ file, line }) => `\n  at ${relative(dirname(files[0]), file)}:${line}`)
    .join("");
}
