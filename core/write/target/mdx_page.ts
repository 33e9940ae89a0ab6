import { asMdx, type Dialect } from "../../read/formats/mdx/from_markdown.ts";
import type { RenderedPage } from "../render/page.ts";
import { withAdditions } from "../render/routed.ts";
import { withoutContainers } from "./containers.ts";

/** A page with all that lp adds to it in MDX. What its author wrote is MDX already. */
export const inMdx = (rendered: RenderedPage, dialect: Dialect): RenderedPage =>
  withAdditions(rendered, (markdown) => asMdx(withoutContainers(markdown, []), dialect));
