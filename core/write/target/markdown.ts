import { indent, withSafeMarkers } from "../../base/text/markup.ts";
import type { CodePart, Margin } from "../../model/part.ts";
import type { RenderedPage } from "../render/page.ts";

/** Puts markdown where a block stood, inside the same quotes and list items. */
function inMargin(markdown: string, { lead, prefix }: Margin): string {
  return lead + indent(markdown, prefix).slice(prefix.length);
}

/** A fence that shows another of its own length gets longer markers, so that any renderer reads it as lp did. */
function codeLines(lines: readonly string[], { start, end, fence }: CodePart): string[] {
  const written = lines.slice(start, end);
  return fence.nested ? withSafeMarkers(written, fence) : written;
}

/** A page's markdown with each block replaced by its result. Everything else stays as it was written. */
export function markdownOf(
  { page: { parts, lines }, results, kept, header, footer, md }: RenderedPage,
): string {
  const pieces: string[] = [];
  const isBlank = (line: string | undefined): boolean => line === undefined || /^[\s>]*$/.test(line);
  if (header && parts[0]?.kind !== "front-matter") pieces.push(header, "");
  for (const part of parts) {
    if (part.kind === "code") pieces.push(codeLines(lines, part).join("\n"));
    else if (part.kind !== "block" || kept.has(part)) {
      pieces.push(lines.slice(part.start, part.end).join("\n"));
    } else {
      const result = results.get(part);
      const blank = part.prefix.trimEnd();
      // Empty lines keep a result apart from the paragraph or the raw HTML around it.
      if (result && part.lead === part.prefix && !isBlank(lines[part.start - 1])) pieces.push(blank);
      pieces.push(result ? inMargin(result, part) : part.lead.trimEnd());
      if (result && !isBlank(lines[part.regionEnd])) pieces.push(blank);
    }
    if (header && part.kind === "front-matter") pieces.push("", header, "");
  }
  const end = [md, footer].filter(Boolean).join("\n\n");
  return end ? `${pieces.join("\n").trimEnd()}\n\n${end}\n` : pieces.join("\n");
}
