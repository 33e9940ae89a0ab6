import { describe, messageOf, type Problem, UsageError } from "../../base/problem.ts";
import { nearest, suggestion } from "../../base/text/did_you_mean.ts";
import { type Config, CONFIG_KEYS, modeEntryError, OWN_KEYS } from "../../model/config.ts";
import { misspellings, normalize } from "../../model/parameters.ts";
import type { IncludeEntry } from "../../model/project.ts";
import { isDict, listOf, type Params, type Value } from "../../model/value.ts";
import { contentOf, type Layer, readLayers } from "./config_inheritance.ts";
import { ownKeysOf, PLUGIN_NAMES } from "../../model/read_mkdocs_plugin_options.ts";
import { lineOfKey } from "./yaml.ts";

export interface ConfigFile {
  config: Config;
  include: IncludeEntry[];
  /** Whether it is written for MkDocs. */
  isMkdocs: boolean;
  warnings: Problem[];
  /** Makes an error that names the file and line of a key. */
  errorAt(keys: string[], message: string): UsageError;
}

/**
 * lp does not warn about a key that resembles one of these, such as `_theme`, since it may belong to a hook or hold a
 * YAML anchor. MkDocs itself reports a real misspelling.
 */
const LEFT_TO_MKDOCS = ["theme", "markdown_extensions", "plugins", "hooks", "exclude_docs", "draft_docs"];

type Warn = (keys: string[], message: string) => void;

/** Returns the file and line of a key. For a key that comes from a YAML alias, it returns those of its parent key. */
function placeOf(layers: readonly Layer[], keys: readonly string[]): Pick<Problem, "page" | "line"> {
  for (const parents of [...PLUGIN_NAMES.map((name) => ["plugins", name]), []]) {
    for (const { path, source } of layers) {
      const line = lineOfKey(source, [...parents, ...keys]);
      if (line) return { page: path, line };
    }
  }
  return keys.length > 1 ? placeOf(layers, keys.slice(0, -1)) : { page: layers[0].path, line: 1 };
}

function warningsOnReading({ path: page, encoding, source }: Layer, isTrusted: boolean): Problem[] {
  return [
    ...encoding === "windows-1252" ? ["The config is not UTF-8, and was read as Windows-1252"] : [],
    ...!isTrusted && /!ENV\b|^INHERIT:/m.test(source)
      ? ["--no-exec and --sandbox leave out what !ENV and INHERIT would read"]
      : [],
  ].map((message) => ({ page, line: 0, message }));
}

function warnOfUnknown(keys: string[], known: string[], warn: Warn): void {
  for (const key of keys.filter((key) => !known.includes(key) && key !== "INHERIT")) {
    warn([key], `Unknown config key "${key}".${suggestion(key, known)}`);
  }
}

const isNamedForMkdocs = ({ path }: Layer): boolean => /(^|\/)mkdocs[^/]*$/.test(path);

/** The merged config, with lp's keys moved up from the entry of its MkDocs plugin. A key with no value is left out. */
function settingsOf(layers: readonly Layer[], warn: Warn): Params {
  const content = contentOf(layers);
  const own = ownKeysOf(content);
  const known = Object.keys(CONFIG_KEYS);
  const isMkdocs = "plugins" in content || layers.some(isNamedForMkdocs);
  // MkDocs has many keys that lp does not know. So an unknown key is reported only if it resembles a known one.
  const strict = known.filter((key) => !LEFT_TO_MKDOCS.includes(key));
  warnOfUnknown(Object.keys(content).filter((key) => !isMkdocs || nearest(key, strict, 2)), known, warn);
  warnOfUnknown(Object.keys(own), Object.keys(OWN_KEYS), warn);
  return Object.fromEntries(Object.entries({ ...content, ...own }).filter(([, value]) => value !== null));
}

/**
 * Reads and checks a config file.
 *
 * @param env For `!ENV`. Undefined for a project that is not trusted, which gets no `INHERIT` either.
 * @throws {UsageError} With the file and line of a mistake.
 */
export function readConfig(file: string, env: Record<string, string> | undefined): ConfigFile {
  const layers = readLayers(file, env);
  const warnings = layers.flatMap((layer) => warningsOnReading(layer, env !== undefined));
  const warn: Warn = (keys, message) => void warnings.push({ ...placeOf(layers, keys), message });
  const errorAt: ConfigFile["errorAt"] = (keys, message) =>
    new UsageError(describe({ ...placeOf(layers, keys), message }));

  const config = settingsOf(layers, warn);
  for (const [key, { wants, cast }] of Object.entries(CONFIG_KEYS).filter(([key]) => key in config)) {
    const value = cast(config[key]);
    if (value === undefined) {
      throw errorAt([key], `Cannot use ${key}: ${JSON.stringify(config[key])}: expected ${wants}`);
    }
    config[key] = value;
  }
  if (config.seperator) config.separator ??= config.seperator;

  for (const [name, entry] of Object.entries(config.modes ?? {})) {
    const fault = modeEntryError(entry);
    if (fault) throw errorAt(["modes", name], `Cannot use the mode "${name}": ${fault}`);
  }

  /** Checks the block parameters that stand below a key. */
  const paramsAt = (parent: string, written: Params): Params => {
    const params: Params = {};
    for (const [key, value] of Object.entries(written)) {
      for (const message of misspellings({ [key]: value })) warn([parent, key], message);
      try {
        Object.assign(params, normalize({ [key]: value }));
      } catch (error) {
        // A parameter without a value keeps its default. `!ENV` gives no value for a variable that is not set.
        if (value !== null) throw errorAt([parent, key], messageOf(error));
      }
    }
    return params;
  };
  // All plain globs form one entry, so that a glob with `!` can exclude files that the others match.
  const included = (config.include ?? []) as Value[];
  const include = !included.length
    ? []
    : [{ files: included.filter((each) => !isDict(each)) }, ...included.filter(isDict)]
      .map(({ files, ...params }) => ({
        files: listOf(files) as string[],
        params: paramsAt("include", params),
        place: placeOf(layers, ["include"]),
      })).filter(({ files }) => files.length);
  return {
    config: { ...config, defaults: paramsAt("defaults", (config.defaults ?? {}) as Params) } as Config,
    include,
    isMkdocs: layers.some(isNamedForMkdocs),
    warnings,
    errorAt,
  };
}
