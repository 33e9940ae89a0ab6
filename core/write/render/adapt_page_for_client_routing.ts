/**
 * Adapts results for a site generator that swaps pages in the browser (client-side routing). On such a site, a
 * `<script>` in a page runs too early or not at all.
 */
import { fencesIn } from "./fill_in_fence_language.ts";
import type { RenderedPage } from "./page.ts";

const SCRIPT = /(?<!`)<script(\s[^>]*)?>[^]*?<\/script>/g;
const DATA = /\stype=["']?(?!module|\w+\/javascript)[\w/]/;

/** Moves each script into an attribute of a `<link>`. `npm/browser/run_scripts.js` runs it from there. */
function scriptsAsAttributes(html: string): string {
  const attribute = (text: string): string =>
    text.replace(/[&<>"'`|\r\n]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return html.replace(
    SCRIPT,
    (script, attributes = "") =>
      DATA.test(attributes) ? script : `<link data-lp-script="${attribute(script)}">`,
  );
}

function outsideFences(markdown: string, change: (text: string) => string): string {
  const lines = markdown.split(/(?<=\n)/);
  let [changed, at] = ["", 0];
  for (const { start, fence: { end } } of fencesIn(markdown.split("\n"))) {
    changed += change(lines.slice(at, start).join("")) + lines.slice(start, end).join("");
    at = end;
  }
  return changed + change(lines.slice(at).join(""));
}

/** Applies `change` to everything that lp adds to a page: its results, header, footer and closing markdown. */
export function withAdditions(rendered: RenderedPage, change: (markdown: string) => string): RenderedPage {
  const [header, footer, md] = [rendered.header, rendered.footer, rendered.md].map(change);
  const results = new Map(rendered.results.entries().map(([part, result]) => [part, change(result)]));
  return { ...rendered, results, header, footer, md };
}

/**
 * Prepares a page for client-side routing. The header moves to the first result, because site generators look for a
 * page's title and summary at its start.
 */
export function forRouter(rendered: RenderedPage): RenderedPage {
  const routed = withAdditions(rendered, (markdown) => outsideFences(markdown, scriptsAsAttributes));
  const { results, header, footer } = routed;
  const [part, first] = results.entries().find(([, result]) => result) ?? [];
  if (part && header) results.set(part, `${header}\n\n${first}`);
  return { ...routed, header: "", footer: part ? footer : header + footer };
}
