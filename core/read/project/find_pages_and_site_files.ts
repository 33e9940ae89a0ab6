/** Finds the pages of a run, and the other files that belong in its site. */
import { walkFolder } from "../../base/files/walk.ts";
import { basename, dirname, extname, join, relative, resolve } from "../../base/files/posix_path.ts";
import { isInside, linkStatOf, realPath, statOf } from "../../base/files/fs.ts";
import { describe, messageOf, type Problem, UsageError } from "../../base/problem.ts";
import { formatOf, isPublishable } from "../formats/table.ts";
import { isPublic, MANIFEST } from "../../model/file_names.ts";
import { type Format, isSourceCode } from "../../model/format.ts";
import { lenientParam } from "../../model/parameters.ts";
import { mayRead, type Project, untrustedFlagOf } from "../../model/project.ts";
import { type PageFilter, PLUGIN_DOCS, type Sources } from "../../model/source_files.ts";
import { defaultsFor } from "./default_parameters_for_file.ts";
import { tableFiles } from "./mdreplace_config.ts";
import { type IsIgnored, rulesAbove, withRulesOf } from "./walk_with_gitignore.ts";

/**
 * Returns a test for the paths that `exclude_docs` and `draft_docs` leave out. A file or folder that the user has named
 * is never left out.
 */
async function exclusionFor(
  project: Project,
  named: readonly string[],
  takes: PageFilter,
): Promise<IsIgnored> {
  const { config: { exclude_docs, draft_docs }, docs, root } = project;
  const lists = { published: [exclude_docs, draft_docs], drafts: [exclude_docs], all: [] }[takes]
    .flatMap((list) => list ?? []);
  if (!lists.length) return () => false;
  const matches = (await import("./exclude_docs.ts")).exclusionOf(docs ?? root, lists);
  const wanted = named.filter((path) => matches(path, statOf(path)?.isDirectory ?? false));
  return (path, isFolder) => matches(path, isFolder) && !wanted.some((each) => isInside(each, path));
}

class Walker {
  readonly found = new Set<string>();
  readonly warnings: Problem[] = [];

  /** The output folder, the config file and the tables of replacements. They are never copied into the site. */
  readonly #ownFiles: (string | undefined)[];

  constructor(readonly project: Project, readonly isExcluded: IsIgnored = () => false) {
    this.#ownFiles = [project.site, project.configFile, ...tableFiles(project)];
  }

  #warn(path: string, message: string): void {
    this.warnings.push({ page: relative(this.project.root, path), line: 0, message });
  }

  /** Describes the target of a link. If the link must not be followed, it warns and returns undefined. */
  #follow(path: string, ancestors: readonly string[]): Deno.FileInfo | undefined {
    const info = statOf(path);
    const target = realPath(path);
    if (!info) this.#warn(path, "Left out: the link leads nowhere, or round in a loop");
    else if (ancestors.some((ancestor) => isInside(target, ancestor))) {
      this.#warn(path, "Left out: the link makes a loop");
    } else if (!mayRead(this.project, target)) {
      this.#warn(path, `Left out under ${untrustedFlagOf(this.project)}: the link leads out of the project`);
    } else return info;
  }

  /**
   * Adds the files below a folder to `found`.
   *
   * @param isIgnored The rules of `.gitignore`. They are undefined in the docs folder, where git often ignores
   *   generated pages that lp must still read.
   */
  async walk(folder: string, isIgnored: IsIgnored | undefined): Promise<void> {
    /**
     * For each folder that was entered: its `.gitignore` rules, and the real paths of the folders down to it, by which
     * a loop of links is detected.
     */
    const entered = new Map<string, { rules?: IsIgnored; ancestors: string[] }>();
    const enter = async (path: string, rules: IsIgnored | undefined, above: string[]): Promise<void> => {
      entered.set(path, {
        rules: rules && await withRulesOf(path, rules),
        ancestors: [...above, realPath(path)],
      });
    };
    await enter(folder, isIgnored, []);
    for (const entry of walkFolder(folder)) {
      const { name, path } = entry;
      const { rules, ancestors } = entered.get(entry.parent)!;
      entry.enter = false;
      if (!isPublic(name) || /^(node_modules|__pycache__)$/.test(name)) continue;
      if (this.#ownFiles.includes(path)) continue;
      if (this.isExcluded(path, entry.isSymlink ? !!statOf(path)?.isDirectory : entry.isDirectory)) continue;
      if (rules?.(path, entry.isDirectory)) continue;
      const info = entry.isSymlink ? this.#follow(path, ancestors) : entry;
      if (info?.isFile) this.found.add(path);
      // A folder with a manifest is the output of a build.
      entry.enter = !!info?.isDirectory && !linkStatOf(join(path, MANIFEST));
      if (entry.enter) await enter(path, rules, ancestors);
    }
  }

  async add(folder: string): Promise<void> {
    const { docs, repo } = this.project;
    if (docs && isInside(docs, folder)) return await this.walk(folder, undefined);
    await this.walk(folder, await rulesAbove(folder, repo));
  }
}

