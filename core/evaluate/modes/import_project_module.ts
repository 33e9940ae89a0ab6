/** Imports a project's own modules into lp's process, and finds the lines behind their errors. */
import { messageOf } from "../../base/problem.ts";
import { toFileUrl } from "../../base/files/file_url.js";
import { dirname, relative } from "../../base/files/posix_path.ts";
import { withImportAdvice } from "./restricted/rewrite_import_errors.ts";

type Module = Record<string, unknown>;

/** The content of each file when it was first imported. Like Deno's module cache, this lasts as long as the process. */
const firstSeen = new Map<string, string>();

function hasChanged(file: string): boolean {
  const content = Deno.readFileSync(file).toBase64();
  if (!firstSeen.has(file)) firstSeen.set(file, content);
  return firstSeen.get(file) !== content;
}

async function importFresh(files: readonly string[]): Promise<Module> {
  const [entry] = files;
  // `some` would stop early, and every file's content has to be recorded.
  if (!files.filter(hasChanged).length) return await import(toFileUrl(entry));

  // Deno never reloads a URL, so the plugin's files are imported under new URLs.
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
      ? Object.assign(error, { message: withImportAdvice(messageOf(error)) })
      : error;
  });
}

/** The lines of these files that led to an error, the innermost first. */
export function placesOf(error: unknown, files: readonly string[]): { file: string; line: number }[] {
  const frames = String((error as Error)?.stack).matchAll(/file:\/\/([^\s?]+?)(?:\?\S+?)?:(\d+):\d+\)?$/gm);
  return Array.from(frames, ([, path, line]) => ({ file: decodeURIComponent(path), line: Number(line) }))
    .filter(({ file }) => files.includes(file));
}

/** Formats {@link placesOf} as lines to follow the error's message. Paths are relative to the entry file's folder. */
export function traceOf(error: unknown, files: readonly string[]): string {
  return placesOf(error, files).map(({ file, line }) => `\n  at ${relative(dirname(files[0]), file)}:${line}`)
    .join("");
}
