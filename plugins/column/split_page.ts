/**
 * Splits a finished page into columns. The HTML is parsed only to find the boundaries of elements. Its text is then cut
 * there, and never serialised again.
 */
import { type DefaultTreeAdapterTypes as Tree, parse } from "npm:parse5@8.1.1";
import { rowOf } from "./row.ts";
import { type ColumnSettings, MARKER } from "./settings.ts";

type HtmlRange = [start: number, end: number];

const ASSETS = ["script", "style", "link"];

const attributeOf = ({ attrs }: Tree.Element, key: string): string | undefined =>
  attrs.find(({ name }) => name === key)?.value;

const spanOf = ({ sourceCodeLocation: at }: Tree.ChildNode): HtmlRange => [at!.startOffset, at!.endOffset];

function markersIn(node: Tree.ParentNode): Tree.Element[] {
  const elements = node.childNodes.filter((child) => "tagName" in child);
  return elements.flatMap((child) => attributeOf(child, MARKER) === undefined ? markersIn(child) : [child]);
}

/**
 * The element whose children are split: lp's own content element, else the outermost `article` as in MkDocs Material,
 * else the marker's parent.
 */
function contentAround(marker: Tree.Element): Tree.ParentNode {
  let content = marker.parentNode!;
  for (let at: Tree.ParentNode | null = content; at && "tagName" in at; at = at.parentNode) {
    if (attributeOf(at, "id") === "lp-content") return at;
    if (at.tagName === "article") content = at;
  }
  return content;
}

function isShown(node: Tree.ChildNode): boolean {
  if (!node.sourceCodeLocation) return false;
  if ("tagName" in node) return !ASSETS.includes(node.tagName) && attributeOf(node, "hidden") === undefined;
  return "value" in node && node.value.trim() !== "";
}

/** The HTML in a range, without the ranges in `holes`. */
function textOf(html: string, [start, end]: HtmlRange, holes: readonly HtmlRange[]): string {
  let text = "";
  for (const [from, to] of holes.filter(([from, to]) => from >= start && to <= end)) {
    text += html.slice(start, from);
    start = to;
  }
  return text + html.slice(start, end);
}

/** A column starts at the first element after a marker, so one inside a container takes effect below it. */
function columnStarts(shown: readonly HtmlRange[], markers: readonly HtmlRange[]): number[] {
  const starts = new Set([shown[0][0]]);
  for (const [marker] of markers) {
    const begun = shown.filter(([start]) => start < marker);
    const reach = begun.reduce((last, [, end]) => Math.max(last, end), marker);
    const next = shown.find(([start]) => start >= reach);
    if (next) starts.add(next[0]);
  }
  return [...starts];
}

/** Puts the page's content into a row of columns, cut at the markers. Assets around it stay outside. */
export function splitIntoColumns(html: string): string {
  const markers = markersIn(parse(html, { sourceCodeLocationInfo: true }));
  if (!markers.length) return html;
  const holes = markers.map(spanOf).sort(([a], [b]) => a - b);
  const shown = contentAround(markers[0]).childNodes.filter(isShown).map(spanOf).sort(([a], [b]) => a - b);
  if (!shown.length) return textOf(html, [0, html.length], holes);

  const starts = columnStarts(shown, holes);
  const end = shown.reduce((last, [, end]) => Math.max(last, end), 0);
  const columns = starts.map((start, i) => textOf(html, [start, starts[i + 1] ?? end], holes));
  const settings: ColumnSettings = Object.assign(
    {},
    ...markers.map((at) => JSON.parse(attributeOf(at, MARKER)!)),
  );
  return textOf(html, [0, shown[0][0]], holes) + rowOf(columns, settings) +
    textOf(html, [end, html.length], holes);
}
