import { fileUrl } from "../files/paths.ts";

type Module = Record<string, unknown>;

/** What each plugin's files held when it was first imported. Like Deno's module cache, this is the process's. */
const firstSeen = new Map<string, string>();

function hasChanged(file: string): boolean {
  const content = Deno.readFileSync(file).toBase64();
  if (!firstSeen.has(file)) firstSeen.set(file, content);
  return firstSeen.get(file) !== content;
}

/** Imports a project's plugin as it is now, even if it or a file that it imports has changed since last time. */
export async function importLocal(files: readonly string[]): Promise<Module> {
  const [entry] = files;
  // Not `some`, since every file has to be noted.
  if (!files.filter(hasChanged).length) return await import(fileUrl(entry));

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
    return await import(fileUrl(entry) + version);
  } finally {
    hooks.deregister();
  }
}
