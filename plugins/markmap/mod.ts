/** A markdown outline as a zoomable mind map. */
import { BlockFailure, type Context, type Result } from "../../core/contract/mod.ts";
import { drawnInBrowser } from "../_diagram/browser_diagram.ts";
import { sourceText } from "../_diagram/source.ts";
import script from "./draw.js" with { type: "text" };
import { splitFrontMatter } from "./front_matter.ts";
import { asList, asMapNode, outlineOf } from "./outline.ts";
import style from "./theme.css" with { type: "text" };

export const page_assets = { mode: "d3" };

function lengthOf(kw: Context, name: "width" | "height"): string {
  const written = String(kw[name] ?? "100%");
  const [, amount, unit] = /^(\d*\.?\d+)(%|px|pt|r?em|ch|[dsl]?v[hw]|cm|mm|in)?$/.exec(written) ?? [];
  if (Number(amount) > 0) return amount + (unit ?? "px");
  throw new BlockFailure(`Cannot use ${name}="${written}": expected a length such as 400, 30em or 80%`);
}

export async function run(cmd: string, kw: Context): Promise<Result> {
  const source = await sourceText(cmd, kw);
  const { markdown, title, options } = await splitFrontMatter(source);
  const root = outlineOf(markdown, title);
  return drawnInBrowser(kw, {
    kind: "markmap",
    script,
    libraries: [
      await kw.lp.publish("/assets/lp/markmap.css", style),
      "npm:markmap-view@0.18.13/dist/browser/index.js",
    ],
    source,
    settings: {
      root: asMapNode(root),
      options,
      width: lengthOf(kw, "width"),
      height: lengthOf(kw, "height"),
    },
    gfm: asList(root),
  });
}
