// @ts-check
// Builds the import map with which Deno loads lp's libraries from `node_modules`. This is JavaScript because
// `npm/deno_command.js` also runs it under Node.
import { toFileUrl } from "../files/file_url.js";
import { exists, readText, realPath } from "./fs_shim.js";

/**
 * @typedef {object} Manifest
 * @property {string} name
 * @property {string} version
 * @property {string} [main]
 * @property {unknown} [exports]
 * @property {Record<string, string>} [dependencies]
 * @property {Record<string, string>} [optionalDependencies]
 */
/** @typedef {Record<string, string>} Specifiers */
/** @typedef {{ imports: Specifiers, scopes: Record<string, Specifiers> }} ImportMap */

/** The folder of the bundle, below lp's top folder. */
export const BUNDLE = "dist/bundle";

/** The modules that run as a process or thread, or that other code imports. The bundle has a file for each. */
export const ENTRIES = [
  "cli.ts",
  "mod.ts",
  "core/commands/cli/watchdog_thread.ts",
  "core/commands/cli/editor_run_main.ts",
  "core/contract/mod.ts",
  "core/contract/process.ts",
  "core/contract/syntax.ts",
  "core/evaluate/worker/worker_main.ts",
  "core/shell/trace/listener_thread.ts",
  "core/shell/trace/spawner_thread.ts",
];

/** @type {(entry: string) => string} */
export const bundledName = (entry) => entry.replaceAll("/", ".").replace(/ts$/, "js");

/** @type {(home: string, entry: string, isBundled: boolean) => string} */
const fileFor = (home, entry, isBundled) => home + (isBundled ? `${BUNDLE}/${bundledName(entry)}` : entry);

/** The built-in modules of Node that a library may import without the `node:` prefix. */
const BUILT_INS =
  ("buffer console events module path sys url util assert cluster constants dns domain fs os punycode " +
    "timers vm http https crypto dgram zlib tls repl readline net process stream tty inspector querystring wasi")
    .split(" ");

const CONDITIONS = ["deno", "node", "import", "default"];

/** @type {(folder: string, name?: string) => Manifest} */
export const manifestIn = (folder, name = "package.json") => JSON.parse(readText(`${folder}/${name}`));

/**
 * Finds a package as Node would from the folder `from`, and returns its folder with links resolved.
 * @param {string} name
 * @param {string} from
 * @returns {string | undefined}
 */
export function findPackage(name, from) {
  const folder = `${from.replace(/\/$/, "")}/node_modules/${name}`;
  if (exists(`${folder}/package.json`)) return realPath(folder);
  return /[^/]/.test(from) ? findPackage(name, from.replace(/[^/]+\/*$/, "")) : undefined;
}

/** @type {(target: unknown) => string | undefined} */
function fileOf(target) {
  if (typeof target === "string") return target;
  const choices = Object.entries(target ?? {}).filter(([key]) =>
    CONDITIONS.includes(key) || /^\d+$/.test(key)
  );
  return choices.map(([, each]) => fileOf(each)).find(Boolean);
}

/**
 * The URL of each module that a package offers.
 * @param {string} name The name under which the package is imported.
 * @param {string} folder
 * @param {Manifest} manifest
 * @returns {Specifiers}
 */
function specifiersOf(name, folder, { exports, main = "index" } = manifestIn(folder)) {
  const entry = exports ??
    [`${main}.js`, `${main}/index.js`].find((file) => exists(`${folder}/${file}`)) ?? main;
  const paths = Object.keys(entry)[0]?.startsWith(".") ? entry : { ".": entry };
  return Object.fromEntries(
    Object.entries(paths).flatMap(([path, target]) => {
      const file = /\*|\/$/.test(path) ? undefined : fileOf(target);
      return file ? [[name + path.slice(1), toFileUrl(`${folder}/${file}`)]] : [];
    }),
  );
}

/**
 * An import map that resolves all of lp's imports in `node_modules`. It is undefined if a dependency is not installed.
 * @param {string} home lp's own folder, with a slash at its end.
 * @param {boolean} isBundled Whether lp will run from its bundle.
 * @returns {ImportMap | undefined}
 */
export function importMapFor(home, isBundled) {
  if (!exists(`${home}package.json`)) return undefined;
  const { name, dependencies = {} } = manifestIn(home);
  const folders = Object.keys(dependencies).map((name) => findPackage(name, home));
  if (folders.includes(undefined)) return undefined;
  /** @type {ImportMap} */
  const map = { imports: specifiersOf(name, home, manifestIn(home, "deno.json")), scopes: {} };
  /** @type {(scope: Specifiers, name: string, folder: string) => void} */
  const add = (scope, name, folder) => {
    const [url, manifest] = [toFileUrl(`${folder}/`), manifestIn(folder)];
    Object.assign(scope, { [`${name}/`]: url }, specifiersOf(name, folder, manifest));
    if (map.scopes[url]) return;
    const own = map.scopes[url] = {};
    for (const needed of Object.keys(manifest.dependencies ?? {})) {
      const found = findPackage(needed, folder);
      if (found) add(own, needed, found);
    }
  };
  for (const [i, [name, version]] of Object.entries(dependencies).entries()) {
    add(map.imports, name, String(folders[i]));
    map.imports[`npm:${name}@${version}`] = map.imports[name] ?? `npm:${name}@${version}`;
  }
  // A plugin must import the same modules as lp itself, or `instanceof` would fail for their classes.
  for (const entry of ENTRIES) {
    const [source, url] = [home + entry, fileFor(home, entry, isBundled)].map(toFileUrl);
    for (const name in map.imports) if (map.imports[name] === source) map.imports[name] = url;
    map.imports[source] = url;
  }
  for (const name of BUILT_INS) map.imports[name] ??= `node:${name}`;
  return map;
}

/**
 * The arguments for `deno run` that start one module of the lp in `home`, so that it finds its libraries.
 * @param {string} home
 * @param {string} entry
 * @param {boolean} isBundled
 * @param {ImportMap | undefined} map What {@link importMapFor} gives.
 * @returns {string[]}
 */
export function denoArgumentsFor(home, entry, isBundled, map) {
  // Deno's own support for `node_modules` is turned off. It refuses TypeScript files in that folder, and the `npm:`
  // imports of a project's plugins.
  return map
    ? [
      "--no-config",
      "--no-lock",
      "--node-modules-dir=none",
      "--unstable-detect-cjs",
      // Without this, Deno reads every module that an `import()` names before it starts. deno.json says the same.
      "--unstable-lazy-dynamic-imports",
      `--import-map=data:application/json,${JSON.stringify(map).replace(/[%#?]/g, encodeURIComponent)}`,
      fileFor(home, entry, isBundled),
    ]
    : ["--config", `${home}deno.json`, home + entry];
}
