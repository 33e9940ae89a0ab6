import { join, relative } from "../base/files/posix_path.ts";
import { isInside } from "../base/files/fs.ts";
import type { Problem } from "../base/problem.ts";

/** The files of a run. */
export interface Sources {
  /** The folder that output paths are relative to. */
  base: string;
  /** The folders and files that were searched, absolute. */
  given: string[];
  /** Whether the run covers the whole docs folder, or the whole current folder in a project without one. */
  isWholeSite: boolean;
  /** The files that lp reads, absolute, in path order. Those from `include` may be outside `base`. */
  pages: string[];
  /** The files in those folders that would be pages if a parameter such as `examples` were set. */
  passedOver: string[];
  /** Those of the pages that the config's `include` has added. */
  included: string[];
  /** The other files that belong in the site. */
  files: string[];
  /** Folders outside `base` that are part of the site, with their place in it. */
  mounts: Map<string, string>;
  /** Whether the config keeps a file out of this run. */
  isExcluded(file: string): boolean;
  warnings: Problem[];
}

/** Which pages a run takes: the published ones, those and `draft_docs`, or all, including `exclude_docs`. */
export type PageFilter = "published" | "drafts" | "all";

/** Where the `docs/` folders of plugins appear in the site. */
export const PLUGIN_DOCS = "lp/plugs";

/** A source's path in the site. */
export function docsPathOf({ base, mounts }: Pick<Sources, "base" | "mounts">, file: string): string {
  for (const [folder, place] of mounts) {
    if (isInside(folder, file)) return join(place, relative(folder, file));
  }
  return relative(base, file);
}

/** The source that has this path in the site, or would. */
export function sourceAt({ base, mounts }: Pick<Sources, "base" | "mounts">, docsPath: string): string {
  for (const [folder, place] of mounts) {
    if (isInside(place, docsPath)) return join(folder, relative(place, docsPath));
  }
  return join(base, docsPath);
}
