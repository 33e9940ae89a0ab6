/** Implements `find-pages`, which adds pages that the config's `nav` does not list to the navigation. */
import { normalize } from "../../base/files/posix_path.ts";
import { escapeRegExp } from "../../base/text/escape.ts";
import { isDict, type Value } from "../../model/value.ts";
import { type HtmlPage, titleOfName } from "./page_content_to_html.ts";
import { isIndex, type NavItem, pathOf, trailsOf } from "./nav.ts";

const pathsIn = ({ htmlPage, children = [] }: NavItem): string[] =>
  htmlPage ? [pathOf(htmlPage)] : children.flatMap(pathsIn);

/** An index page comes before the rest of its folder. */
const sortKey = (path: string): string => path.replace(/(^|\/)(index|README)\.md$/, "$1");

/** Adds a page to the section of its folder, which is made if need be, in alphabetical order. */
function insert(items: NavItem[], htmlPage: HtmlPage, folder: string): void {
  const path = pathOf(htmlPage);
  const [name, ...below] = path.slice(folder.length).split("/");
  const own = `${folder}${name}/`;
  const section = below.length
    ? items.find((item) => item.children && pathsIn(item).every((p) => p.startsWith(own)))
    : undefined;
  if (section) return insert(section.children!, htmlPage, own);
  const item: NavItem = below.length
    ? { title: titleOfName(name), children: [] }
    : { title: htmlPage.title, htmlPage };
  if (item.children) insert(item.children, htmlPage, own);
  items.splice(
    items.findLastIndex((other) => pathsIn(other).some((p) => sortKey(p) < sortKey(path))) + 1,
    0,
    item,
  );
}

const folderOf = (path: string): string => path.replace(/[^/]*$/, "");

/** Replaces a section that holds only its folder's index page with that page. */
function unwrapped(item: NavItem): NavItem {
  const children = item.children?.map(unwrapped);
  const [only, ...others] = item.children ?? [];
  return only?.htmlPage && !others.length && isIndex(only.htmlPage) ? only : { ...item, children };
}

/** Where to insert pages: next to the last entry of `trail`. Subfolders of `folder` become sections. */
interface InsertionPoint {
  trail: NavItem[];
  isBefore: boolean;
  folder: string;
}

/**
 * Returns the position after the nearest listed page. That is the page before `path` in alphabetical order, in the
 * closest folder that has listed pages. Returns undefined if the top folder of `path` is not in the navigation yet.
 */
function insertionPointFor(
  path: string,
  listed: readonly [path: string, trail: NavItem[]][],
): InsertionPoint | undefined {
  let folder = folderOf(path);
  while (folder && !listed.some(([other]) => other.startsWith(folder))) {
    folder = folderOf(folder.slice(0, -1));
  }
  if (!folder && path.includes("/")) return undefined;
  const own = listed.filter(([other]) => folderOf(other) === folder);
  const near = own.length || !folder ? own : listed.filter(([other]) => other.startsWith(folder));
  const before = near.findLast(([other]) => sortKey(other) < sortKey(path));
  return near.length ? { trail: (before ?? near[0])[1], isBefore: !before, folder } : undefined;
}

function addAt(
  nav: NavItem[],
  { trail, isBefore, folder }: InsertionPoint,
  htmlPages: readonly HtmlPage[],
): void {
  const added: NavItem[] = [];
  for (const htmlPage of htmlPages) {
    insert(added, htmlPage, pathOf(htmlPage).startsWith(folder) ? folder : "");
  }
  const siblings = trail.at(-2)?.children ?? nav;
  siblings.splice(siblings.indexOf(trail.at(-1)!) + Number(!isBefore), 0, ...added.map(unwrapped));
}

/** Adds each page to the section of the listed page that is nearest to it. */
function addNearby(nav: NavItem[], htmlPages: readonly HtmlPage[]): void {
  const listed = Array.from(
    trailsOf(nav),
    ([htmlPage, trail]): [string, NavItem[]] => [pathOf(htmlPage), trail],
  )
    .sort(([a], [b]) => sortKey(a) < sortKey(b) ? -1 : 1);
  const placed = htmlPages.map((htmlPage) => ({
    htmlPage,
    point: insertionPointFor(pathOf(htmlPage), listed),
  }));
  const groups = Map.groupBy(
    placed,
    ({ point }) =>
      point && JSON.stringify([pathOf(point.trail.at(-1)!.htmlPage!), point.isBefore, point.folder]),
  );
  // Each group is inserted directly after its page, so inserting in reverse keeps the groups in order.
  for (const group of [...groups.values()].reverse()) {
    const [{ point }] = group;
    if (point) addAt(nav, point, group.map(({ htmlPage }) => htmlPage));
  }
  for (const { htmlPage } of groups.get(undefined) ?? []) insert(nav, htmlPage, "");
}

/**
 * Adds the pages that `nav` does not list, and that match an entry of `find-pages`: a part of a path, with `*` as a
 * wildcard, or `{ dir, after }`.
 */
export function addFoundPages(
  nav: NavItem[],
  htmlPages: readonly HtmlPage[],
  entries: readonly Value[],
): void {
  for (const entry of entries) {
    const { dir, after } = isDict(entry) ? entry : { dir: entry, after: undefined };
    const part = normalize(String(dir).replace(/:follow$/, "")).replace(/^\.\/?$/, "");
    const pattern = new RegExp(part.split(/\*+\/?/).map(escapeRegExp).join(".*"));
    const trails = trailsOf(nav);
    const found = htmlPages.filter((htmlPage) => !trails.has(htmlPage) && pattern.test(pathOf(htmlPage)))
      .sort((a, b) => sortKey(pathOf(a)) < sortKey(pathOf(b)) ? -1 : 1);
    const isAnchor = ({ title, htmlPage }: NavItem): boolean =>
      title === after || (!!htmlPage && pathOf(htmlPage).includes(String(after)));
    const trail = after ? [...trails.values()].findLast((trail) => trail.some(isAnchor)) : undefined;
    if (trail) {
      const folder = folderOf(pathOf(trail.at(-1)!.htmlPage!));
      addAt(nav, { trail: trail.slice(0, trail.findIndex(isAnchor) + 1), isBefore: false, folder }, found);
    } else if (found.length) addNearby(nav, found);
  }
}
