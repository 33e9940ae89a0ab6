import type { Diagnostic } from "../../base/problem.ts";
import { formatOf } from "../../read/formats/table.ts";
import type { HtmlPage } from "./page_content_to_html.ts";

const idsOf = new WeakMap<HtmlPage, Set<string>>();

export function hasAnchor(htmlPage: HtmlPage, anchor: string): boolean {
  let ids = idsOf.get(htmlPage);
  if (!ids) {
    const found = htmlPage.html.matchAll(/<[a-z][^<>]*?\s(?:id|name)=(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi);
    ids = new Set(found.map((match) => match.slice(1).join("").replaceAll("&amp;", "&")));
    idsOf.set(htmlPage, ids);
  }
  // Browsers handle `#top` and text fragments without an element of that id.
  return ids.has(anchor) || anchor === "top" || anchor.startsWith(":~:");
}

/**
 * Returns a diagnostic for each broken link of a page.
 *
 * @param pages The site's pages, by their output file.
 */
export function brokenLinks(
  { links }: HtmlPage,
  pages: ReadonlyMap<string, HtmlPage>,
  exists: (file: string) => boolean,
): Diagnostic[] {
  return links.flatMap(({ line, written, target, anchor, isKnown }) => {
    const page = pages.get(target);
    const format = formatOf(written.replace(/[?#].*/s, ""));
    if (!page && isKnown && format?.publishedBy === "hosts") {
      return [{ line, message: `Broken link "${written}": lp's own site leaves ${format.name} out` }];
    }
    if (!page && !isKnown && !exists(target)) {
      return [{ line, message: `Broken link "${written}": no such page or file` }];
    }
    if (!page || !anchor || hasAnchor(page, anchor)) return [];
    return [{
      line,
      message: `Broken link "${written}": ${page.rendered.page.path} has no anchor "${anchor}"`,
    }];
  });
}
