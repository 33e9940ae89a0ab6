// @ts-check
// Loads the modules that an example imports or requires. The documented package's name leads to the checkout.
import { existsSync, statSync } from "node:fs";
import * as nodeModule from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { notify, prefix } from "./channel.js";
import { Stop } from "./errors.js";

/** @typedef {(name: string, options?: object) => Promise<any>} Importer */
/**
 * @typedef {object} Place
 * @property {string} file The page.
 * @property {string} directory The block's working directory.
 * @property {string} projectRoot
 * @property {{ root: string, name?: string, main?: unknown, exports?: any }} package
 * @property {Record<string, string>} imports
 */

const TYPESCRIPT = /(?<!\.d)\.[cm]?tsx?("|$)/;
const ENDINGS = ["", ".js", ".mjs", ".cjs", ".json", ".ts", "/index.js", "/index.mjs", "/index.ts"];
const NOT_FOUND = /MODULE_NOT_FOUND|PATH_NOT_EXPORTED/;
const NOT_FOUND_MESSAGE =
  /^(Cannot find|Could not (find|resolve)|Module not found)|not a dependency|not prefixed with/;

let loadsTypeScript = "deno" in process.versions || "bun" in process.versions;

/** Lets Node import TypeScript, also where it cannot do that itself. */
function enableTypeScript() {
  if (loadsTypeScript) return;
  loadsTypeScript = true;
  nodeModule.register(new URL("typescript_hooks.js", import.meta.url), { data: prefix });
}

function fileAt(/** @type {string} */ path) {
  const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/js$/, "ts")];
  return candidates.find((file) => existsSync(file) && statSync(file).isFile());
}

/** The paths that a value of `exports` or `main` names, whatever their conditions. @type {(target: any) => string[]} */
function pathsIn(target) {
  if (typeof target === "string") return [target];
  return Object.entries(target ?? {}).flatMap(([key, inner]) => key === "types" ? [] : pathsIn(inner));
}

export class Modules {
  /** The TypeScript modules that `require` is to return. Node can load them only asynchronously. */
  static #preloaded = new Map();
  #require;

  /**
   * @param {Place} place
   * @param {Importer} importer Imports a name as a module in the package's folder would.
   */
  constructor(place, importer) {
    this.place = place;
    this.importer = importer;
    this.#require = nodeModule.createRequire(join(place.package.root, "example.js"));
  }

  /** The part of a specifier behind the package's name, as `exports` spells it. Undefined for another package. */
  #subpathOf(/** @type {string} */ specifier) {
    const { name } = this.place.package;
    return name && `${specifier}/`.startsWith(`${name}/`) ? `.${specifier.slice(name.length)}` : undefined;
  }

  /** The file that a specifier means, or a name that the runtime is to resolve. @returns {string} */
  #locate(/** @type {string} */ specifier) {
    const { file, directory, projectRoot, imports, package: { root, name, main, exports } } = this.place;
    const mapped = Object.keys(imports).find((key) =>
      specifier === key || (key.endsWith("/") && specifier.startsWith(key))
    );
    if (mapped !== undefined) {
      const target = imports[mapped] + specifier.slice(mapped.length);
      return fileAt(resolve(projectRoot, target)) ?? target;
    }
    if (/^\.\.?(\/|$)/.test(specifier)) {
      const paths = [dirname(file), directory, root].map((folder) => resolve(folder, specifier));
      const isPackage = paths[0] === root || /^\.\/?$/.test(specifier);
      return isPackage && name ? this.#locate(name) : paths.map(fileAt).find(Boolean) ?? paths[0];
    }
    const subpath = this.#subpathOf(specifier);
    // Every runtime lets a package with `exports` import itself by name.
    if (!subpath || exports) return specifier;
    const path = resolve(root, subpath === "." ? String(main ?? "index") : subpath);
    return fileAt(path) ?? path;
  }

  #isTypeScript(/** @type {string} */ target) {
    return TYPESCRIPT.test(this.#subpathOf(target) ? JSON.stringify(this.place.package.exports) : target);
  }

  /** The file that the manifest names for a specifier, if it is missing. */
  #unbuiltFile(/** @type {string} */ specifier) {
    const { root, main, exports } = this.place.package;
    const subpath = /^\.\/?$/.test(specifier) ? "." : this.#subpathOf(specifier);
    const hasSubpaths = Object.keys(exports ?? {})[0]?.startsWith(".");
    const target = hasSubpaths ? exports[subpath ?? ""] : subpath === "." ? exports ?? main : undefined;
    return pathsIn(target).find((path) => !fileAt(resolve(root, path)));
  }

  /** A clearer error for a module that is missing. Any other error stays as it is. */
  #explained(/** @type {any} */ error, /** @type {string} */ specifier) {
    if (!NOT_FOUND.test(error?.code) && !NOT_FOUND_MESSAGE.test(error?.message)) return error;
    const unbuilt = this.#unbuiltFile(specifier);
    const said = String(error.message).split("\n")[0].replace(
      / imported from \S*\[eval\]$| from '\S*\[eval\]'$/,
      "",
    );
    const why = unbuilt
      ? `the package names "${unbuilt}", which has not been built. Build it, or map the name with imports=`
      : said.replaceAll(`${this.place.projectRoot}/`, "");
    return new Stop("missing-module", `Cannot import "${specifier}": ${why}`, specifier);
  }

  /** Makes a cached result depend on a file of the project that an example loads. */
  #report(/** @type {string} */ target) {
    const { root, exports } = this.place.package;
    const subpath = this.#subpathOf(target);
    const files = subpath
      ? pathsIn(exports?.[subpath] ?? exports).map((path) => resolve(root, path))
      : [target];
    for (const file of files) {
      const isOwn = file.startsWith("/") && !relative(this.place.projectRoot, file).startsWith("..");
      if (isOwn && existsSync(file)) notify("dependOn", file);
    }
  }

  /** @type {Importer} */
  async import(specifier, options) {
    const target = this.#locate(String(specifier));
    if (this.#isTypeScript(target)) enableTypeScript();
    this.#report(target);
    try {
      return await this.importer(target.startsWith("/") ? pathToFileURL(target).href : target, options);
    } catch (error) {
      throw this.#explained(error, String(specifier));
    }
  }

  /** Loads the TypeScript modules that some code requires. */
  async preload(/** @type {string} */ code) {
    for (const [, specifier] of code.matchAll(/\brequire\(['"]([^'"\n]+)['"]\)/g)) {
      const target = this.#locate(specifier);
      const module = this.#isTypeScript(target) && await this.import(specifier).catch(() => undefined);
      if (module) Modules.#preloaded.set(target, module);
    }
  }

  /** The function `require` of an example. */
  get require() {
    return Object.assign((/** @type {string} */ specifier) => {
      const target = this.#locate(specifier);
      this.#report(target);
      try {
        return Modules.#preloaded.get(target) ?? this.#require(target);
      } catch (error) {
        throw this.#explained(error, specifier);
      }
    }, this.#require);
  }
}
