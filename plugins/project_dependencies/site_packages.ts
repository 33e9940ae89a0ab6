/** Reads what installed Python packages say about themselves, without starting Python. */
import { dirname, join } from "node:path";
import { findProgram, statOf } from "../../core/contract/mod.ts";
import type { PackageMetadata } from "./dependency.ts";
import { type ManifestFolder, namesIn } from "./manifest_folder.ts";

/** Python's package names ignore case, and the difference between `-`, `_` and `.`. */
export function canonical(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

function parseMetadata(text: string): PackageMetadata {
  const [head] = text.split(/\r?\n\r?\n/, 1);
  const field = (name: string): string | undefined =>
    new RegExp(`^${name}: (?!UNKNOWN$)(.+)`, "mi").exec(head)?.[1].trim();
  const classifiers = Array.from(
    head.matchAll(/^Classifier: License ::(?:.*::)? (.+)/gm),
    ([, name]) => name,
  );
  // `License` may hold the whole text of the licence rather than its name.
  const named = /^License: (?!UNKNOWN$)(.{1,40})$(?!\r?\n[ \t])/mi.exec(head)?.[1];
  return {
    description: field("Summary"),
    licence: field("License-Expression") ?? named ?? (classifiers.join(", ") || field("License")),
  };
}

/** Looks in the project's `.venv`, the active environment, and beside the Python that lp would use. */
export function installedPackages(
  { path, lp: { env } }: ManifestFolder,
): (name: string, version: string) => PackageMetadata {
  const python = findProgram(env.LP_PYTHON ?? env.LPDOC_PYTHON ?? "python3", env);
  const prefixes = [
    join(path, ".venv"),
    env.VIRTUAL_ENV,
    env.CONDA_PREFIX,
    python && dirname(dirname(python)),
  ];
  const sites = prefixes.flatMap((prefix) => prefix ? [join(prefix, "lib")] : []).flatMap((lib) =>
    namesIn(lib).filter((name) => /^py(thon|py)/.test(name))
      .flatMap((name) => [join(lib, name, "site-packages"), join(lib, name, "dist-packages")])
  );
  const files = new Map<string, string>();
  for (const site of sites.toReversed()) {
    for (const entry of namesIn(site)) {
      const [, name, version] = /^(.+)-([^-]+)\.dist-info$/.exec(entry) ?? [];
      if (name) files.set(`${canonical(name)} ${version}`, join(site, entry, "METADATA"));
    }
  }
  return (name, version) => {
    const file = files.get(`${canonical(name)} ${version}`);
    return file && statOf(file)?.isFile ? parseMetadata(Deno.readTextFileSync(file)) : {};
  };
}
