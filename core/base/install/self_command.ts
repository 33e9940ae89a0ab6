import { denoArgumentsFor, type ImportMap, importMapFor } from "./import_map.js";
import { installFolder, ROOT_URL } from "./root.ts";

/** The bundler adds this. */
const IS_BUNDLED = "isBundled" in import.meta;

let libraries: { map?: ImportMap } | undefined;

/** What leads to the libraries of this very lp, where a package manager has installed them. */
export function ownImportMap(): ImportMap | undefined {
  const folder = installFolder();
  return (libraries ??= { map: folder ? importMapFor(folder, IS_BUNDLED) : undefined }).map;
}

/** The command that starts a module of this very lp, such as `cli.ts`. */
export function ownCommand(entry: string): string[] {
  const folder = installFolder();
  // Published code has its imports spelled out.
  const rest = folder
    ? denoArgumentsFor(folder, entry, IS_BUNDLED, ownImportMap())
    : ["--no-config", new URL(entry, ROOT_URL).href];
  return [Deno.execPath(), "run", "--quiet", "-A", ...rest];
}

/**
 * Fetches every module of an lp that runs from a registry, where Deno would wait for its first use. That is of no
 * use to a process without network.
 */
export async function fetchOwnModules(): Promise<void> {
  if (installFolder()) return;
  const listing = await import(ROOT_URL.href.replace(/\/$/, "_meta.json"), { with: { type: "json" } }).catch(
    () => undefined,
  );
  const modules = Object.keys(listing?.default.manifest ?? {}).filter((path) => path.endsWith(".ts"));
  if (!modules.length) return;
  await new Deno.Command(Deno.execPath(), {
    args: [
      "cache",
      "--quiet",
      "--no-config",
      "--no-lock",
      ...modules.map((path) => new URL(`.${path}`, ROOT_URL).href),
    ],
  }).output();
}
