/** Reads a config file and the files that it inherits from through MkDocs' `INHERIT`. Each file is one "layer". */
import { basename, dirname, relative, resolve } from "../../base/files/posix_path.ts";
import { realPath } from "../../base/files/fs.ts";
import { reasonOf } from "../../base/files/error_reason.ts";
import { InputError, UsageError } from "../../base/problem.ts";
import { decode, type Encoding, withUnixLines } from "../../base/text/decode.ts";
import { isDict, type Params, type Value } from "../../model/value.ts";
import { lineOfKey, parseYaml } from "./yaml.ts";

export interface Layer {
  /** Relative to the project root. */
  path: string;
  content: Params;
  source: string;
  encoding: Encoding;
}

/** @param asker The prefix for error messages: the `file:line: ` of the `INHERIT` that names this file. */
function readLayer(file: string, path: string, env: Record<string, string>, asker = ""): Layer {
  try {
    const { text, encoding } = decode(Deno.readFileSync(file));
    const source = withUnixLines(text);
    const content = parseYaml(source, env) ?? {};
    if (isDict(content)) return { path, content, source, encoding };
    throw new InputError('Expected "key: value" lines, such as site_name: My docs', 1);
  } catch (error) {
    if (error instanceof InputError) throw new UsageError(`${path}:${error.line}: ${error.message}`);
    if (error instanceof Deno.errors.NotCapable) throw error;
    throw new UsageError(`${asker}Cannot read "${path}": ${reasonOf(error)}`);
  }
}

/**
 * Reads a config file, then the one that it inherits from, and so on.
 *
 * @param env For `!ENV`. Undefined for a project that is not trusted, which gets no `INHERIT` either.
 * @throws {UsageError} With the file and line of a mistake.
 */
export function readLayers(file: string, env: Record<string, string> | undefined): Layer[] {
  const root = dirname(file);
  const layers = [readLayer(file, basename(file), env ?? {})];
  for (const seen = new Set<string>();;) {
    const { path, source, content: { INHERIT: name } } = layers.at(-1)!;
    if (!env || typeof name !== "string") return layers;
    const asker = `${path}:${lineOfKey(source, ["INHERIT"]) ?? 1}: `;
    seen.add(realPath(file));
    file = resolve(dirname(file), name);
    if (seen.has(realPath(file))) throw new UsageError(`${asker}INHERIT goes round in a circle`);
    layers.push(readLayer(file, relative(root, file), env, asker));
  }
}

function merged(base: Value, over: Value): Value {
  if (!isDict(base) || !isDict(over)) return over;
  return { ...base, ...Object.fromEntries(Object.entries(over).map(([k, v]) => [k, merged(base[k], v)])) };
}

/** Merges the config files. Mappings are merged key by key, and any other value is replaced. */
export function contentOf(layers: readonly Layer[]): Params {
  return layers.reduceRight<Value>((base, { content }) => merged(base, content), {}) as Params;
}
