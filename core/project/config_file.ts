import { basename, dirname, resolve } from "node:path";
import { faultOfMode } from "../plugins/permissions.ts";
import { InputError, messageOf, type Problem, UsageError } from "../problem.ts";
import { isDict, type Params, type Value } from "../scan/literal.ts";
import { misspellings, normalize } from "../scan/parameters.ts";
import { decode, withUnixLines } from "../text/decode.ts";
import { escapeRegExp } from "../text/markup.ts";
import { suggestion } from "../text/nearest.ts";
import { type Config, CONFIG_KEYS, OWN_KEYS } from "./config.ts";
import { ownKeysOf } from "./mkdocs_keys.ts";
import { parseYaml } from "./yaml.ts";

const MAX_INHERITANCE = 10;

interface YamlFile {
  content: Params;
  source: string;
  encoding: string;
}

function merged(base: Value, over: Value): Value {
  if (!isDict(base) || !isDict(over)) return over;
  return { ...base, ...Object.fromEntries(Object.entries(over).map(([k, v]) => [k, merged(base[k], v)])) };
}

/** @param shown The file's name in messages. */
function readYaml(file: string, shown: string, env: Record<string, string>): YamlFile {
  try {
    const { text, encoding } = decode(Deno.readFileSync(file));
    const source = withUnixLines(text);
    const content = parseYaml(source, env) ?? {};
    if (isDict(content)) return { content, source, encoding };
    throw new InputError('Expected "key: value" lines, such as site_name: My docs', 1);
  } catch (error) {
    if (error instanceof InputError) throw new UsageError(`${shown}:${error.line}: ${error.message}`);
    if (error instanceof Deno.errors.NotCapable) throw error;
    throw new UsageError(`Cannot read "${shown}": ${messageOf(error)}`);
  }
}

/** A file's content on top of that of the files that it names with MkDocs' `INHERIT`. */
function withInherited(content: Params, file: string, env: Record<string, string>, depth = 0): Params {
  const { INHERIT: name } = content;
  if (typeof name !== "string") return content;
  if (depth > MAX_INHERITANCE) throw new UsageError(`${name}: INHERIT goes round in a circle`);
  const parentFile = resolve(dirname(file), name);
  const parent = withInherited(readYaml(parentFile, name, env).content, parentFile, env, depth + 1);
  return merged(parent, content) as Params;
}

/**
 * Reads and checks a config file.
 *
 * @param env For `!ENV`. Undefined for a project that is not trusted, which gets no `INHERIT` either.
 * @throws {UsageError} With the file and line of a mistake.
 */
export function readConfig(
  file: string,
  env: Record<string, string> | undefined,
): { config: Config; warnings: Problem[] } {
  const page = basename(file);
  const { content: written, source, encoding } = readYaml(file, page, env ?? {});
  const content = env ? withInherited(written, file, env) : written;
  const lineOf = (key: string): number => {
    const pattern = new RegExp(`(^|[\\s{,])["']?${escapeRegExp(key)}["']?\\s*:`);
    return source.split("\n").findIndex((line) => pattern.test(line)) + 1 || 1;
  };
  const warnings: Problem[] = [];
  const warn = (key: string, message: string): void =>
    void warnings.push({ page, line: lineOf(key), message });
  if (encoding === "windows-1252") {
    warnings.push({ page, line: 0, message: "The config is not UTF-8, and was read as Windows-1252" });
  }
  if (!env && /!ENV\b|^INHERIT:/m.test(source)) {
    warnings.push({ page, line: 0, message: "--no-exec leaves out what !ENV and INHERIT would read" });
  }

  const isMkdocs = /^mkdocs/.test(page) || "plugins" in content;
  const own = isMkdocs ? ownKeysOf(content) : content;
  const known = Object.keys(isMkdocs ? OWN_KEYS : CONFIG_KEYS);
  for (const key of Object.keys(own).filter((key) => !known.includes(key) && key !== "INHERIT")) {
    warn(key, `Unknown config key "${key}".${suggestion(key, known)}`);
  }
  const config = Object.fromEntries(
    Object.entries({ ...content, ...own }).filter(([, value]) => value !== null),
  );
  if (typeof config.site_name === "number") config.site_name = String(config.site_name);
  if (config["find-pages"] === true) config["find-pages"] = ["."];
  for (const [key, [wants, isRight]] of Object.entries(CONFIG_KEYS)) {
    if (!(key in config) || isRight(config[key])) continue;
    throw new UsageError(
      `${page}:${lineOf(key)}: Cannot use ${key}: ${JSON.stringify(config[key])}: expected ${wants}`,
    );
  }
  if (config.seperator) config.separator ??= config.seperator;

  for (const [name, entry] of Object.entries(config.modes ?? {})) {
    const fault = faultOfMode(entry);
    if (fault) throw new UsageError(`${page}:${lineOf(name)}: Cannot use the mode "${name}": ${fault}`);
  }

  const defaults: Params = {};
  for (const [key, value] of Object.entries(config.defaults ?? {})) {
    for (const message of misspellings({ [key]: value })) warn(key, message);
    try {
      Object.assign(defaults, normalize({ [key]: value }));
    } catch (error) {
      throw new UsageError(`${page}:${lineOf(key)}: ${messageOf(error)}`);
    }
  }
  return { config: { ...config, defaults } as Config, warnings };
}
