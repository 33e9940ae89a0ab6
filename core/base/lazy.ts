/**
 * Gives a function that imports a module when it is first called. Deno reads every module that a literal `import()`
 * names before the program starts, and the registry's record of every npm package among them. This hides the name.
 *
 * ```ts ignore
 * const loadYaml = lazy<typeof import("./yaml.ts")>("./yaml.ts", import.meta);
 * ```
 */
export function lazy<Module>(path: string, importer: ImportMeta): () => Promise<Module> {
  // Even for a module that it has, `import()` costs a round through Deno's loader.
  let module: Promise<Module> | undefined;
  return () => module ??= import(new URL(path, importer.url).href);
}
