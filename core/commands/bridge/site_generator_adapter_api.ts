/**
 * The API that the adapters in `npm/` call through `lp bridge`. A "host" is a site generator, such as MkDocs or Astro.
 */
import { mediaTypeOf } from "../../base/files/media_types.ts";
import { relative, resolve } from "../../base/files/posix_path.ts";
import { mdx as MDX } from "../../read/formats/mdx/mod.ts";
import { inFormat } from "../../write/target/convert_results_to_format.ts";
import type { JsxDialect } from "../../read/formats/mdx/from_markdown.ts";
import { forRouter } from "../../write/render/adapt_page_for_client_routing.ts";
import { isInside, statOf } from "../../base/files/fs.ts";
import { describe, InputError } from "../../base/problem.ts";
import { relativeUrl } from "../../base/text/urls.ts";
import type { PagePlace } from "../../model/page_urls.ts";
import type { Options } from "../../model/options.ts";
import { applyHooks } from "../../write/render/post_page_hooks.ts";
import { type HostFlavor, renderForHost } from "../../write/render/for_site_generator.ts";
import type { RenderedPage } from "../../write/render/page.ts";
import { filePath, resolveFileUrls } from "../../write/render/file_urls.ts";
import { markdownForMkdocs, markdownOf } from "../../write/target/page_to_markdown.ts";
import { contentOf } from "../../write/target/add_page_assets.ts";
import { Engine } from "../engine/engine.ts";
import { type PageRequest, PageStore } from "../serve/page_store.ts";

/** The options with which an adapter starts lp. */
export interface HostOptions extends Options {
  flavor: HostFlavor;
  /** Whether the host rebuilds as the author writes. The default policy is then `on_page_change`. */
  serving?: boolean;
  /** Whether MkDocs reads the markdown. Default: whether the flavor is `mkdocs`. */
  isMkdocs?: boolean;
  /** Whether the host hands over one page at a time, so that no session can be replayed. Default: false. */
  isPiecemeal?: boolean;
}

/** A page as the host knows it. */
export interface HostPage {
  /** The markdown file. A page whose file does not exist gets no cache. */
  file: string;
  /** The page's text. Default: the content of the file. */
  text?: string;
  /**
   * The path below the host's docs folder. Default: the path below lp's docs folder, or else below the project root.
   */
  docsPath?: string;
  /** Whether to evaluate the page even if neither it nor its inputs have changed. Default: false. */
  anew?: boolean;
}

export interface RenderRequest extends Partial<PagePlace> {
  /** The URL of the folder that the page's files go into. Default: they are linked relative to the page. */
  base?: string;
  /** The kind of MDX that the host reads this page as. Default: `portable` for an `.mdx` file, else none. */
  mdx?: JsxDialect;
  /** Whether the host swaps pages in the browser, and runs `npm/browser/run_scripts.js`. Default: false. */
  isRouted?: boolean;
  /** Overrides the host's flavor, for a page on which that does not work. */
  flavor?: HostFlavor;
}

export interface HostResult {
  markdown: string;
  /** HTML for the start and the end of the page's content. */
  header: string;
  footer: string;
  /** The files that the host must add to its site. */
  files: { path: string; content: string | Uint8Array; mediaType: string }[];
  /**
   * Whether the markdown can change while the page's file stays the same. If so, the host must not skip the page
   * because its file is old.
   */
  isLive: boolean;
  /** Whether the finished HTML must go through `finish`. */
  hasHooks: boolean;
  /** Complete messages that start with `file:line`. The host's build must fail if there is any. */
  errors: string[];
  /** Other files and folders after whose change the page must be built again. */
  watch: string[];
}

/** The complete messages for the pages of one call. */
export interface HostProblems {
  errors: string[];
  warnings: string[];
  /** Notes never fail a build. */
  notes: string[];
}

type HostSettings = Required<Pick<HostOptions, "flavor" | "serving" | "isMkdocs" | "isPiecemeal">>;

/** Evaluates pages for a site generator, and returns them as markdown. Sessions last from one page to the next. */
export class Host implements AsyncDisposable {
  readonly #store: PageStore;
  readonly #requests = new Map<string, PageRequest>();
  readonly #hooks = new Map<string, RenderedPage["hooks"]>();
  #isFirst = true;

  private constructor(readonly engine: Engine, readonly settings: HostSettings) {
    this.#store = new PageStore(engine, !settings.isPiecemeal);
  }

  static async open(
    { flavor, serving = false, isMkdocs = flavor === "mkdocs", isPiecemeal = false, ...options }: HostOptions,
  ): Promise<Host> {
    const format = flavor === "gfm" ? "gfm" : "mkdocs";
    return new Host(
      await Engine.open(
        { ...options, format, feedsMkdocs: isMkdocs },
        serving ? { eval: "on_page_change" } : {},
      ),
      { flavor, serving, isMkdocs, isPiecemeal },
    );
  }

