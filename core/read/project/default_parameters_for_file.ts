import type { Project } from "../../model/project.ts";
import type { Params } from "../../model/value.ts";

/**
 * Returns the default parameters for the blocks of one file. The glob library is loaded only if the config has
 * `include`.
 */
export async function defaultsFor(file: string, project: Project): Promise<Params> {
  return project.include
    ? (await import("./include_patterns.ts")).defaultsOf(file, project)
    : project.defaults;
}
