import type { BlockPart, CodePart } from "../../../model/page_parts.ts";
import { directiveOf } from "../../blocks/comment_directives.ts";
import type { Item } from "../../blocks/page_structure_types.ts";
import { doctest } from "../../syntaxes/doctest/mod.ts";

/**
 * Makes Python blocks of code that its format marks, and adds them to the items. A `.. lp:` comment that is the last item
 * gives them their parameters.
 *
 * @param name What `--eval` can select them by.
 */
export function addMarkedCode(items: Item[], codes: readonly CodePart[], name: string): BlockPart[] {
  const above = items.at(-1);
  const directive = above?.kind === "comment" ? directiveOf(above.text, () => true) : undefined;
  const marker = codes.length && directive?.kind === "marker" ? directive : undefined;
  if (marker) items.pop();
  const parameters = marker?.parameters ?? "";
  const parts = codes.map(({ start, end, fence, bodyStart }, i): BlockPart => ({
    kind: "block",
    start: marker && i === 0 ? above!.start : start,
    end,
    regionEnd: end,
    lead: fence.lead,
    prefix: fence.prefix,
    fence,
    header: `${name} ${parameters}`.trimEnd(),
    lang: fence.info,
    mode: doctest.mode,
    parameters,
    bodyStart,
    markedBy: "format",
  }));
  items.push(...parts);
  return parts;
}
