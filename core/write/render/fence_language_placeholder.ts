/** The fences in markdown that a mode has made. */
import type { Fence } from "../../model/page_parts.ts";
import { readFence } from "../../read/formats/markdown/fences.ts";

/** Stands for the block's language, and names one for a block that has none: `$lang` or `$lang:python`. */
const BLOCK_LANGUAGE = /^\$lang(?::(\S*))?$/;

/** The fences that are not inside another, each with the index of its first line. */
export function fencesIn(lines: readonly string[]): { start: number; fence: Fence }[] {
  const found = [];
  for (let start = 0; start < lines.length;) {
    const fence = readFence(lines, start);
    if (fence) found.push({ start, fence });
    start = fence?.end ?? start + 1;
  }
  return found;
}

/** Fills in `$lang`. A block's language is not in its cache key, so a result cannot hold it. */
export function withBlockLanguage(markdown: string, lang: string): string {
  if (!markdown.includes("$lang")) return markdown;
  const own = /^(?!_$)\w[^`]*$/.test(lang) ? lang : undefined;
  const lines = markdown.split("\n");
  for (const { start, fence: { lead, marker, info } } of fencesIn(lines)) {
    const [isAsked, fallback = ""] = BLOCK_LANGUAGE.exec(info) ?? [];
    if (isAsked) lines[start] = lead + marker + (own ?? fallback);
  }
  return lines.join("\n");
}
