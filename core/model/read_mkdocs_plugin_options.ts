import { flag } from "./config.ts";
import { isDict, listOf, type Params, type Value } from "./value.ts";

/** The MkDocs plugins whose options lp reads. An earlier one overrides a later one. */
export const PLUGIN_NAMES = ["lp", "lcd-md-replace", "lcd-find-pages"];

/**
 * Converts a list such as `plugins` to a mapping from each name to its options. It accepts every form that MkDocs does.
 */
function optionsByName(list: Value | undefined): Record<string, Params> {
  const entries = listOf(list).flatMap((item): [string, Value][] =>
    isDict(item) ? Object.entries(item) : [[String(item), {}]]
  );
  return Object.fromEntries(entries.map(([name, options]) => [name, isDict(options) ? options : {}]));
}

/** An option that is true or false, in any of the words that YAML 1.1 has for them. */
export function switchOf(value: Value | undefined): boolean | undefined {
  return flag.cast(value ?? null) as boolean | undefined;
}

/** The plugins that are not switched off, with their options. */
export function pluginsOf(mkdocs: Params): Record<string, Params> {
  const listed = Object.entries(optionsByName(mkdocs.plugins));
  return Object.fromEntries(listed.filter(([, { enabled }]) => switchOf(enabled) !== false));
}

/** The markdown extensions with their options, each under its usual name. */
export function extensionsOf(config: Params): Record<string, Params> {
  const usual = (name: string): string =>
    name.replace(/^markdown\.extensions\.|:.*/g, "").replace(/^(markdown_include)\.include$/, "$1");
  const listed = Object.entries(optionsByName(config.markdown_extensions));
  return Object.fromEntries(listed.map(([name, options]) => [usual(name), options]));
}

/** lp's keys in a `mkdocs.yml`: those under its own plugin, and the equivalents of docutools' plugins. */
export function ownKeysOf(mkdocs: Params): Params {
  const plugins = optionsByName(mkdocs.plugins);
  const pick = (from: Params, keys: string[]): Params =>
    Object.fromEntries(Object.entries(from).filter(([key]) => keys.includes(key)));
  const replace = plugins["lcd-md-replace"];
  // `enabled` is MkDocs' own switch for any plugin. `noSandbox` is an option of the adapter, which no config
  // can set for the command line.
  const { enabled: _, noSandbox: __, ...own } = plugins.lp ?? {};
  return {
    ...plugins["lcd-lp"] && { compat: "docutools" },
    ...replace && pick(replace, ["separator", "seperator", "replacement_file"]),
    ...pick(plugins["lcd-find-pages"] ?? {}, ["find-pages"]),
    ...plugins["lcd-blacklist"] && { blacklist: plugins["lcd-blacklist"] },
    ...own,
  };
}
