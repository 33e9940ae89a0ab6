import { join } from "node:path";
import {
  BlockFailure,
  type Context,
  isDict,
  messageOf,
  type Params,
  statOf,
} from "../../core/contract/mod.ts";

/** The folder with a project's manifests and lock files. */
export class ManifestFolder {
  constructor(readonly path: string, readonly lp: Context["lp"]) {}

  /** A JSON or TOML file, if it exists. The result depends on it either way, since it may appear later. */
  async read(name: string, format: "json" | "toml"): Promise<Params | undefined> {
    const file = join(this.path, name);
    await this.lp.dependOn(file);
    if (!statOf(file)?.isFile) return undefined;
    const text = await this.lp.readText(file);
    const { parse } = format === "json" ? JSON : await import("npm:smol-toml@1.9.1");
    try {
      return dictAt(parse(text));
    } catch (error) {
      throw new BlockFailure(`Cannot read "${name}": ${messageOf(error).split("\n")[0]}`);
    }
  }
}

/** The dict at a path of keys. Anything else there counts as an empty one. */
export function dictAt(value: unknown, ...keys: string[]): Params {
  const found = keys.reduce((at, key) => isDict(at) ? at[key] : undefined, value);
  return isDict(found) ? found : {};
}

export function textOrNone(value: unknown): string | undefined {
  return typeof value === "string" && value ? value : undefined;
}

/** The names in a folder that may not exist. */
export function namesIn(folder: string): string[] {
  return statOf(folder)?.isDirectory ? Array.from(Deno.readDirSync(folder), ({ name }) => name).sort() : [];
}