/** @throws {UsageError} When a folder cannot be read. */
async function addFolder(walker: Walker, folder: string): Promise<void> {
  await walker.add(folder).catch((error) => {
    throw error instanceof Deno.errors.PermissionDenied ? new UsageError(messageOf(error)) : error;
  });
}

/**
 * Finds the files that the config's `include` matches. A file maps to true if a pattern is its exact path, and to false
 * if it was found through a glob or a folder.
 */
async function includedFiles({ project, isExcluded, warnings }: Walker): Promise<Map<string, boolean>> {
  const included = new Map<string, boolean>();
  if (!project.include) return included;
  for (
    const { written, start, matches } of (await import("./include_patterns.ts")).includePatternsOf(project)
  ) {
    const warn = (why: string): void =>
      void warnings.push({ ...project.include!.entries[0].place, message: `"${written}" in include ${why}` });
    if (!mayRead(project, start)) {
      warn(`is left out under ${untrustedFlagOf(project)}: it is outside the project`);
      continue;
    }
    const walker = new Walker(project, isExcluded);
    const info = statOf(start);
    if (info?.isDirectory) await addFolder(walker, start);
    else if (info) walker.found.add(start);
    const files = [...walker.found].filter((file) => formatOf(file) && matches(file));
    for (const file of files) included.set(file, included.get(file) || file === start);
    for (const warning of walker.warnings) {
      const isNew = !warnings.some(({ page }) => page === warning.page);
      if (isNew && matches(resolve(project.root, warning.page))) warnings.push(warning);
    }
    if (!files.length) warn("matches no file that lp can read");
  }
  return included;
}

/**
 * Whether a file that was found in a folder is a page. Some formats need a parameter for that, such as `transcripts`.
 */
async function isEnabled(file: string, { enabledBy }: Format, project: Project): Promise<boolean> {
  if (!enabledBy) return true;
  const defaults = await defaultsFor(file, project);
  return enabledBy.some((key) => lenientParam(defaults, key));
}

function commonParent(folders: readonly string[]): string {
  return folders.reduce((common, folder) => {
    while (!isInside(common, folder)) common = dirname(common);
    return common;
  });
}

/**
 * Finds the pages in these folders and files, or in the docs folder if `paths` is empty, and the files that go with
 * them.
 *
 * @param takesUnpublished Whether to include the files that lp tests and updates but never publishes: files in other
 *   formats than markdown, and files from the config's `include`.
 * @throws {UsageError} When a path is wrong, or there is no page.
 */
