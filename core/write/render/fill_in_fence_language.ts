/** Finds the fences in the markdown that a mode generated, and fills in their `$lang` placeholders. */
import type { Fence } from "../../model/page_parts.ts";
import { readFence } from "../../read/formats/markdown/fences.ts";

/**
 * Matches the placeholder for the block's language: `$lang`, or `$lang:python` with a fallback for a block that has
 * none.
 */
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
