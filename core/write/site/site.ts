import { basename, join } from "../../base/files/posix_path.ts";
import { formatOf } from "../../read/formats/table.ts";
import { statOf } from "../../base/files/fs.ts";
import { isLongText } from "../../base/text/chunks.ts";
import { Addresses } from "../../model/page_urls.ts";
import type { Log } from "../../model/log.ts";
import type { EvaluatedPage } from "../../model/outcome.ts";
import type { Project } from "../../model/project.ts";
import { docsPathOf, PLUGIN_DOCS, type Sources } from "../../model/source_files.ts";
import { extensionsOf } from "../../model/read_mkdocs_plugin_options.ts";
import { applyHooks } from "../render/post_page_hooks.ts";
import { Blacklist } from "../target/blacklist.ts";
import type { OutputFiles } from "../target/write_output_folder.ts";
import { addPageFiles } from "../target/add_page_assets.ts";
import { brandingOf } from "./branding.ts";
import { brokenLinks } from "./check_links.ts";
import { type HtmlPage, htmlPageOf } from "./page_content_to_html.ts";
import { addFoundPages } from "./nav_unlisted_pages.ts";
import { Highlighter } from "./markdown/highlight.ts";
import { Layout } from "./layout.ts";
import { Markdown } from "./markdown/mod.ts";
import { navFromConfig, navFromFolders, type NavItem } from "./nav.ts";
import { siteFiles } from "./generate_site_wide_files.ts";

/** Builds lp's own site. Pages can be added and replaced one at a time, as `lp serve` needs. */
export class Site {
  /** The pages, by their path relative to the docs folder. */
  readonly htmlPages = new Map<string, HtmlPage>();
  readonly #markdown: Markdown;
  #addresses!: Addresses;
  #sources!: Sources;

  constructor(readonly project: Project, sources: Sources) {
    this.#markdown = new Markdown(
      new Highlighter(),
      project.isMkdocs ? extensionsOf(project.config) : undefined,
    );
    this.sources = sources;
  }

  set sources(sources: Sources) {
    const pages = sources.pages.filter((file) => formatOf(file)?.publishedBy === "site").map((file) =>
      docsPathOf(sources, file)
    );
    this.#sources = sources;
    this.#addresses = new Addresses(pages, this.project.config.use_directory_urls ?? true);
    for (const path of this.htmlPages.keys()) if (!this.#addresses.has(path)) this.htmlPages.delete(path);
  }

  async add(evaluated: EvaluatedPage, log: Log): Promise<void> {
    if (evaluated.page.format.publishedBy !== "site") {
      const message =
        `Its blocks are tested, but lp's own site leaves ${evaluated.page.format.name} out. Astro and Docusaurus can show it`;
      return log.note({ page: evaluated.page.path, line: 0, message });
    }
    const options = { project: this.project, sources: this.#sources, addresses: this.#addresses };
    const htmlPage = await htmlPageOf(evaluated, this.#markdown, options);
    for (const warning of htmlPage.warnings) log.warn({ page: evaluated.page.path, ...warning });
    for (const { line, written } of htmlPage.links.filter(({ isExcluded }) => isExcluded)) {
      const message =
        `The link to "${written}" leads nowhere, since exclude_docs or draft_docs leaves that out`;
      log.note({ page: evaluated.page.path, line, message });
    }
    this.htmlPages.set(evaluated.page.docsPath, htmlPage);
  }

  #nav(isCopied: (path: string) => boolean, log: Log): NavItem[] {
    const { config, configFile, docs, env } = this.project;
    const { base } = this.#sources;
    const htmlPages = [...this.htmlPages.values()];
    if (!config.nav || (docs && base !== docs)) return navFromFolders(htmlPages);
    const nav = navFromConfig(config.nav, {
      htmlPages: this.htmlPages,
      isCopied,
      isSource: (path) => !!statOf(join(base, path)),
      warn: (message) => log.warn({ page: basename(configFile!), line: 0, message }),
    });
    const wanted = [...config["find-pages"] ?? [], ...env.find_pages?.split(",").filter(Boolean) ?? []];
    addFoundPages(nav, htmlPages, [...wanted, `${PLUGIN_DOCS}/`]);
    return nav;
  }

  /**
   * Returns every file of the site. A page is only put into the layout when its content is requested.
   *
   * @param checked The pages whose links are checked. Default: all.
   */
  output(log: Log, checked: Iterable<string> = this.htmlPages.keys()): OutputFiles {
    const { config, root } = this.project;
    const name = config.site_name ?? basename(root);
    const copies = new Map(this.#sources.files.map((file) => [docsPathOf(this.#sources, file), file]));
    const isCopied = (path: string): boolean => copies.has(path);
    const layout = new Layout(name, this.#nav(isCopied, log), config, brandingOf(config, isCopied));
    const output = siteFiles([...this.htmlPages.values()], layout, config);
    for (const [path, source] of copies) output.set(path, { source });
    const pages = new Map<string, HtmlPage>();
    for (const htmlPage of this.htmlPages.values()) {
      const { page } = htmlPage.rendered;
      const duplicate = pages.get(htmlPage.file)?.rendered.page.path;
      if (duplicate) {
        log.error({
          page: page.path,
          line: 0,
          message: `It and ${duplicate} would both become ${htmlPage.file}`,
        });
      }
      pages.set(htmlPage.file, htmlPage);
      for (const { target, copy } of htmlPage.links) if (copy) output.set(target, { source: copy });
      addPageFiles(output, htmlPage.rendered);
    }
    for (const [file, htmlPage] of pages) {
      output.set(file, {
        source: htmlPage.rendered.page.file,
        content: () =>
          applyHooks(layout.page(htmlPage), htmlPage.rendered.hooks, htmlPage.rendered.page.path),
        ...isLongText(htmlPage.html) && !htmlPage.rendered.hooks.length &&
          { pieces: () => layout.piecesOf(htmlPage) },
      });
    }
    for (const path of checked) {
      const htmlPage = this.htmlPages.get(path);
      // A page that the site leaves out has no HTML.
      if (!htmlPage) continue;
      for (const diagnostic of brokenLinks(htmlPage, pages, (file) => output.has(file))) {
        log.warn({ page: htmlPage.rendered.page.path, ...diagnostic });
      }
    }
    const blacklist = Blacklist.of(this.project);
    for (const hit of blacklist?.searchSettings({ ...config, site_name: name }) ?? []) log.error(hit);
    for (const hit of blacklist?.searchFiles(output) ?? []) log.error(hit);
    return output;
  }
}
