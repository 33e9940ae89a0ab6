/**
 * Returns a function that imports a module when it is first called.
 *
 * @param importer The caller's `import.meta`, against which the path is resolved.
 * @deprecated Write `await import("./module.ts")` where the module is needed.
 */
export function lazy<Module>(path: string, importer: ImportMeta): () => Promise<Module> {
  let module: Promise<Module> | undefined;
  return () => module ??= import(new URL(path, importer.url).href);
}
