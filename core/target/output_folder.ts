import { join, relative } from "node:path";
import { filesBelow } from "../files/below.ts";
import { isInside, realPath, statOf } from "../files/paths.ts";
import { UsageError } from "../problem.ts";
import type { Project } from "../project/project.ts";
import { isPage, MANIFEST, type Sources } from "../project/sources.ts";

/** The output folder is never searched for pages, so one that names a folder of pages would hide them for good. */
function hiddenPage({ site, root, options }: Project, { base }: Sources): string | undefined {
  const isAmongSources = isInside(base, site) && (base !== root || options.out !== undefined);
  const isForeign = statOf(site) && !statOf(join(site, MANIFEST));
  return isAmongSources && isForeign ? filesBelow(site).find(isPage) : undefined;
}

/** @throws {UsageError} When writing to the output folder could harm or hide the sources. */
export function checkOutputFolder(project: Project, sources: Sources): void {
  const { site, root, cwd } = project;
  const refusal = (why: string): UsageError =>
    new UsageError(`Cannot write to "${relative(cwd, site) || "."}": ${why}. Choose another --out`);
  const folder = realPath(site);
  const holds = (source: string): boolean => isInside(site, source) || isInside(folder, realPath(source));
  if ([sources.base, root, ...sources.pages].some(holds)) throw refusal("it is, or holds, the sources");
  if (statOf(site)?.isDirectory === false) throw refusal("it is a file");
  const page = hiddenPage(project, sources);
  if (page) throw refusal(`it holds the source "${relative(cwd, page)}"`);
}
