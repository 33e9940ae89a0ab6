/** Finds the author's own text inside a region. It can get there when the end marker is moved down by mistake. */
import { fencesIn } from "../render/fill_in_fence_language.ts";

/** A run of lines that belong together. */
interface Paragraph {
  start: number;
  text: string;
  kind: "fence" | "heading" | "list" | "quote" | "paragraph" | "other";
}

function kindOf(line: string): Paragraph["kind"] {
  if (/^#{1,6}\s/.test(line)) return "heading";
  if (/^([-*+]|\d+[.)])\s/.test(line)) return "list";
  return line.startsWith(">") ? "quote" : /^(\[?!\[|[<|])/.test(line) ? "other" : "paragraph";
}

function chunksOf(lines: readonly string[]): Paragraph[] {
  const fences = new Map(fencesIn(lines).map(({ start, fence }) => [start, fence.end]));
  const chunks: Paragraph[] = [];
  for (let start = 0, end; start < lines.length; start = end) {
    end = fences.get(start) ?? start + 1;
    if (!lines[start].trim()) continue;
    const kind = fences.has(start) ? "fence" : kindOf(lines[start].trimStart());
    const goesOn = (i: number): boolean =>
      !!lines[i]?.trim() && !fences.has(i) && kindOf(lines[i]) !== "heading";
    while (kind !== "fence" && kind !== "heading" && goesOn(end)) end++;
    chunks.push({ start, kind, text: lines.slice(start, end).join("\n") });
  }
  return chunks;
}

/** Whether a paragraph is real prose, and not a placeholder of one or two words. */
const isProse = ({ kind, text }: Paragraph): boolean =>
  kind === "heading" || (kind !== "fence" && kind !== "other" && text.trim().split(/\s+/).length > 2);

/**
 * Returns the index of the first line of `old` that the author may have written, and that `fresh` would delete. A
 * mode's markdown can look like any prose. For such a mode, a paragraph counts only if the new output has fewer
 * paragraphs of its kind.
 *
 * @param isMarkdown Whether the block gives markdown, rather than text for one fence.
 */
export function proseAtRisk(
  old: readonly string[],
  fresh: readonly string[],
  isMarkdown: boolean,
): number | undefined {
  const [[first, ...before], after] = [chunksOf(old), chunksOf(fresh).slice(1)];
  if (!isMarkdown) return (first && isProse(first) ? first : before[0])?.start;
  const [oldTexts, newTexts] = [before, after].map((chunks) => new Set(chunks.map(({ text }) => text)));
  const gained = Map.groupBy(after.filter(({ text }) => !oldTexts.has(text)), ({ kind }) => kind);
  return before.find(({ kind, text }) => !newTexts.has(text) && !gained.get(kind)?.pop())?.start;
}