  #requestOf({ file: given, text, docsPath }: HostPage): PageRequest {
    const { cwd, docs, root } = this.engine.project;
    const file = resolve(cwd, given);
    const base = docs && isInside(docs, file) ? docs : root;
    return {
      file,
      text,
      docsPath: docsPath ?? relative(base, file).replace(/^(\.\.\/)+/, ""),
      virtual: !statOf(file),
    };
  }

  /**
   * Evaluates the pages that are new, have changed or have `anew` set. Pages of different lanes run in parallel.
   *
   * @param isAll Whether `pages` is the whole site, so that lp can forget all other pages.
   */
  async prepare(pages: readonly HostPage[], isAll = false): Promise<HostProblems> {
    const store = this.#store;
    const log = this.engine.newLog(this.#isFirst);
    this.#isFirst = false;
    await store.refreshConfig(log);
    const requests = pages.map((page) => this.#requestOf(page));
    if (isAll) this.#requests.clear();
    for (const request of requests) this.#requests.set(request.file, request);
    for (const file of store.known.keys()) if (!this.#requests.has(file)) store.known.delete(file);
    const { files, reusesUnchangedPages } = store.affectedBy(requests);
    for (const [i, { anew }] of pages.entries()) if (anew) files.add(requests[i].file);
    const due = [...files].map((file) => this.#requests.get(file)!);
    // In a dev server, a file that a block has written can cause this call. In a build, an unchanged file is simply the
    // next page.
    if (due.length) await store.evaluate(due, log, reusesUnchangedPages && this.settings.serving);
    const report = log.report([]);
    const [warnings, notes] = [report.warnings.map(describe), report.notes.map(describe)];
    const errors = requests.flatMap(({ file }) => store.known.get(file)!.errors);
    if (!log.strict) return { errors, warnings, notes };
    // Under `strict`, warnings are stored as the page's errors, since a page that is requested again is not evaluated
    // again.
    for (const warning of log.warnings) {
      const known = store.known.values().find(({ page }) => page.path === warning.page);
      known?.errors.push(describe(warning));
    }
    return { errors: [...errors, ...warnings], warnings: [], notes };
  }

  /** A prepared page's markdown, with its results. */
  async render(
    file: string,
    { base, mdx, isRouted, flavor = this.settings.flavor, ...place }: RenderRequest = {},
  ): Promise<HostResult> {
    const known = this.#store.known.get(resolve(this.engine.project.cwd, file));
    if (!known?.evaluated) throw new InputError(`"${file}" has not been prepared`);
    const { page } = known;
    const { isMkdocs } = this.settings;
    const html = place.file ?? page.docsPath.replace(/\.\w+$/, ".html");
    let rendered = renderForHost(known.evaluated, flavor, { ...place, file: html });
    if (isRouted) rendered = forRouter(rendered);
    rendered = await inFormat(rendered, mdx ? MDX : page.format, mdx);
    const used = new Set<string>();
    const resolved = (text: string): string =>
      resolveFileUrls(text, rendered, ({ path, inMarkdown }) => {
        used.add(path);
        return base
          ? `${base.replace(/\/+$/, "")}/${relativeUrl("", path)}`
          : relativeUrl(inMarkdown ? page.docsPath : html, path);
      });
    const markdown = resolved(
      (isMkdocs ? markdownForMkdocs : markdownOf)({ ...rendered, header: "", footer: "" }),
    );
    const header = resolved(rendered.header);
    const footer = resolved(rendered.footer);
    const files: HostResult["files"] = [];
    for (const [name, each] of rendered.files) {
      const path = filePath(page, name);
      if (flavor !== "gfm" || used.has(path) || each.isWanted) {
        files.push({ path, content: await contentOf(each), mediaType: mediaTypeOf(path) });
      }
    }
    this.#hooks.set(page.file, rendered.hooks);
    const inputs = this.#store.watchList([known]);
    return {
      markdown,
      header,
      footer,
      files,
      isLive: page.blocks.length > 0 || page.includes.length > 0,
      hasHooks: rendered.hooks.length > 0,
      errors: known.errors,
      watch: [...inputs.trees, ...inputs.files].filter(statOf),
    };
  }

  /** Runs a rendered page's post-page hooks on its finished HTML. */
  finish(file: string, html: string): Promise<string> {
    const path = resolve(this.engine.project.cwd, file);
    return applyHooks(html, this.#hooks.get(path) ?? [], relative(this.engine.project.root, path));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.engine[Symbol.asyncDispose]();
  }
}
