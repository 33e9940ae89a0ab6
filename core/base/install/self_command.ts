/** Starts another process of the lp that is running now, however that was installed. */
import { denoArgumentsFor, type ImportMap, importMapFor } from "./import_map.js";
import { installFolder, ROOT_URL } from "./install_folder.ts";

/** `npm/packing/rewrite_imports.ts` adds this property in the bundle. */
const IS_BUNDLED = "isBundled" in import.meta;

let libraries: { map?: ImportMap } | undefined;

/** The import map for this lp's libraries, or undefined if no package manager has installed them. */
export function ownImportMap(): ImportMap | undefined {
  const folder = installFolder();
  return (libraries ??= { map: folder ? importMapFor(folder, IS_BUNDLED) : undefined }).map;
}

/** The command that runs one of this lp's own modules, such as `cli.ts`. */
export function ownCommand(entry: string): string[] {
  const folder = installFolder();
  // Code from a registry needs no config, since publishing has replaced its bare imports with full specifiers.
  const rest = folder
    ? denoArgumentsFor(folder, entry, IS_BUNDLED, ownImportMap())
    : ["--no-config", new URL(entry, ROOT_URL).href];
  return [Deno.execPath(), "run", "--quiet", "-A", ...rest];
}

/**
 * If lp runs from a registry, downloads all its modules now. Deno would download each on first use, which fails in a
 * process without network.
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
