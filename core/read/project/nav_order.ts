import { normalize } from "../../base/files/posix_path.ts";
import { isDict, type Value } from "../../model/value.ts";

/** The paths in a `nav`, in reading order. */
function navPaths(nav: Value | undefined): string[] {
  if (typeof nav === "string") return [normalize(nav)];
  return (Array.isArray(nav) ? nav : isDict(nav) ? Object.values(nav) : []).flatMap(navPaths);
}

/** Compares paths the same way on every machine. */
const byPath = (a: string, b: string): number => a < b ? -1 : Number(a > b);

/** Sorts pages as `nav` lists them. Those that it does not list follow, in path order. */
export function inNavOrder<T extends { docsPath: string }>(pages: readonly T[], nav: Value | undefined): T[] {
  const listed = navPaths(nav);
  const places = new Map(listed.map((path, i) => [path, i] as const).reverse());
  const placeOf = ({ docsPath }: T): number => places.get(docsPath) ?? listed.length;
  return pages.toSorted((a, b) => placeOf(a) - placeOf(b) || byPath(a.docsPath, b.docsPath));
}
