/** The names of the files that lp reads and writes. */

export const CONFIG_NAMES = ["lp.yml", "lp.yaml", "mkdocs.yml", "mkdocs.yaml"];
export const CACHE_SUFFIX = ".lp.json";

export const DOCUTOOLS_SUFFIX = ".lp.py";
export const LOCK_NAME = "lp.lock";

/** The file that lists what a build wrote. lp never looks for pages in a folder that has one. */
export const MANIFEST = ".lp-files.json";

const PRIVATE = /\.lp\.(json|py)$|^mdreplace\.(?!md$)|^lp\.lock$|^environ\.personal$/;

/** Whether a file of this name may be copied into the site. */
export function isPublic(name: string): boolean {
  return !name.startsWith(".") && !PRIVATE.test(name) && !CONFIG_NAMES.includes(name);
}
