import { escapeHtml } from "../../base/text/escape.ts";
import { isAbsoluteUrl, relativeUrl } from "../../base/text/urls.ts";
import { placeOf } from "../../model/page_urls.ts";
import type { Config } from "../../model/config.ts";
import { isDict, listOf, type Value } from "../../model/value.ts";
import type { Branding } from "./branding.ts";
import type { HtmlPage } from "./page_content_to_html.ts";
import type { Heading } from "./markdown/headings.ts";
import { type NavItem, trailsOf } from "./nav.ts";
import { ALL_PAGES, isLarge, nearNav, outlineOf, wholeNav } from "./nav_html.ts";
import template from "./theme/page.html" with { type: "text" };

export const THEME_FOLDER = "assets/lp";

/** The content that the layout puts on a page. */
export type PageContent = Pick<HtmlPage, "title" | "html" | "headings" | "frontMatter" | "file" | "url">;

const fromRoot = (url: string, root: string): string => isAbsoluteUrl(url) ? url : root + url;
const rootOf = (file: string): string => "../".repeat(file.split("/").length - 1);
const TEMPLATE = template.replace(/>\s+</g, ">\n<").split(/\{\{(\w+)\}\}/);

function tableOfContents(headings: readonly Heading[]): string {
  const sections = headings.filter(({ level }) => level === 2 || level === 3);
  if (!sections.length) return "";
  const top = Math.min(...sections.map(({ level }) => level));
  const items = sections.map(({ level, id, label }) =>
    `<li${level > top ? ' class="lp-sub"' : ""}><a href="#${escapeHtml(id)}">${escapeHtml(label)}</a></li>`
  ).join("\n");
  return `<nav class="lp-toc" aria-label="On this page"><p>On this page</p><ul>${items}</ul></nav>`;
}

/** Wraps each page's content in the site's header, navigation and table of contents. */
export class Layout {
  /** Whether pages show only the nearby entries of the navigation, and link to {@link allPages}. */
  readonly hasLargeNav: boolean;
  readonly #trails: Map<HtmlPage, NavItem[]>;
  readonly #order: NavItem[];
  /** The page that the home link leads to if the navigation has no `index.html`. */
  readonly #home?: NavItem;
  readonly #places: Map<PageContent, number>;
  /** The cached HTML of navigation entries that do not contain the current page, by the URL of the site's root. */
  readonly #closed = new Map<string, Map<NavItem, string>>();

  constructor(
    readonly name: string,
    readonly nav: NavItem[],
    readonly config: Config,
    readonly branding: Branding,
  ) {
    this.hasLargeNav = isLarge(nav);
    this.#trails = trailsOf(nav);
    this.#order = Array.from(this.#trails.values(), (trail) => trail.at(-1)!);
    this.#home = this.#order.some(({ htmlPage }) => htmlPage!.file === "index.html")
      ? undefined
      : this.#order[0];
    this.#places = new Map(this.#trails.keys().map((htmlPage, i) => [htmlPage, i]));
  }

