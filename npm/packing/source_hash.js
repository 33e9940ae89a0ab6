// @ts-check
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BUNDLE } from "../../core/base/install/import_map.js";

/** The pages of the manual that the language server imports. */
const MANUAL = ["docs/modes/index.md", "docs/reference/parameters.md"];
const SOURCE_FILES = ["cli.ts", "mod.ts", "deno.json", ...MANUAL];
const SOURCE_FOLDERS = ["core", "plugins", "npm/packing"];
/** The files and folders that a bundle is made from. */
export const SOURCE_PATHS = [...SOURCE_FILES, ...SOURCE_FOLDERS];

const SOURCE = /(^|\/)\w[\w.-]*\.(ts|c?js|css|html|md|sh|py|pm|rb|puml)$/;

/**
 * The path of an empty file whose name is a hash of the current sources. A bundle contains it if it was made from them.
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
  const below = SOURCE_FOLDERS.flatMap(filesIn);
  const hash = createHash("sha1");
  for (const file of [...SOURCE_FILES, ...below.filter((file) => SOURCE.test(file)).sort()]) {
    hash.update(`${file}\0`).update(readFileSync(join(home, file)));
  }
  return join(home, BUNDLE, hash.digest("hex"));
}

/**
 * Whether there is a bundle of the current sources. An install from a folder copies any bundle that was left there,
 * however old.
 * @type {(home: string) => boolean}
 */
export const hasBundle = (home) => existsSync(join(home, BUNDLE)) && existsSync(sourceHashFile(home));
