/** Shows recorded calls as a Mermaid sequence diagram. */
import { type Context, plainText, readOutput } from "../../core/contract/mod.ts";
import { withDiagramId, withSource } from "../_diagram/browser_diagram.ts";
import type { RenderedShow } from "./show_request.ts";
import { type CallFlow, sequenceDiagram } from "./sequence_diagram.ts";

/** Mermaid with its default settings, as on GitHub, refuses a text of more than 50,000 characters. */
const CALLS_IN_MARKDOWN = 150;

/** The markdown has only the first calls. A post-page hook puts the whole diagram into the finished page. */
export async function renderCallFlow(flow: CallFlow, id: string, kw: Context): Promise<RenderedShow> {
  const { lp } = kw;
  const { mask } = kw.lp;
  const whole = sequenceDiagram(flow, mask);
  const start = await lp.runMode("mermaid:unchecked", sequenceDiagram(flow, mask, CALLS_IN_MARKDOWN), { id });
  // lp applies `rpl` to results, and not to what a hook adds.
  const embedded = plainText(await readOutput(whole, lp.params));
  lp.afterPage((html) => withSource(html, id, embedded));
  const markdown = typeof start.formatted === "string" ? start.formatted : String(start.res);
  return { markdown: withDiagramId(markdown, id), gfm: start.gfm, text: whole };
}
