/** A Chartist chart, from JavaScript, from Python, or from a dict of `type`, `data` and `options`. */
import {
  BlockFailure,
  type Context,
  fence,
  isDict,
  type Result,
  type Value,
} from "../../core/contract/mod.ts";
import { drawnInBrowser } from "../_diagram/browser_diagram.ts";
import { sourceValue } from "../_diagram/source.ts";
import { aspectClass } from "./aspect.ts";
import script from "./draw.js" with { type: "text" };
import { chartFromPython, isPython } from "./python.ts";
import style from "./theme.css" with { type: "text" };

export const structured = true;

const TYPES = ["Bar", "Line", "Pie"];

function codeFor(chart: Value): string {
  const { type, data, options } = isDict(chart) ? chart : {} as Record<string, Value>;
  if (!isDict(data)) throw new BlockFailure('Cannot draw the chart: "data" must be a dict with "series"');
  const name = TYPES.find((name) => name.toLowerCase() === String(type).toLowerCase());
  if (!name) {
    const given = type ? JSON.stringify(type) : "not set";
    throw new BlockFailure(`Cannot draw the chart: "type" is ${given}, expected one of ${TYPES.join(", ")}`);
  }
  return `new Chartist.${name}("_id_", ${JSON.stringify(data)}, ${JSON.stringify(options ?? {})});`;
}

export async function run(cmd: Value, kw: Context): Promise<Result> {
  const aspect = aspectClass(String(kw.aspect ?? "ct-square"));
  let body = await sourceValue(cmd, kw);
  if (typeof body === "string" && isPython(kw)) body = await chartFromPython(body, kw);
  const source = typeof body === "string" ? body : codeFor(body);
  return drawnInBrowser(kw, {
    kind: "chartist",
    script,
    libraries: [
      "npm:chartist@0.11.4/dist/chartist.min.css",
      await kw.lp.publish("/assets/lp/chartist.css", style),
      "npm:chartist@0.11.4/dist/chartist.min.js",
    ],
    source,
    settings: { aspect },
    gfm: fence(source, "js"),
  });
}
