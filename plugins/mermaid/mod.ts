/** A Mermaid diagram, drawn in the browser. */
import { type Context, fence, type Result } from "../../core/contract/mod.ts";
import { drawnInBrowser } from "../_diagram/browser_diagram.ts";
import { sourceText } from "../_diagram/source.ts";
import script from "./draw.js" with { type: "text" };

/** The time that the parser takes to start does not count against the block's `timeout`. */
export const handles_timeout = true;

export async function run(cmd: string, kw: Context): Promise<Result> {
  const source = await sourceText(cmd, kw);
  if (kw.lp.variant !== "unchecked") await (await import("./check.ts")).check(source, cmd, kw);
  return drawnInBrowser(kw, {
    kind: "mermaid",
    script,
    libraries: ["npm:@mermaid-js/tiny@12.4.0/dist/mermaid.tiny.js"],
    source,
    gfm: fence(source, "mermaid"),
  });
}
