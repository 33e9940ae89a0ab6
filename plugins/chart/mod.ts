/** A Chart.js chart, from JavaScript that defines `config` or from the configuration itself. */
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
import script from "./draw.js" with { type: "text" };

export const structured = true;

export async function run(cmd: Value, kw: Context): Promise<Result> {
  const body = await sourceValue(cmd, kw);
  if (typeof body !== "string" && !isDict(body)) {
    throw new BlockFailure('Cannot draw the chart: expected JavaScript, or a dict with "type" and "data"');
  }
  const source = isDict(body) ? JSON.stringify(body, null, 2) : body;
  return drawnInBrowser(kw, {
    kind: "chart",
    script,
    libraries: ["npm:chart.js@4.6.3/dist/chart.umd.min.js"],
    source,
    gfm: fence(source, isDict(body) ? "json" : "js"),
  });
}
