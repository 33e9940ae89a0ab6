/** Reads `pyproject.toml` and the lock file of uv, PDM or Poetry. */
import { BlockFailure, listOf, type Params } from "../../core/contract/mod.ts";
import { type Dependency, type DirectDependencies, roleOf } from "./dependency.ts";
import { dictAt, type ManifestFolder, textOrNone } from "./manifest_folder.ts";
import { canonical, installedPackages } from "./site_packages.ts";

export const PYTHON_LOCKS = ["uv.lock", "pdm.lock", "poetry.lock"];

/** The names in lists of requirements such as `requests[socks]>=2`. */
function namesOf(lists: unknown[]): Set<string> {
  const requirements = lists.flat().filter((item) => typeof item === "string");
  return new Set(requirements.map((text) => canonical(/^\s*([\w.-]*)/.exec(text)![1])));
}

function directDependencies(pyproject: Params): DirectDependencies {
  const groups = (...keys: string[]): unknown[] => Object.values(dictAt(pyproject, ...keys));
  const poetry = dictAt(pyproject, "tool", "poetry");
  return {
    run: namesOf([
      dictAt(pyproject, "project").dependencies,
      ...groups("project", "optional-dependencies"),
      Object.keys(dictAt(poetry, "dependencies")),
    ]),
    development: namesOf([
      ...groups("dependency-groups"),
      dictAt(pyproject, "tool", "uv")["dev-dependencies"],
      ...groups("tool", "pdm", "dev-dependencies"),
      Object.keys(dictAt(poetry, "dev-dependencies")),
      ...groups("tool", "poetry", "group").map((group) => Object.keys(dictAt(group, "dependencies"))),
    ]),
  };
}

export async function pythonDependencies(folder: ManifestFolder): Promise<Dependency[] | undefined> {
  for (const file of PYTHON_LOCKS) {
    const lock = await folder.read(file, "toml");
    if (!lock) continue;
    const pyproject = await folder.read("pyproject.toml", "toml");
    if (!pyproject) {
      throw new BlockFailure(`Cannot list dependencies: "${file}" has no pyproject.toml beside it`);
    }
    const [wanted, about] = [directDependencies(pyproject), installedPackages(folder)];
    // uv locks the project itself too.
    const own = canonical(String(dictAt(pyproject, "project").name ?? ""));
    return listOf(lock.package).map((entry) => dictAt(entry)).flatMap((entry) => {
      const [name, version] = [String(entry.name ?? ""), String(entry.version ?? "")];
      if (canonical(name) === own) return [];
      const installed = about(name, version);
      const description = textOrNone(entry.description ?? entry.summary) ?? installed.description;
      return [{ ...installed, name, version, description, role: roleOf(canonical(name), wanted) }];
    });
  }
}
