import type { Project } from "../../model/project.ts";
import type { Params } from "../../model/value.ts";

/** The project's parameters for the blocks of one file. Only a project with `include` loads the library for globs. */
export async function defaultsFor(file: string, project: Project): Promise<Params> {
  return project.include
    ? (await import("./include_patterns.ts")).defaultsOf(file, project)
    : project.defaults;
}
