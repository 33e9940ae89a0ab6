/** Finds or downloads npm packages, for an lp that a package manager has installed. */
import { findPackage, manifestIn } from "./import_map.js";
import { installFolder, outerNodeModules } from "./install_folder.ts";
import { dirname, join } from "../files/posix_path.ts";
import { denoFolder, readIfExists, statOf } from "../files/fs.ts";
import { ScratchFolder } from "../files/scratch_folder.ts";

/** The folder of a package in Deno's cache, or undefined if Deno has not downloaded it. */
export function fetchedFolder(name: string, version: string): string | undefined {
  const store = join(denoFolder(), "npm");
  const registries = statOf(store) ? [...Deno.readDirSync(store)] : [];
  return registries.map((registry) => join(store, registry.name, name, version)).find(statOf);
}

/**
 * Downloads a package into Deno's cache. The registry comes from the `.npmrc` of the project that installed lp, and
 * never from the project being built, which may be untrusted.
 */
async function fetchPackage(id: string, home: string): Promise<string> {
  using scratch = new ScratchFolder();
  const text = (file: string): string => new TextDecoder().decode(readIfExists(file));
  scratch.write(".npmrc", text(join(dirname(outerNodeModules(home)!), ".npmrc")));
  scratch.write("deno.json", '{ "unstable": ["npm-lazy-caching"] }');
  // The checksums in lp's lock file are valid for any registry.
  const { version, npm, specifiers } = JSON.parse(text(join(home, "deno.lock")));
  scratch.write("deno.lock", JSON.stringify({ version, specifiers, npm }));
  const deno = async (...args: string[]): Promise<string> => {
    const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
      args: [...args, "--quiet", `npm:${id}`],
      cwd: scratch.path,
      env: { NO_COLOR: "1" },
    }).output();
    if (!success) throw new Error(new TextDecoder().decode(stderr).replace(/^error: /, ""));
    return new TextDecoder().decode(stdout);
  };
  await deno("cache");
  const { npmPackages } = JSON.parse(await deno("info", "--json"));
  return npmPackages[Object.keys(npmPackages).find((key) => `${key}_`.startsWith(`${id}_`))!].localPath;
}

const fetching = new Map<string, Promise<string>>();

/**
 * Returns a package's folder: the one in `node_modules` if that has this version, or else the one in Deno's cache,
 * which is downloaded if necessary.
 */
export function packageFolder(name: string, version: string): string | Promise<string> {
  const [home, id] = [installFolder()!, `${name}@${version}`];
  const installed = findPackage(name, home);
  // A project may override the version of one of lp's dependencies, for example after a security audit.
  if (installed && [manifestIn(installed).version, manifestIn(home).dependencies?.[name]].includes(version)) {
    return installed;
  }
  const folder = fetchedFolder(name, version) ?? fetching.get(id);
  if (folder) return folder;
  fetching.set(id, fetchPackage(id, home).finally(() => fetching.delete(id)));
  return fetching.get(id)!;
}