export async function findSources(
  project: Project,
  paths: readonly string[],
  { takesUnpublished = false, takes = "published" }: { takesUnpublished?: boolean; takes?: PageFilter } = {},
): Promise<Sources> {
  const { cwd, docs } = project;
  const given = paths.length ? paths : [docs ?? cwd];
  const named = new Set(given.map((path) => resolve(cwd, path)));
  const walker = new Walker(project, await exclusionFor(project, [...named], takes));
  const folders: string[] = [];
  for (const name of given) {
    const path = resolve(cwd, name);
    const info = statOf(path);
    if (!info) throw new UsageError(`Cannot find "${name}": no such file or folder`);
    const format = formatOf(path);
    if (!info.isDirectory && !(format?.publishedBy || (format && takesUnpublished))) {
      const kind = format?.isMarkdown ? extname(path) : format?.name;
      const hint = format ? `. lp reads ${kind} files only for "lp test" and "lp update"` : "";
      throw new UsageError(`Cannot use "${name}": it is not a markdown file${hint}`);
    }
    if (isInside(project.root, path) && !mayRead(project, path)) {
      throw new UsageError(
        `Cannot use "${name}" under ${untrustedFlagOf(project)}: the link leads out of the project`,
      );
    }
    folders.push(info.isDirectory ? path : dirname(path));
    if (!info.isDirectory) walker.found.add(path);
    else await addFolder(walker, path);
  }
  const found = [...walker.found].sort();
  const taken: string[] = [];
  const passedOver: string[] = [];
  for (const file of found) {
    const format = formatOf(file);
    if (!format || !(format.publishedBy || takesUnpublished)) continue;
    if (named.has(file) || await isEnabled(file, format, project)) taken.push(file);
    else if (format.enabledBy!.length) passedOver.push(file);
  }
  const included = takesUnpublished && !paths.length
    ? await includedFiles(walker)
    : new Map<string, boolean>();
  if (!taken.length && !included.size) {
    const where = given.map((name) => `"${relative(cwd, resolve(cwd, name)) || basename(cwd)}"`).join(", ");
    const other = takesUnpublished && found.map(formatOf).find((format) => format?.enabledBy?.length);
    const hint = other
      ? `--${other.enabledBy![0]} takes the ${other.name} files there`
      : '"lp init" writes a first one';
    const unmatched = walker.warnings.filter(({ line }) => line).map((warning) => `\n${describe(warning)}`);
    throw new UsageError(`Found no markdown pages in ${where}. ${hint}${unmatched.join("")}`);
  }
  let pages = [...new Set([...taken, ...included.keys()])].sort();
  if (pages.some((file) => isSourceCode(formatOf(file)))) {
    const isNamed = (file: string): boolean => named.has(file) || !!included.get(file);
    pages = await (await import("./source_files_worth_scanning.ts")).filterSourceCode(
      pages,
      isNamed,
      project,
    );
  }
  const base = docs && taken.every((page) => isInside(docs, page)) ? docs : commonParent(folders);
  const files = found.filter((file) => !isPublishable(file) && isInside(base, file));
  const isWholeSite = folders.length === 1 && resolve(cwd, given[0]) === base && base === (docs ?? cwd);
  return {
    base,
    given: [...named],
    isWholeSite,
    pages,
    passedOver: passedOver.filter((file) => !included.has(file)),
    included: pages.filter((page) => included.has(page)),
    files,
    mounts: new Map(),
    isExcluded: (file) => walker.isExcluded(file, false),
    warnings: walker.warnings,
  };
}

/** Adds the `docs/` folder of each plugin to the sources. In the site, the folder is named after the plugin's mode. */
export async function withPluginDocs(
  sources: Sources,
  folders: [name: string, folder: string][],
  project: Project,
): Promise<Sources> {
  const walker = new Walker(project);
  const mounts = new Map(folders.map(([name, folder]) => [folder, `${PLUGIN_DOCS}/${name}`]));
  for (const folder of mounts.keys()) {
    if (mayRead(project, folder)) await walker.walk(folder, undefined);
  }
  const known = new Set([...sources.pages, ...sources.files]);
  const added = [...walker.found].filter((file) => !known.has(file)).sort();
  return {
    ...sources,
    pages: [...sources.pages, ...added.filter(isPublishable)],
    files: [...sources.files, ...added.filter((file) => !isPublishable(file))],
    mounts,
    warnings: [...sources.warnings, ...walker.warnings],
  };
}
