import { join } from "node:path";
import { type Context, isDict, messageOf, type Params, statOf } from "../../core/contract/mod.ts";

export type Registry = "pypi" | "npm" | "jsr";

export interface PackageInfo {
  version?: string;
  /** The URL of the package's page at the registry. */
  url?: string;
}

const MANIFESTS: Record<Registry, { file: string; pages: string }> = {
  jsr: { file: "deno.json", pages: "https://jsr.io/" },
  npm: { file: "package.json", pages: "https://www.npmjs.com/package/" },
  pypi: { file: "pyproject.toml", pages: "https://pypi.org/project/" },
};

const dictAt = (table: unknown, key: string): Params => isDict(table) && isDict(table[key]) ? table[key] : {};

async function fieldsOf(file: string, text: string): Promise<Params> {
  try {
    if (file.endsWith(".json")) return { ...JSON.parse(text) };
    const toml = (await import("npm:smol-toml@1.9.1")).parse(text);
    return { ...dictAt(dictAt(toml, "tool"), "poetry"), ...dictAt(toml, "project") };
  } catch (error) {
    throw new Error(`"${file}" does not parse: ${messageOf(error).split("\n")[0]}`);
  }
}

/** The project's package, from the manifest of that registry, else from the first other one that describes it. */
export async function packageOf(
  registry: Registry,
  { project, readText }: Context["lp"],
): Promise<PackageInfo> {
  for (const folder of new Set([project.root, project.repo])) {
    for (const { file, pages } of new Set([MANIFESTS[registry], ...Object.values(MANIFESTS)])) {
      if (!statOf(join(folder, file))?.isFile) continue;
      const { name, version } = await fieldsOf(file, await readText(join(folder, file)));
      if (!name && !version) continue;
      return { version: version ? String(version) : undefined, url: name ? pages + name : undefined };
    }
  }
  return {};
}
