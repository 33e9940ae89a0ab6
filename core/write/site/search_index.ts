import { relativeUrl } from "../../base/text/urls.ts";
import { isDict } from "../../model/value.ts";
import type { HtmlPage } from "./page_content_to_html.ts";

/** A page's URL and title, with each section's anchor, heading and text. */
type IndexedPage = [url: string, title: string, sections: [anchor: string, heading: string, text: string][]];

/**
 * The most characters of a section that are indexed. A longer section is mostly output, which would only enlarge the
 * index.
 */
const MAX_SECTION = 10_000;
const HEADING = /<h[1-4][^>]* id="([^"]*)"[^>]*>(.*?)<\/h[1-4]>/s;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', nbsp: " " };

function wordsOf(html: string): string {
  return html.slice(0, 20 * MAX_SECTION).replace(/<(script|style|svg|label)\b[^]*?<\/\1>/g, " ")
    .replace(/<\/?(?:span|a|em|strong|code|mark)\b[^>]*>/g, "").replace(/<[^>]*>/g, " ")
    .replace(
      /&(?:#(\d{1,6})|(\w+));/g,
      (whole, code, name) => code ? String.fromCodePoint(code) : ENTITIES[name] ?? whole,
    )
    .replace(/\s+/g, " ").trim().slice(0, MAX_SECTION);
}

function indexOf({ url, title, html }: HtmlPage): IndexedPage {
  const pieces = ["", "", ...html.split(HEADING)];
  const sections: IndexedPage[2] = [];
  for (let i = 0; i < pieces.length; i += 3) {
    sections.push([wordsOf(pieces[i]), wordsOf(pieces[i + 1]), wordsOf(pieces[i + 2])]);
  }
  return [relativeUrl("", url), title, sections.filter(([, heading, text]) => heading || text)];
}

/** Returns the search index. It is a script and not JSON, so that search also works from a `file:` URL. */
export function searchIndex(htmlPages: Iterable<HtmlPage>): string {
  const pages = [...htmlPages].filter(({ frontMatter: { search } }) => !(isDict(search) && search.exclude));
  return `globalThis.lpSearchIndex = ${JSON.stringify(pages.map(indexOf))};\n`;
}
