// @ts-check
// Yarn's Plug'n'Play keeps packages in zip files, which only Node can read. This copies lp and its libraries into an
// ordinary `node_modules` for Deno.
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { manifestIn } from "../core/base/install/import_map.js";
import { sourceHashFile } from "./packing/source_hash.js";

/**
 * The folder of a package, as Yarn resolves it for the package in the folder `from`.
 * @type {(name: string, from: string) => string | undefined}
 */
export function findYarnPackage(name, from) {
  try {
    return createRequire(import.meta.url)("pnpapi").resolveToUnqualified(name, join(from, "package.json"));
  } catch {
    return undefined;
  }
}

/**
 * Lists a package and all that it depends on, each with its place in a `node_modules` tree.
 * @param {string} source
 * @param {string} target
 * @param {Record<string, string>} visible The source of each package that the folders above `target` provide.
 * @returns {{ source: string, target: string }[]}
 */
function placeTree(source, target, visible) {
  const needed = Object.keys(manifestIn(source).dependencies ?? {}).flatMap((name) => {
    const folder = findYarnPackage(name, source);
    return folder && folder !== visible[name] ? [[name, folder]] : [];
  });
  const below = { ...visible, ...Object.fromEntries(needed) };
  return [
    { source, target },
    ...needed.flatMap(([name, folder]) => placeTree(folder, join(target, "node_modules", name), below)),
  ];
}

/**
 * Copies a folder. `fs.cpSync` cannot read Yarn's zip files.
 * @type {(source: string, target: string) => void}
 */
function copyFolder(source, target) {
  fs.mkdirSync(target, { recursive: true });
  for (const entry of fs.readdirSync(source, { withFileTypes: true })) {
    const [from, to] = [join(source, entry.name), join(target, entry.name)];
    if (entry.isDirectory()) copyFolder(from, to);
    else if (entry.isFile()) fs.writeFileSync(to, fs.readFileSync(from));
  }
}

/**
 * Copies lp and its libraries below `cache`, unless these versions are there already.
 * @param {string} home lp's own folder.
 * @param {string} cache
 * @returns {string} lp's folder in the copy, with a slash at its end.
 */
export function unpackedHome(home, cache) {
  const packages = placeTree(home, "node_modules/@lp/cli", {});
  // The name of a zip file holds its package's version.
  const key = createHash("sha1").update(JSON.stringify([sourceHashFile(home), packages])).digest("hex");
  const folder = join(cache, key);
  if (!fs.existsSync(folder)) {
    fs.mkdirSync(dirname(folder), { recursive: true });
    const draft = fs.mkdtempSync(`${folder}-`);
    try {
      for (const { source, target } of packages) copyFolder(source, join(draft, target));
      fs.renameSync(draft, folder);
    } catch (error) {
      fs.rmSync(draft, { recursive: true, force: true });
      // Another lp may have finished the same copy first.
      if (!fs.existsSync(folder)) throw error;
    }
  }
  return join(fs.realpathSync(folder), packages[0].target, "/");
}
