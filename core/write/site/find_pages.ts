import { posix } from "node:path";
import { escapeRegExp } from "../../base/text/markup.ts";
import { isDict, type Value } from "../../model/value.ts";
import { type Document, titleOfName } from "./document.ts";
import { type NavItem, pathOf, trailsOf } from "./nav.ts";

const pathsIn = ({ document, children = [] }: NavItem): string[] =>
  document ? [pathOf(document)] : children.flatMap(pathsIn);

/** An index page comes before the rest of its folder. */
const sortKey = (path: string): string => path.replace(/(^|\/)(index|README)\.md$/, "$1");

/** Adds a page to the section of its folder, which is made if need be, in alphabetical order. */
function insert(items: NavItem[], document: Document, folder: string): void {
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

/**
 * Adds the pages that `nav` does not list, and that match an entry of `find-pages`: a part of a path, with `*` as a
 * wildcard, or `{ dir, after }`.
 */
export function addFoundPages(
  nav: NavItem[],
  documents: readonly Document[],
  entries: readonly Value[],
): void {
  for (const entry of entries) {
    const { dir, after } = isDict(entry) ? entry : { dir: entry, after: undefined };
    const part = posix.normalize(String(dir).replace(/:follow$/, "")).replace(/^\.\/?$/, "");
    const pattern = new RegExp(part.split(/\*+\/?/).map(escapeRegExp).join(".*"));
    const trails = trailsOf(nav);
    const found = documents.filter((document) => !trails.has(document) && pattern.test(pathOf(document)))
      .sort((a, b) => sortKey(pathOf(a)) < sortKey(pathOf(b)) ? -1 : 1);
    const isAnchor = ({ title, document }: NavItem): boolean =>
      title === after || (!!document && pathOf(document).includes(String(after)));
    const trail = after ? [...trails.values()].findLast((trail) => trail.some(isAnchor)) : undefined;
    if (!trail) {
      for (const document of found) insert(nav, document, "");
      continue;
    }
    const depth = trail.findIndex(isAnchor);
    const siblings = trail[depth - 1]?.children ?? nav;
    const folder = pathOf(trail.at(-1)!.document!).replace(/[^/]*$/, "");
    const added: NavItem[] = [];
    for (const document of found) insert(added, document, pathOf(document).startsWith(folder) ? folder : "");
    siblings.splice(siblings.indexOf(trail[depth]) + 1, 0, ...added);
  }
}
