import { normalize } from "../../base/files/posix_path.ts";
import { escapeRegExp } from "../../base/text/escape.ts";
import { isDict, type Value } from "../../model/value.ts";
import { type HtmlPage, titleOfName } from "./html_page.ts";
import { isIndex, type NavItem, pathOf, trailsOf } from "./nav.ts";

const pathsIn = ({ document, children = [] }: NavItem): string[] =>
  document ? [pathOf(document)] : children.flatMap(pathsIn);

/** An index page comes before the rest of its folder. */
const sortKey = (path: string): string => path.replace(/(^|\/)(index|README)\.md$/, "$1");

/** Adds a page to the section of its folder, which is made if need be, in alphabetical order. */
function insert(items: NavItem[], document: HtmlPage, folder: string): void {
  const path = pathOf(document);
  const [name, ...below] = path.slice(folder.length).split("/");
  const own = `${folder}${name}/`;
  const section = below.length
    ? items.find((item) => item.children && pathsIn(item).every((p) => p.startsWith(own)))
    : undefined;
  if (section) return insert(section.children!, document, own);
  const item: NavItem = below.length
    ? { title: titleOfName(name), children: [] }
    : { title: document.title, document };
  if (item.children) insert(item.children, document, own);
  items.splice(
    items.findLastIndex((other) => pathsIn(other).some((p) => sortKey(p) < sortKey(path))) + 1,
    0,
    item,
  );
}

const folderOf = (path: string): string => path.replace(/[^/]*$/, "");

/** A section that holds only its folder's index page is that page. */
function unwrapped(item: NavItem): NavItem {
  const children = item.children?.map(unwrapped);
  const [only, ...others] = item.children ?? [];
  return only?.document && !others.length && isIndex(only.document) ? only : { ...item, children };
}

/** Where found pages go: next to the entry that ends a trail, with sections for what is below a folder. */
interface InsertionPoint {
  trail: NavItem[];
  isBefore: boolean;
  folder: string;
}

/**
 * The point behind the nearest listed page, which is the last before it by name in the closest folder that has any.
 * Undefined when its top folder is new to the navigation.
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
  documents: readonly HtmlPage[],
): void {
  const added: NavItem[] = [];
  for (const document of documents) {
    insert(added, document, pathOf(document).startsWith(folder) ? folder : "");
  }
  const siblings = trail.at(-2)?.children ?? nav;
  siblings.splice(siblings.indexOf(trail.at(-1)!) + Number(!isBefore), 0, ...added.map(unwrapped));
}

/** Adds each page to the section of the listed page that is nearest to it. */
function addNearby(nav: NavItem[], documents: readonly HtmlPage[]): void {
  const listed = Array.from(
    trailsOf(nav),
    ([document, trail]): [string, NavItem[]] => [pathOf(document), trail],
  )
    .sort(([a], [b]) => sortKey(a) < sortKey(b) ? -1 : 1);
  const placed = documents.map((document) => ({
    document,
    point: insertionPointFor(pathOf(document), listed),
  }));
  const groups = Map.groupBy(
    placed,
    ({ point }) =>
      point && JSON.stringify([pathOf(point.trail.at(-1)!.document!), point.isBefore, point.folder]),
  );
  // Of two groups behind one page, the one that is added last comes first.
  for (const group of [...groups.values()].reverse()) {
    const [{ point }] = group;
    if (point) addAt(nav, point, group.map(({ document }) => document));
  }
  for (const { document } of groups.get(undefined) ?? []) insert(nav, document, "");
}

/**
 * Adds the pages that `nav` does not list, and that match an entry of `find-pages`: a part of a path, with `*` as a
 * wildcard, or `{ dir, after }`.
 */
export function addFoundPages(
  nav: NavItem[],
  documents: readonly HtmlPage[],
  entries: readonly Value[],
): void {
  for (const entry of entries) {
    const { dir, after } = isDict(entry) ? entry : { dir: entry, after: undefined };
    const part = normalize(String(dir).replace(/:follow$/, "")).replace(/^\.\/?$/, "");
    const pattern = new RegExp(part.split(/\*+\/?/).map(escapeRegExp).join(".*"));
    const trails = trailsOf(nav);
    const found = documents.filter((document) => !trails.has(document) && pattern.test(pathOf(document)))
      .sort((a, b) => sortKey(pathOf(a)) < sortKey(pathOf(b)) ? -1 : 1);
    const isAnchor = ({ title, document }: NavItem): boolean =>
      title === after || (!!document && pathOf(document).includes(String(after)));
    const trail = after ? [...trails.values()].findLast((trail) => trail.some(isAnchor)) : undefined;
    if (trail) {
      const folder = folderOf(pathOf(trail.at(-1)!.document!));
      addAt(nav, { trail: trail.slice(0, trail.findIndex(isAnchor) + 1), isBefore: false, folder }, found);
    } else if (found.length) addNearby(nav, found);
  }
}
