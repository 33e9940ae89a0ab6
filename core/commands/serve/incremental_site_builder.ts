import { basename, dirname, resolve } from "../../base/files/posix_path.ts";
import { isInside, statOf } from "../../base/files/fs.ts";
import { describe, InputError, problemOf, UsageError } from "../../base/problem.ts";
import { isPublic } from "../../model/file_names.ts";
import { Log } from "../../model/log.ts";
import type { Report } from "../../model/report.ts";
import { docsPathOf, type Sources } from "../../model/source_files.ts";
import { Site } from "../../write/site/site.ts";
import type { OutputFiles } from "../../write/target/write_output_folder.ts";
import { type Engine, reportOn } from "../engine/engine.ts";
import { PageStore, type WatchList } from "./page_store.ts";

const SHOWN_IN_BROWSER = /\.(css|m?js|html?|svg|png|jpe?g|gif|webp|avif)$/i;

/**
 * The effect of a change: the report of a build, "reload" if only a file that browsers show has changed, or "none".
 */
export type SiteUpdate = Report | "reload" | "none";

/** The site of `lp serve`. It lives in memory, and each change rebuilds only the pages that it touches. */
export class LiveSite {
  output: OutputFiles = new Map();
  readonly #store: PageStore;
  #sources!: Sources;
  #site!: Site;
  /** The error that stopped the last build. The changes that started that build may not have been handled. */
  #buildError?: string;
  /** Errors that concern several pages, such as two pages with the same address. */
  #siteErrors: string[] = [];

  constructor(readonly engine: Engine) {
    this.#store = new PageStore(engine);
  }

  /** The path of `site_url`, with a slash at each end. */
  get publicPath(): string {
    return URL.parse(this.engine.project.config.site_url ?? "")?.pathname.replace(/\/*$/, "/") ?? "/";
  }

  /** The full text of every current error. */
  get errors(): string[] {
    const ofPages = [...this.#store.known.values()].flatMap(({ errors }) => errors);
    return [...this.#buildError ? [this.#buildError] : [], ...this.#siteErrors, ...ofPages];
  }

  watchList(): WatchList {
    const { project: { cwd, docs }, settings: { paths } } = this.engine;
    const given = paths.length ? paths.map((path) => resolve(cwd, path)) : [docs ?? cwd];
    const copied = [...this.output.values()].flatMap(({ source, content }) => content ? [] : [source!]);
    const { trees, files } = this.#store.watchList();
    return { trees: [...given, ...trees], files: [...files, ...copied] };
  }

  /**
   * Builds every page.
   *
   * @param onFound Called as soon as at least one page has been found.
   * @throws {UsageError} If there is no page.
   */
  async start(onFound: () => void): Promise<SiteUpdate> {
    const log = this.engine.newLog();
    await this.#listSources(log);
    onFound();
    return this.#updateOrReport([], log);
  }

  /** Brings the site up to date, after these paths have changed. */
  update(paths: ReadonlySet<string>): Promise<SiteUpdate> {
    return this.#updateOrReport([...paths], this.engine.newLog(false));
  }

  async #updateOrReport(paths: string[], log: Log): Promise<SiteUpdate> {
    try {
      return await this.#update(paths, log);
    } catch (error) {
      if (!(error instanceof UsageError || error instanceof InputError)) throw error;
      const problem = problemOf(error);
      // Printing the same error again could change a watched log file, which would start another build.
      if (this.#buildError === describe(problem)) return "none";
      this.#buildError = describe(problem);
      log.error(problem);
      return log.report([]);
    }
  }

  async #listSources(log: Log): Promise<void> {
    this.#sources = await this.engine.findSources();
    for (const warning of this.#sources.warnings) log.warn(warning);
    await this.engine.noteUnsupportedConfig(log);
    this.#site = new Site(this.engine.project, this.#sources);
  }

  /**
   * Collects the site's output files.
   *
   * @param checked The pages whose links are checked.
   */
  #assemble(log: Log, checked: string[]): void {
    const earlier = log.errors.length;
    this.output = this.#site.output(log, this.engine.settings.selection.shard ? [] : checked);
    this.#siteErrors = log.errors.slice(earlier).map(describe);
  }

  /** Returns the pages among these paths, and those in the folders among them. */
  #pagesAt(paths: readonly string[]): string[] {
    const changed = new Set(paths);
    const isChanged = (path: string): boolean =>
      changed.has(path) || (path !== "/" && isChanged(dirname(path)));
    return this.#sources.pages.filter(isChanged);
  }

  async #update(paths: string[], log: Log): Promise<SiteUpdate> {
    const store = this.#store;
    if (await store.refreshConfig(log)) await this.#listSources(log);
    const { project } = this.engine;
    const { base, mounts } = this.#sources;
    const relevant = paths.filter((path) =>
      [base, ...mounts.keys()].some((folder) => isInside(folder, path)) && !isInside(project.site, path) &&
      isPublic(basename(path))
    );
    if (this.#buildError || relevant.some((path) => !store.known.has(path) || !statOf(path))) {
      this.#site.sources = this.#sources = await this.engine.findSources();
    }
    const current = new Set(this.#sources.pages);
    // Links and navigation depend on which pages there are.
    const hasPageListChanged = store.known.size !== current.size ||
      store.known.keys().some((file) => !current.has(file));
    for (const file of store.known.keys()) if (!current.has(file)) store.known.delete(file);

    const candidates = hasPageListChanged || this.#buildError ? [...current] : this.#pagesAt(relevant);
    const { files, reusesUnchangedPages } = store.affectedBy(candidates.map((file) => ({ file })));
    if (!files.size && !hasPageListChanged && !this.#buildError) {
      if (relevant.length) this.#assemble(new Log(), []);
      return relevant.some((path) => SHOWN_IN_BROWSER.test(path) && !store.wasWrittenDuringBuild(path))
        ? "reload"
        : "none";
    }
    const requests = [...files].map((file) => ({ file, docsPath: docsPathOf(this.#sources, file) }));
    const evaluation = await store.evaluate(requests, log, reusesUnchangedPages);
    this.#buildError = undefined;
    const rendered = hasPageListChanged
      ? Array.from(store.known.values(), ({ evaluated }) => evaluated!)
      : evaluation.pages;
    for (const evaluated of rendered) await this.#site.add(evaluated, log);
    this.#assemble(log, rendered.map(({ page }) => page.docsPath));
    return reportOn(evaluation);
  }
}
