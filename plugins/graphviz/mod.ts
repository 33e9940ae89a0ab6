/** A Graphviz diagram, laid out at build time by Graphviz compiled to WASM. */
import { instance } from "npm:@viz-js/viz@3.31.0";
import { BlockFailure, type Context, type Result } from "../../core/contract/mod.ts";
import { imageResult, publishSvg } from "../_diagram/image_diagram.ts";
import { sourceText } from "../_diagram/source.ts";
import { nameByContent } from "../_files/generated_names.ts";
import { inlineSvg } from "./inline_svg.ts";

/** Graphviz knows this font's widths without having it, so labels fit their shapes. */
const FONT = { fontname: "Helvetica" };

async function layOut(source: string, kw: Context): Promise<string> {
  // Each graph gets a new instance, since Graphviz keeps parser state from one graph to the next.
  const viz = await instance();
  const engine = String(kw.lp.variant ?? kw.engine ?? "dot");
  if (!viz.engines.includes(engine)) {
    throw new BlockFailure(`Cannot use the engine "${engine}": expected one of ${viz.engines.join(", ")}`);
  }
  const fonts = { graphAttributes: FONT, nodeAttributes: FONT, edgeAttributes: FONT };
  const { output, errors } = viz.render(source, { format: "svg", engine, ...fonts });
  const messages = errors.map(({ message }) => message.trim());
  if (!output) {
    throw new BlockFailure(`Cannot draw the graph: ${messages.join("; ") || "the text holds none"}`);
  }
  for (const message of new Set(messages)) kw.lp.warn(`Graphviz: ${message}`);
  return output;
}

export async function run(cmd: string, kw: Context): Promise<Result> {
  const svg = await layOut(await sourceText(cmd, kw), kw);
  return imageResult(kw, {
    res: svg,
    url: await publishSvg(svg, kw),
    alt: "Graph",
    inline: inlineSvg(svg, await nameByContent(kw, svg)),
  });
}
