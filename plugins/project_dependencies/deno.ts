/** Reads `deno.lock`, in versions 3 to 5. */
import { join } from "node:path";
import { listOf } from "../../core/contract/mod.ts";
import { type Dependency, type DirectDependencies, roleOf } from "./dependency.ts";
import { dictAt, type ManifestFolder, namesIn } from "./manifest_folder.ts";
import { directDependencies, installedMetadata } from "./npm.ts";

/** Splits `@scope/name@1.0.0_peer@2.0.0`, with or without `npm:` or `jsr:` before it. */
function split(specifier: string): { name: string; version: string } {
  const [, name = specifier, version = ""] = /^(?:npm:|jsr:)?(@?[^@]+)@?([^_]*)/.exec(specifier) ?? [];
  return { name, version };
}

/** Deno keeps npm packages in a folder per registry. */
function cacheFolders({ DENO_DIR, XDG_CACHE_HOME, HOME = "/" }: Record<string, string>): string[] {
  const cache = Deno.build.os === "darwin" ? join(HOME, "Library/Caches") : join(HOME, ".cache");
  const npm = join(DENO_DIR || join(XDG_CACHE_HOME || cache, "deno"), "npm");
  return namesIn(npm).map((registry) => join(npm, registry));
}

export async function denoDependencies(folder: ManifestFolder): Promise<Dependency[] | undefined> {
  const lock = await folder.read("deno.lock", "json");
  if (!lock) return undefined;
  const packages = lock.packages ?? lock;
  const listed = (owner: unknown): string[] => listOf(dictAt(owner).dependencies).map(String);
  const members = [lock.workspace, ...Object.values(dictAt(lock, "workspace", "members"))];
  const declared = new Set(members.flatMap((member) => [member, dictAt(member).packageJson].flatMap(listed)));
  // The lock file lists the specifiers of the project's own code and those of its JSR packages. The latter are
  // indirect.
  const ofJsr = new Set(Object.values(dictAt(packages, "jsr")).flatMap(listed));
  const manifest = directDependencies(await folder.read("package.json", "json"));
  const direct: DirectDependencies = { run: new Set(), development: new Set() };
  for (const [specifier, resolved] of Object.entries(dictAt(packages, "specifiers"))) {
    const [{ name }, registry] = [split(specifier), specifier.slice(0, 4)];
    if (!declared.has(specifier) && (ofJsr.has(specifier) || ofJsr.has(registry + name))) continue;
    const { version } = split(
      /^(npm|jsr):/.test(String(resolved)) ? String(resolved) : `${name}@${resolved}`,
    );
    const role = roleOf(name, manifest) === "development" ? "development" : "run";
    direct[role].add(`${registry}${name}@${version}`);
  }
  const caches = cacheFolders(folder.lp.env);
  return ["jsr", "npm"].flatMap((registry) =>
    Object.keys(dictAt(packages, registry)).map((key) => {
      const { name, version } = split(key);
      const role = roleOf(`${registry}:${name}@${version}`, direct);
      if (registry === "jsr") return { name: `jsr:${name}`, version, role };
      const copies = [
        join(folder.path, "node_modules", name),
        ...caches.map((at) => join(at, name, version)),
      ];
      return { name, version, role, ...installedMetadata(copies, version) };
    })
  );
}
