// @ts-check
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BUNDLE } from "../../core/base/install/import_map.js";

const SOURCE = /(^|\/)\w[\w.-]*\.(ts|c?js|css|html|md|sh|py|pm|rb|puml)$/;

/**
 * The file with which a bundle says that it was made from the sources as they are now.
 * @param {string} home lp's own folder.
 * @returns {string}
 */
export function sourceHashFile(home) {
  /** @type {(folder: string) => string[]} */
  const filesIn = (folder) =>
    readdirSync(join(home, folder), { withFileTypes: true })
      .flatMap((entry) =>
        entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`
      );
  const below = ["core", "plugins", "npm/packing"].flatMap(filesIn);
  const hash = createHash("sha1");
  for (const file of ["cli.ts", "mod.ts", "deno.json", ...below.filter((file) => SOURCE.test(file)).sort()]) {
    hash.update(`${file}\0`).update(readFileSync(join(home, file)));
  }
  return join(home, BUNDLE, hash.digest("hex"));
}

/**
 * An install from a folder takes along whatever bundle was left there, however old.
 * @type {(home: string) => boolean}
 */
export const hasBundle = (home) => existsSync(join(home, BUNDLE)) && existsSync(sourceHashFile(home));
