/** A diagram of any type that the author's Kroki server draws. */
import { BlockFailure, type Context, type Result } from "../../core/contract/mod.ts";
import { imageResult, publishSvg, svgName } from "../_diagram/image_diagram.ts";
import { sourceText } from "../_diagram/source.ts";
import { preambleOf, withPreamble } from "./plantuml.ts";
import { requestSvg } from "./request.ts";

export const handles_timeout = true;

export async function run(cmd: string, kw: Context): Promise<Result> {
  const type = String(kw.lp.variant || kw.kroki_mode || "plantuml");
  if (!/^[\w-]+$/.test(type)) {
    throw new BlockFailure(`Cannot draw "${type}": expected a diagram type such as plantuml`);
  }
  let source = await sourceText(cmd, kw);
  const server = kw.server || kw.kroki_server;
  if (!server) {
    if (type === "graphviz" || type === "dot") return kw.lp.runMode("graphviz", source);
    throw new BlockFailure(
      `Cannot draw the ${type} diagram: no Kroki server is named. Set server=URL or the variable lp_kroki_server`,
    );
  }
  // A wrong `fn` fails before anything is sent.
  svgName(kw);
  let preamble = "";
  if (type === "plantuml") {
    // Other kinds, such as @startjson, would read the preamble as their data.
    if (!/^\s*@start(?!uml)/m.test(source)) preamble = await preambleOf(kw);
    source = withPreamble(source, preamble);
  }
  const seconds = kw.timeout as number ?? 30;
  const svg = await requestSvg({ server: String(server), type, source, seconds, signal: kw.lp.signal });
  return imageResult(kw, {
    res: svg,
    url: await publishSvg(svg, kw),
    alt: `${type} diagram`,
    // A preamble sets its own colours, so the dark theme must not invert them.
    inverts: !preamble,
  });
}
