/**
 * Deno reads every module that a literal `import()` names before the program starts, and the registry's record of
 * every npm package among them. So the parts that most runs never use are loaded by name, through this list.
 */
interface Parts {
  "cache/docutools.ts": typeof import("./cache/docutools.ts");
  "cache/glob.ts": typeof import("./cache/glob.ts");
  "commands/bridge.ts": typeof import("./commands/bridge.ts");
  "commands/cache.ts": typeof import("./commands/cache.ts");
  "commands/init.ts": typeof import("./commands/init.ts");
  "commands/plugins.ts": typeof import("./commands/plugins.ts");
  "commands/run.ts": typeof import("./commands/run.ts");
  "commands/serve.ts": typeof import("./commands/serve.ts");
  "commands/task.ts": typeof import("./commands/task.ts");
  "commands/update.ts": typeof import("./commands/update.ts");
  "output/screen.ts": typeof import("./output/screen.ts");
  "plan/xxhash.ts": typeof import("./plan/xxhash.ts");
  "plugins/sandbox.ts": typeof import("./plugins/sandbox.ts");
  "project/config_file.ts": typeof import("./project/config_file.ts");
  "project/gitignore.ts": typeof import("./project/gitignore.ts");
  "project/yaml.ts": typeof import("./project/yaml.ts");
  "replace/replace.ts": typeof import("./replace/replace.ts");
  "replace/snippets.ts": typeof import("./replace/snippets.ts");
  "run/debugger.ts": typeof import("./run/debugger.ts");
  "site/site.ts": typeof import("./site/site.ts");
  "target/diff.ts": typeof import("./target/diff.ts");
  "target/markdown_files.ts": typeof import("./target/markdown_files.ts");
  "terminal/tmux.ts": typeof import("./terminal/tmux.ts");
}

const loaded = new Map<string, Promise<unknown>>();

/** Imports a part of `core/`. */
export function load<Path extends keyof Parts>(path: Path): Promise<Parts[Path]> {
  // Even for a module that it has, `import()` costs a round through Deno's loader.
  if (!loaded.has(path)) loaded.set(path, import(new URL(path, import.meta.url).href));
  return loaded.get(path) as Promise<Parts[Path]>;
}