  #href({ htmlPage, href }: NavItem, root: string): string {
    if (href) return escapeHtml(fromRoot(href, root));
    return escapeHtml(htmlPage!.url ? root + relativeUrl("", htmlPage!.url) : root || "./");
  }

  #navList(trail: readonly NavItem[], root: string): string {
    const hrefOf = (item: NavItem): string => this.#href(item, root);
    if (this.hasLargeNav) return nearNav(this.nav, trail, hrefOf);
    const closed = this.#closed.get(root) ?? new Map<NavItem, string>();
    this.#closed.set(root, closed);
    return wholeNav(this.nav, trail, hrefOf, closed);
  }

  /** The page that lists the whole navigation. */
  allPages(): string {
    const [file, root] = [ALL_PAGES.href!, rootOf(ALL_PAGES.href!)];
    const html = outlineOf(this.nav, (item) => this.#href(item, root));
    return this.page({ title: ALL_PAGES.title, html, headings: [], frontMatter: {}, file, url: file });
  }

  #breadcrumbs(trail: readonly NavItem[], root: string): string {
    if (trail.length < 2) return "";
    const firstPage = (item: NavItem): NavItem => item.children ? firstPage(item.children[0]) : item;
    const crumbs = trail.slice(0, -1).map((item) =>
      `<li><a href="${this.#href(firstPage(item), root)}">${escapeHtml(item.title)}</a></li>`
    );
    return `<nav class="lp-crumbs" aria-label="Breadcrumbs"><ol>${crumbs.join("")}<li>${
      escapeHtml(trail.at(-1)!.title)
    }</li></ol></nav>`;
  }

  #neighbours(content: PageContent, root: string): string {
    const place = this.#places.get(content) ?? NaN;
    const link = (item: NavItem | undefined, rel: string, label: string): string => {
      if (!item) return "";
      const path = this.#trails.get(item.htmlPage!)!.map(({ title }) => escapeHtml(title)).join(" › ");
      return `<a rel="${rel}" href="${this.#href(item, root)}"><small>${label}</small> ${path}</a>`;
    };
    const links = link(this.#order[place - 1], "prev", "Previous") +
      link(this.#order[place + 1], "next", "Next");
    return links && `<nav class="lp-neighbours" aria-label="Previous and next page">${links}</nav>`;
  }

  #extras(kind: "extra_css" | "extra_javascript", root: string): string {
    return (this.config[kind] ?? []).map((entry: Value) => {
      const options = isDict(entry) ? entry : { path: entry };
      const path = String(options.path);
      const url = escapeHtml(fromRoot(path, root));
      if (kind === "extra_css") return `<link rel="stylesheet" href="${url}">`;
      const isModule = options.type === "module" || path.endsWith(".mjs");
      const flags = ["async", "defer"].filter((flag) => options[flag]).map((flag) => ` ${flag}`).join("");
      return `<script src="${url}"${isModule ? ' type="module"' : ""}${flags}></script>`;
    }).join("\n");
  }

  /**
   * Returns the complete HTML of a page.
   *
   * @param root The URL of the site's root. The default is relative, so that the site works under any path.
   */
  page(content: PageContent, root = rootOf(content.file)): string {
    return this.piecesOf(content, root).join("");
  }

  /** Like {@link page}, but returns pieces, which avoids copying long content. */
  piecesOf(content: PageContent, root = rootOf(content.file)): string[] {
    const { config, name, branding: { language, logo, favicon } } = this;
    const trail = this.#trails.get(content as HtmlPage) ?? [];
    const hidden = listOf(content.frontMatter.hide);
    const description = content.frontMatter.description ?? config.site_description;
    const canonical = content.file !== "404.html" && placeOf(content, config).href;
    const hasTitle = content.headings.some(({ level }) => level === 1) || content.html.includes("<h1");
    const values: Record<string, string | string[]> = {
      title: escapeHtml(content.title === name || !content.url ? name : `${content.title} - ${name}`),
      language,
      favicon: favicon ? escapeHtml(fromRoot(favicon, root)) : "data:,",
      name: (logo ? `<img src="${escapeHtml(fromRoot(logo, root))}" alt="">` : "") + escapeHtml(name),
      root: this.#home ? this.#href(this.#home, root) : escapeHtml(root || "./"),
      theme: escapeHtml(root + THEME_FOLDER),
      head: [
        description && `<meta name="description" content="${escapeHtml(String(description))}">`,
        canonical && `<link rel="canonical" href="${escapeHtml(canonical)}">`,
        this.#extras("extra_css", root),
      ].filter(Boolean).join("\n"),
      classes: hidden.map((part) => `lp-no-${escapeHtml(String(part))}`).join(" "),
      repo: config.repo_url
        ? `<a class="lp-repo" href="${escapeHtml(config.repo_url)}" aria-label="Repository"></a>`
        : "",
      nav: this.#navList(trail, root),
      breadcrumbs: this.#breadcrumbs(trail, root),
      content: [
        hasTitle ? "" : `<h1>${escapeHtml(trail.at(-1)?.title ?? content.title)}</h1>\n`,
        content.html,
      ],
      neighbours: this.#neighbours(content, root),
      toc: tableOfContents(content.headings),
      scripts: this.#extras("extra_javascript", root),
    };
    return TEMPLATE.flatMap((piece, i) => i % 2 ? values[piece] : piece);
  }
}
