/** The files that belong to the site as a whole. */
import { escapeHtml } from "../../base/text/escape.ts";
import { relativeUrl } from "../../base/text/urls.ts";
import type { Config } from "../../model/config.ts";
import type { OutputFiles } from "../target/write_output_folder.ts";
import type { HtmlPage } from "./page_content_to_html.ts";
import { type Layout, type PageContent, THEME_FOLDER } from "./layout.ts";
import { ALL_PAGES } from "./nav_html.ts";
import { searchIndex } from "./search_index.ts";
import { THEME_FILES } from "./theme_file_list.ts";

function notFound(root: string): PageContent {
  const home = `<a href="${escapeHtml(root)}">Go to the start page</a>`;
  return {
    title: "Page not found",
    html: `<p>There is no page at this address. ${home}, or search.</p>`,
    headings: [],
    frontMatter: {},
    file: "404.html",
    url: "404.html",
  };
}

function sitemap(htmlPages: readonly HtmlPage[], home: URL): string {
  const addresses = htmlPages.map(({ url }) => new URL(relativeUrl("", url), home).href);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">',
    ...addresses.map((address) => `<url><loc>${escapeHtml(address)}</loc></url>`),
    "</urlset>\n",
  ].join("\n");
}

/** The theme, the search index, the 404 page, a large site's list of pages, and with `site_url` the sitemap. */
export function siteFiles(htmlPages: readonly HtmlPage[], layout: Layout, { site_url }: Config): OutputFiles {
  const output: OutputFiles = new Map();
  for (const [name, file] of Object.entries(THEME_FILES)) output.set(`${THEME_FOLDER}/${name}`, file);
  output.set(`${THEME_FOLDER}/search-index.js`, { content: () => searchIndex(htmlPages) });
  if (layout.hasLargeNav) output.set(ALL_PAGES.href!, { content: () => layout.allPages() });
  // The 404 page is served at any depth and cannot use relative URLs. Only it and the sitemap need the site's
  // address.
  const home = URL.parse(site_url?.replace(/\/*$/, "/") ?? "");
  const root = home?.pathname ?? "/";
  output.set("404.html", { content: () => layout.page(notFound(root), root) });
  if (home) output.set("sitemap.xml", { content: () => sitemap(htmlPages, home) });
  return output;
}
