/** Reads `package-lock.json`, in versions 1 to 3. */
import { join } from "node:path";
import { listOf, type Params, statOf } from "../../core/contract/mod.ts";
import { type Dependency, type DirectDependencies, type PackageMetadata, roleOf } from "./dependency.ts";
import { dictAt, type ManifestFolder, textOrNone } from "./manifest_folder.ts";

/** What these `package.json` files ask for. */
export function directDependencies(...manifests: unknown[]): DirectDependencies {
  const names = (...keys: string[]): Set<string> =>
    new Set(manifests.flatMap((manifest) => keys.flatMap((key) => Object.keys(dictAt(manifest, key)))));
  return {
    run: names("dependencies", "optionalDependencies", "peerDependencies"),
    development: names("devDependencies"),
  };
}

/** Old packages give their licence as `{ type }`, or as a list of these. */
function licenceOf({ license, licenses }: Params): string | undefined {
  return textOrNone(listOf(license ?? licenses).map((item) => dictAt(item).type ?? item).join(" OR "));
}

/** Reads the metadata from the first of these folders that has exactly this version installed. */
export function installedMetadata(folders: string[], version: string): PackageMetadata {
  for (const file of folders.map((folder) => join(folder, "package.json")).filter(statOf)) {
    try {
      const manifest = dictAt(JSON.parse(Deno.readTextFileSync(file)));
      if (manifest.version !== version) continue;
      return { description: textOrNone(manifest.description), licence: licenceOf(manifest) };
    } catch (error) {
      // If an installed package has a broken manifest, it is listed without a description.
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
  return {};
}

/** Version 1 nests what later versions list by path. */
function flatten(parent: unknown, prefix = ""): [string, unknown][] {
  return Object.entries(dictAt(parent, "dependencies")).flatMap(([name, entry]) => {
    const path = `${prefix}node_modules/${name}`;
    return [[path, entry], ...flatten(entry, `${path}/`)];
  });
}

export async function npmDependencies(folder: ManifestFolder): Promise<Dependency[] | undefined> {
  const lock = await folder.read("npm-shrinkwrap.json", "json") ??
    await folder.read("package-lock.json", "json");
  if (!lock) return undefined;
  await folder.lp.dependOn(join(folder.path, "node_modules"));
  const packages = new Map(lock.packages ? Object.entries(dictAt(lock.packages)) : flatten(lock));
  packages.set("", await folder.read("package.json", "json") ?? packages.get(""));
  // The project and its workspaces each get a package from their own node_modules, else from the root's.
  const direct: DirectDependencies = { run: new Set(), development: new Set() };
  for (const [owner, manifest] of packages) {
    if (owner.includes("node_modules/")) continue;
    for (const role of ["run", "development"] as const) {
      for (const name of directDependencies(manifest)[role]) {
        const own = join(owner, "node_modules", name);
        direct[role].add(packages.has(own) ? own : `node_modules/${name}`);
      }
    }
  }
  return [...packages].flatMap(([path, value]) => {
    const entry = dictAt(value);
    if (!path.includes("node_modules/") || entry.link) return [];
    const version = String(entry.version ?? "");
    const { description, licence } = installedMetadata([join(folder.path, path)], version);
    const name = textOrNone(entry.name) ?? path.split("node_modules/").at(-1)!;
    return [{ name, version, role: roleOf(path, direct), description, licence: licenceOf(entry) ?? licence }];
  });
}
