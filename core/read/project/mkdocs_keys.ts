import { isDict, listOf, type Params, type Value } from "../../model/value.ts";

/** The MkDocs plugins whose options lp reads, strongest first. */
export const PLUGIN_NAMES = ["lp", "lcd-md-replace", "lcd-find-pages"];

/** `plugins` as a mapping, in whichever of MkDocs' forms it is written. */
function pluginsOf(mkdocs: Params): Record<string, Params> {
  const entries = listOf(mkdocs.plugins).flatMap((item): [string, Value][] =>
    isDict(item) ? Object.entries(item) : [[String(item), {}]]
  );
  return Object.fromEntries(entries.map(([name, options]) => [name, isDict(options) ? options : {}]));
}

/** lp's keys in a `mkdocs.yml`: those under its own plugin, and what docutools' plugins stand for. */
export function ownKeysOf(mkdocs: Params): Params {
  const plugins = pluginsOf(mkdocs);
  const pick = (from: Params, keys: string[]): Params =>
    Object.fromEntries(Object.entries(from).filter(([key]) => keys.includes(key)));
  const replace = plugins["lcd-md-replace"];
  // `enabled` is MkDocs' own switch for any plugin.
  const { enabled: _, ...own } = plugins.lp ?? {};
  return {
    ...plugins["lcd-lp"] && { compat: "docutools" },
    ...replace && pick(replace, ["separator", "seperator", "replacement_file"]),
    ...pick(plugins["lcd-find-pages"] ?? {}, ["find-pages"]),
    ...plugins["lcd-blacklist"] && { blacklist: plugins["lcd-blacklist"] },
    ...own,
  };
}
