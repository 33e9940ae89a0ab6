/**
 * Renders the navigation as HTML. Each page shows only some of a large navigation, because otherwise the site's size
 * would grow with the square of its number of pages.
 */
import { escapeHtml } from "../../base/text/escape.ts";
import type { NavItem } from "./nav.ts";

/** A navigation with up to this many entries is shown in full on every page. */
const MOST_ENTRIES = 150;
/** In a larger navigation, each list shows this many entries around the current one. */
const WINDOW = 40;

/** The page that lists every entry of a large navigation. */
export const ALL_PAGES: NavItem = { title: "All pages", href: "assets/lp/pages.html" };

/** Returns an entry's URL, escaped for an attribute. */
type HrefOf = (item: NavItem) => string;

const countOf = (items: readonly NavItem[]): number =>
  items.reduce((sum, { children = [] }) => sum + 1 + countOf(children), 0);

export const isLarge = (nav: readonly NavItem[]): boolean => countOf(nav) > MOST_ENTRIES;

const link = (title: string, href: string, attributes = ""): string =>
  `<li><a href="${href}"${attributes}>${escapeHtml(title)}</a></li>`;
const section = (title: string, list: string, isOpen: boolean): string =>
  `<li><details${isOpen ? " open" : ""}><summary>${escapeHtml(title)}</summary>${list}</details></li>`;
const listOf = (entries: readonly string[]): string => `<ul>${entries.join("\n")}</ul>`;
const CURRENT = ' aria-current="page"';

/**
 * Renders every entry. The sections that contain the current page (its `trail`) are open.
 *
 * @param closed A cache for the HTML of the other entries, shared by pages with the same `hrefOf`.
 */
export function wholeNav(
  items: readonly NavItem[],
  trail: readonly NavItem[],
  hrefOf: HrefOf,
  closed: Map<NavItem, string>,
): string {
  return listOf(items.map((item) => {
    const isOpen = trail.includes(item);
    const known = isOpen ? undefined : closed.get(item);
    if (known) return known;
    const html = item.children
      ? section(item.title, wholeNav(item.children, trail, hrefOf, closed), isOpen)
      : link(item.title, hrefOf(item), isOpen ? CURRENT : "");
    if (!isOpen) closed.set(item, html);
    return html;
  }));
}

const firstPageOf = (item: NavItem): NavItem | undefined =>
  item.htmlPage ? item : item.children?.values().map(firstPageOf).find(Boolean);

/** Returns an entry's id on {@link ALL_PAGES}, from the id of its section and its index there. */
const idOf = (section: string, index: number): string => `${section}-${index + 1}`;
const TOP = "nav";

function nearEntries(
  items: readonly NavItem[],
  trail: readonly NavItem[],
  hrefOf: HrefOf,
  id: string,
): string[] {
  const [current, ...below] = trail;
  const from = Math.max(0, Math.min(items.indexOf(current) - WINDOW / 2, items.length - WINDOW));
  const to = Math.min(from + WINDOW, items.length);
  const listed = (index: number): string => `${hrefOf(ALL_PAGES)}#${idOf(id, index)}`;
  const more = (start: number, end: number): string[] =>
    start < end ? [link(`${end - start} more`, listed(start), ' class="lp-more"')] : [];
  const entries = items.slice(from, to).map((item, i) => {
    if (!item.children) return link(item.title, hrefOf(item), item === current ? CURRENT : "");
    if (item === current) {
      return section(item.title, listOf(nearEntries(item.children, below, hrefOf, idOf(id, from + i))), true);
    }
    const first = firstPageOf(item);
    return link(item.title, first ? hrefOf(first) : listed(from + i), ' class="lp-section"');
  });
  return [...more(0, from), ...entries, ...more(to, items.length)];
}

/**
 * Renders the entries near the current page. Any other section becomes a link to its first page, and omitted entries
 * become a link to {@link ALL_PAGES}.
 */
export function nearNav(items: readonly NavItem[], trail: readonly NavItem[], hrefOf: HrefOf): string {
  const all = link(ALL_PAGES.title, hrefOf(ALL_PAGES), ' class="lp-more"');
  return listOf([...nearEntries(items, trail, hrefOf, TOP), all]);
}

/** Every entry in plain lists, for the content of {@link ALL_PAGES}. */
export function outlineOf(items: readonly NavItem[], hrefOf: HrefOf, id = TOP): string {
  return listOf(items.map((item, i) => {
    const title = escapeHtml(item.title);
    return item.children
      ? `<li><strong id="${idOf(id, i)}">${title}</strong>${
        outlineOf(item.children, hrefOf, idOf(id, i))
      }</li>`
      : `<li id="${idOf(id, i)}"><a href="${hrefOf(item)}">${title}</a></li>`;
  }));
}
