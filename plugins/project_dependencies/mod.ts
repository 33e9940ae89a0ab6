/** Lists a project's dependencies from its lock files, without a request to any registry. */
import { BlockFailure, type Context, type Result } from "../../core/contract/mod.ts";
import { denoDependencies } from "./deno.ts";
import type { Dependency } from "./dependency.ts";
import { ManifestFolder } from "./manifest_folder.ts";
import { npmDependencies } from "./npm.ts";
import { PYTHON_LOCKS, pythonDependencies } from "./python.ts";

/** The titles of the tables, in display order. A package with several roles is listed under the first. */
const TITLES: Record<Dependency["role"], string> = {
  run: "Run dependencies",
  development: "Development dependencies",
  indirect: "Indirect dependencies",
};
/** All columns are text, since versions such as 1.9 and 1.10 must not be sorted or aligned as numbers. */
const COLUMNS = ["Package", "Description", "Version", "Licence"].map((title) => ({ title, type: "string" }));

/**
 * Reads the lock files in the block's directory. If it has none, as for docs in a subfolder, the repository's root is
 * tried.
 */
async function findDependencies({ lp, cwd }: Context): Promise<Dependency[]> {
  for (const path of new Set([await lp.directory(), ...cwd ? [] : [lp.project.repo]])) {
    const folder = new ManifestFolder(path, lp);
    const found: (Dependency[] | undefined)[] = [];
    for (const read of [npmDependencies, denoDependencies, pythonDependencies]) {
      found.push(await read(folder));
    }
    if (found.some(Boolean)) return found.flatMap((dependencies) => dependencies ?? []);
  }
  const locks = ["package-lock.json", "deno.lock", ...PYTHON_LOCKS].join(", ");
  throw new BlockFailure(`Cannot list dependencies: there is no lock file (${locks})`);
}

/** Sorts by name and version. A package that occurs several times is kept once, in the first of its roles. */
function inOrder(dependencies: Dependency[]): Dependency[] {
  const unique = new Map<string, Dependency>();
  for (const role of Object.keys(TITLES)) {
    for (const dependency of dependencies.filter((each) => each.role === role)) {
      const key = `${dependency.name} ${dependency.version}`;
      if (!unique.has(key)) unique.set(key, dependency);
    }
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  return [...unique.values()].sort((a, b) => compare(a.name, b.name) || compare(a.version, b.version));
}

export async function run(_: string, kw: Context): Promise<Result> {
  const all = inOrder(await findDependencies(kw));
  const tables: [title: string, table: Result][] = [];
  for (const [role, title] of Object.entries(TITLES)) {
    const rows = all.filter((dependency) => dependency.role === role)
      .map(({ name, description = "", version, licence = "" }) => [name, description, version, licence]);
    if (rows.length) tables.push([title, await kw.lp.runMode("data_table", rows, { columns: COLUMNS })]);
  }
  const joined = (form: "res" | "formatted" | "gfm"): string =>
    tables.map(([title, table]) => `${form === "res" ? "" : "## "}${title}\n\n${table[form]}`).join("\n\n") ||
    "This project has no dependencies.";
  return { res: joined("res"), formatted: joined("formatted"), gfm: joined("gfm") };
}
