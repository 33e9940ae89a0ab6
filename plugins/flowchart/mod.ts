/** A flowchart.js diagram, from its text or from a dict of `code` and `opts`. */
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
import { libraryScript } from "./library.ts";

export const structured = true;
export const page_assets = { mode: "raphael" };

export async function run(cmd: Value, kw: Context): Promise<Result> {
  const body = await sourceValue(cmd, kw);
  const { code, opts = null } = isDict(body) ? body : { code: body };
  if (typeof code !== "string" || !(opts === null || isDict(opts))) {
    throw new BlockFailure(
      'Cannot draw the flowchart: expected its text, or a dict with the text as "code" and a dict as "opts"',
    );
  }
  return drawnInBrowser(kw, {
    kind: "flowchart",
    script,
    libraries: [await kw.lp.publish("/assets/lp/flowchart.js@1.18.1/flowchart.js", await libraryScript())],
    source: code,
    settings: opts ?? undefined,
    gfm: fence(code, "text"),
  });
}
