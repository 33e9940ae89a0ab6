import type { Format } from "../../model/format.ts";
import { withAdditions } from "../render/adapt_page_for_client_routing.ts";
import type { RenderedPage } from "../render/page.ts";
import { withoutContainers } from "./admonitions_to_gfm.ts";

/** Converts the markdown that lp adds to a page into the page's format. What the author wrote is in that format already. */
export async function inFormat(
  rendered: RenderedPage,
  format: Format,
  dialect?: string,
): Promise<RenderedPage> {
  const convert = await format.converter?.(dialect);
  return convert ? withAdditions(rendered, (markdown) => convert(withoutContainers(markdown, []))) : rendered;
}
