import { visibleFilesBelow } from "../../base/files/walk.ts";
import { WriteBoundary } from "../../base/files/write_boundary.ts";
import { join, relative } from "../../base/files/posix_path.ts";
import { isInside, realPath, statOf } from "../../base/files/fs.ts";
import { UsageError } from "../../base/problem.ts";
import { isPublishable } from "../../read/formats/table.ts";
import { MANIFEST } from "../../model/file_names.ts";
import type { Project } from "../../model/project.ts";
import type { Sources } from "../../model/source_files.ts";

/**
 * Returns a page of the author's inside the output folder, if there is one. lp never searches an output folder for
 * pages, so building into that folder would hide the page from every later run.
 */
function hiddenPage({ site, root }: Project, { base }: Sources, isNamed: boolean): string | undefined {
  const isAmongSources = isInside(base, site) && (base !== root || isNamed);
  const isForeign = statOf(site) && !statOf(join(site, MANIFEST));
  return isAmongSources && isForeign ? visibleFilesBelow(site).find(isPublishable) : undefined;
}

/**
 * Refuses an output folder that is not safe to build into.
 *
 * @param isNamed Whether `--out` named the folder.
 * @throws {UsageError} When writing to it could harm or hide the sources.
 */
export function checkOutputFolder(project: Project, sources: Sources, isNamed: boolean): void {
  const { site, root, cwd } = project;
  const refusal = (why: string): UsageError =>
    new UsageError(`Cannot write to "${relative(cwd, site) || "."}": ${why}. Choose another --out`);
  const folder = realPath(site);
  const holds = (source: string): boolean => isInside(site, source) || isInside(folder, realPath(source));
  if ([sources.base, root, ...sources.pages].some(holds)) throw refusal("it is, or holds, the sources");
  // The user may name any folder with --out, but a link in an untrusted project must not redirect it.
  const isUntrusted = project.untrusted &&
    (!isNamed || (isInside(root, site) && folder !== join(realPath(root), relative(root, site))));
  const objection = isUntrusted && new WriteBoundary(root).whyForbidden(site, false);
  if (objection) throw refusal(`${objection}, and the project is not trusted`);
  if (statOf(site)?.isDirectory === false) throw refusal("it is a file");
  const page = hiddenPage(project, sources, isNamed);
  if (page) throw refusal(`it holds the source "${relative(cwd, page)}"`);
}
