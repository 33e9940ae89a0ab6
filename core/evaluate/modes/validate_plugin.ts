/** Checks the shape of a plugin's exports and results once, so that the rest of lp can rely on it. */
import type { Plugin, Result } from "../../contract/types.ts";
import type { AssetLists, Statement } from "../../model/result.ts";
import { isDict, listOf } from "../../model/value.ts";

/** Libraries that several plugins may need on one page. */
export const SHARED_ASSETS: Record<string, Record<string, AssetLists>> = {
  d3: { d3: { header: ["npm:d3@7.9.2/dist/d3.min.js"] } },
  raphael: { raphael: { header: ["npm:raphael@2.3.0/raphael.min.js"] } },
  jquery: { jquery: { header: ["npm:jquery@3.7.1/dist/jquery.min.js"] } },
  get jquery_datatables() {
    const header = ["npm:datatables.net@1.13.11/js/jquery.dataTables.min.js"];
    return { ...this.jquery, jquery_datatables: { header } };
  },
};

const shown = (value: unknown): string =>
  Deno.inspect(value, { depth: 1, breakLength: Infinity }).slice(0, 80);

function refuse(what: string, value: unknown, wanted: string): never {
  throw new TypeError(`${what} ${shown(value)}, expected ${wanted}`);
}

/** Whether `res` is a list of statements. */
export function isStatements(res: unknown): res is Statement[] {
  return Array.isArray(res) &&
    res.every((item) => isDict(item) && typeof item.cmd === "string" && typeof item.output === "string");
}

/** @throws {TypeError} For a module that is no plugin. */
export function checkPlugin(module: Record<string, unknown>): Plugin {
  const plugin = ("run" in module || !isDict(module.default) ? module : module.default) as Record<
    string,
    unknown
  >;
  const { run } = plugin;
  if (typeof run !== "function" && run !== "cmd" && run !== "cmd:escaped") {
    refuse('its export "run" is', run, 'a function, "cmd" or "cmd:escaped"');
  }
  for (const name of ["req_kw", "appliesChecks", "honours"]) {
    const value = plugin[name];
    if (value !== undefined && !Array.isArray(value)) {
      refuse(`its export "${name}" is`, value, "a list of names");
    }
  }
  return plugin as unknown as Plugin;
}

/** @throws {TypeError} For a value that is no result. */
export function checkResult(value: unknown, plugin: Plugin): Result {
  const given = typeof value === "string" ? { res: value } : value;
  if (!isDict(given)) refuse("it returned", value, "a string or { res }");
  const formatted = given.formatted ?? plugin.formatted;
  const res = given.res ?? (typeof formatted === "string" ? formatted : undefined);
  if (typeof res !== "string" && typeof res !== "object") refuse("it returned", value, "a string or { res }");
  if (!["string", "boolean", "undefined"].includes(typeof formatted)) {
    refuse('its "formatted" is', formatted, "markdown or true");
  }
  for (const key of ["gfm", "lang"]) {
    if (typeof (given[key] ?? "") !== "string") refuse(`its "${key}" is`, given[key], "a string");
  }
  return { ...given, res, formatted, nocache: Boolean(given.nocache ?? plugin.nocache) } as Result;
}

function flatten(asset: unknown): string[] {
  if (asset === undefined || asset === null || asset === "") return [];
  if (typeof asset === "string") return [asset];
  if (typeof asset !== "object") {
    refuse("one of its assets is", asset, "HTML, a URL, or a list or dict of them");
  }
  return Object.values(asset).flatMap(flatten);
}

/** Adds the `header`, `footer` and `md` of `assets` to `lists`. */
export function addAssets(lists: AssetLists, assets: unknown): void {
  if (!isDict(assets)) refuse("its assets are", assets, "a dict of header, footer and md");
  for (const place of ["header", "footer", "md"] as const) {
    const items = flatten(assets[place]);
    if (items.length) lists[place] = [...lists[place] ?? [], ...items];
  }
}

/**
 * Adds a plugin's `page_assets` to those of its block: first the shared assets, then its own under the name `owner`.
 */
export function addPageAssets(all: Record<string, AssetLists>, owner: string, assets: unknown): void {
  if (assets === undefined || assets === null) return;
  const own = typeof assets === "string" ? { md: assets } : assets;
  for (const shared of isDict(own) ? listOf(own.mode) : []) {
    const definitions = isDict(shared) ? shared : SHARED_ASSETS[String(shared)];
    if (!definitions) refuse("it asks for the shared asset", shared, Object.keys(SHARED_ASSETS).join(", "));
    for (const [name, definition] of Object.entries(definitions)) addAssets(all[name] = {}, definition);
  }
  addAssets(all[`mode ${owner}`] ??= {}, own);
}
