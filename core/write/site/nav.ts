import { basename, normalize } from "../../base/files/posix_path.ts";
import { isAbsoluteUrl, relativeUrl } from "../../base/text/urls.ts";
import { isDict, type Value } from "../../model/value.ts";
import { hasAnchor } from "./check_links.ts";
import { type HtmlPage, titleOfName } from "./page_content_to_html.ts";

/** An entry of the navigation: a page, a link, or a section. */
export interface NavItem {
  title: string;
  htmlPage?: HtmlPage;
  /** Absolute, or relative to the site's root. */
  href?: string;
  children?: NavItem[];
}

export const pathOf = (htmlPage: HtmlPage): string => htmlPage.rendered.page.docsPath;
export const isIndex = (htmlPage: HtmlPage): boolean => /(^|\/)(index|readme)\.\w+$/i.test(pathOf(htmlPage));

/** Compares names, with numbers compared by value, so that `10-deploy` follows `9-test`. */
function compareNames(a: string, b: string): number {
  const padded = (name: string): string =>
    name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(12, "0"));
  const [x, y] = [padded(a), padded(b)];
  return x < y ? -1 : Number(x > y);
}

/** A navigation that mirrors the folders below `folder`: the index page, other pages, then subfolders. */
export function navFromFolders(htmlPages: readonly HtmlPage[], folder = ""): NavItem[] {
  const groups = Map.groupBy(htmlPages, (htmlPage) => {
    const [first, ...below] = pathOf(htmlPage).slice(folder.length).split("/");
    return below.length ? first : "";
  });
  const pages = (groups.get("") ?? [])
    .sort((a, b) => Number(isIndex(b)) - Number(isIndex(a)) || compareNames(pathOf(a), pathOf(b)));
  groups.delete("");
  const sections = [...groups].sort(([a], [b]) => compareNames(a, b)).map(([name, inside]): NavItem => {
    const children = navFromFolders(inside, `${folder}${name}/`);
    const isAlone = inside.length === 1 && children[0].htmlPage && isIndex(inside[0]);
    return isAlone ? children[0] : { title: titleOfName(name), children };
  });
  return [...pages.map((htmlPage) => ({ title: htmlPage.title, htmlPage })), ...sections];
}

/** What the paths in `nav` can refer to. The paths are relative to the docs folder. */
export interface NavTargets {
  htmlPages: ReadonlyMap<string, HtmlPage>;
  /** Whether a file is copied into the site. */
  isCopied(path: string): boolean;
  /** Whether a file or folder exists, though this build may leave it out. */
  isSource(path: string): boolean;
  warn(message: string): void;
}

/**
 * Returns the entry for a URL, a page, an anchor in a page, a copied file, or a folder. A folder stands for its
 * pages.
 */
function itemAt(written: string, title: string | undefined, targets: NavTargets): NavItem | undefined {
  const { htmlPages, isCopied, isSource, warn } = targets;
  if (isAbsoluteUrl(written)) return { title: title ?? written, href: written };
  const whole = normalize(written);
  const [, path, anchor] = isSource(whole) ? [whole, whole] : /^([^#]*)(?:#(.*))?$/s.exec(whole)!;
  const hash = anchor ? `#${anchor}` : "";
  const htmlPage = htmlPages.get(path);
  if (htmlPage && !anchor) return { title: title ?? htmlPage.title, htmlPage };
  if (htmlPage) {
    if (!hasAnchor(htmlPage, anchor)) warn(`nav lists "${written}", but that page has no such anchor`);
    return { title: title ?? htmlPage.title, href: relativeUrl("", htmlPage.url) + hash };
  }
  const folder = normalize(path + "/");
  const inside = [...htmlPages.values()].filter((each) => pathOf(each).startsWith(folder));
  title ??= titleOfName(basename(path));
  if (inside.length) return { title, children: navFromFolders(inside, folder) };
  const file = [path, `${folder}index.html`].find(isCopied);
  if (file) return { title, href: relativeUrl("", file) + hash };
  if (!isSource(path)) warn(`nav lists "${written}", but there is no such page`);
}

/** The navigation that the config lists. */
export function navFromConfig(nav: Value, targets: NavTargets): NavItem[] {
  const itemsOf = (value: Value, title?: string): NavItem[] => {
    if (typeof value === "string") {
      const item = itemAt(value, title, targets);
      return item ? [item] : [];
    }
    const children = Array.isArray(value)
      ? value.flatMap((item) => itemsOf(item))
      : Object.entries(isDict(value) ? value : {}).flatMap(([key, item]) => itemsOf(item, key));
    return title === undefined || !children.length ? children : [{ title, children }];
  };
  return itemsOf(nav);
}

/**
 * Returns the trail of each page, in reading order. A trail is the sections that contain the page, followed by its
 * own entry.
 */
export function trailsOf(
  items: readonly NavItem[],
  above: NavItem[] = [],
  trails = new Map<HtmlPage, NavItem[]>(),
): Map<HtmlPage, NavItem[]> {
  for (const item of items) {
    if (item.htmlPage && !trails.has(item.htmlPage)) trails.set(item.htmlPage, [...above, item]);
    if (item.children) trailsOf(item.children, [...above, item], trails);
  }
  return trails;
}
