/** Puts an object's own HTML into markdown, so that none of it is read as markdown. */
import { isScriptOrStyle, joinTokens, svgTokens, tokenizeHtml } from "../_html/tokens.ts";

/** Makes one HTML block. An empty line would end it, and `v-pre` keeps VitePress from reading `{{ }}`. */
export function htmlBlock(html: string): string {
  // In text, a character reference can stand for the line break. In scripts, styles and tags it cannot.
  const unbroken = tokenizeHtml(html.trim().replace(/\r\n?/g, "\n")).map(({ kind, source }) =>
    kind === "text" ? source.replace(/\n(?=[ \t]*\n)/g, "&#10;") : source.replace(/\n\s*\n/g, "\n")
  ).join("");
  return unbroken && `<div class="lp-shown" style="overflow-x:auto;margin:1em 0" v-pre>\n${unbroken}\n</div>`;
}

/** Removes the `script` and `style` elements. */
export function withoutScripts(html: string): string {
  return joinTokens(tokenizeHtml(html).filter((token) => !isScriptOrStyle(token)));
}

/** Turns an SVG document into an element that shrinks with the page. */
export function inlineSvg(svg: string): string {
  const tokens = svgTokens(svg);
  const [root] = tokens;
  if (root?.name === "svg" && "viewbox" in root.attributes && !("style" in root.attributes)) {
    root.source = `<svg style="max-width:100%;height:auto"${root.source.slice("<svg".length)}`;
  }
  return htmlBlock(joinTokens(tokens));
}
