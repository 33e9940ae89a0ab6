import { defaultTitle, readAdmonition, readTab } from "../../base/text/admonitions_and_tabs.ts";
import { indent } from "../../base/text/escape.ts";
import type { BlockPart } from "../../model/page_parts.ts";
import { splitParts } from "../../read/formats/markdown/split_parts.ts";

const ALERTS: Record<string, string> = Object.fromEntries(
  Object.entries({
    TIP: "tip hint success check done",
    IMPORTANT: "important",
    WARNING: "warning attention",
    CAUTION: "caution danger error failure fail bug",
  }).flatMap(([alert, kinds]) => kinds.split(" ").map((kind) => [kind, alert])),
);

/**
 * Turns Material's admonitions into block quotes, and its tabs into labelled parts. GitHub would show their
 * indented content as code, results and all.
 *
 * @param kept Blocks that the markdown has as they were written. The scanner takes indented ones for prose.
 */
export function withoutContainers(markdown: string, kept: Iterable<BlockPart>): string {
  const indented = [...kept].flatMap(({ fence }) => fence?.marker === "" ? fence.body : []);
  return convert(markdown, new Set(indented.map((line) => line.trim())), false);
}

function convert(markdown: string, code: ReadonlySet<string>, isNested: boolean): string {
  const lines = markdown.split("\n");
  const isProse = new Uint8Array(lines.length).fill(1);
  try {
    for (const { kind, start, end } of splitParts(lines)) if (kind !== "prose") isProse.fill(0, start, end);
  } catch {
    // A plugin's markdown may contain a block that is never closed. Prose then cannot be told from code, so nothing is
    // converted.
    return markdown;
  }
  const converted: string[] = [];
  for (let i = 0; i < lines.length; i++) {
    const [, margin, rest] = /^( *)(.*)$/s.exec(lines[i])!;
    const { kind, title }: { kind?: string; title?: string } =
      isProse[i] && !(margin && code.has(rest.trim())) && (readAdmonition(rest) ?? readTab(rest)) || {};
    if (kind === undefined && title === undefined) {
      converted.push(lines[i]);
      continue;
    }
    const inner = new RegExp(`^${margin}(?: {4}|\\t)`);
    let end = i + 1;
    for (let at = end; at < lines.length && (!lines[at].trim() || inner.test(lines[at])); at++) {
      if (lines[at].trim()) end = at + 1;
    }
    const content = convert(
      lines.slice(i + 1, end).map((line) => line.replace(inner, "")).join("\n"),
      code,
      isNested || !!kind,
    );
    // GitHub knows alerts only at the top level.
    const alert = kind && !isNested && !margin ? `[!${ALERTS[kind.toLowerCase()] ?? "NOTE"}]\n` : "";
    const label = title ?? (alert ? "" : defaultTitle(kind!));
    const text = alert + (label && `**${label}**\n\n`) + content.replace(/^\n+/, "");
    converted.push(
      ...converted.at(-1)?.trim() ? [""] : [],
      indent(text, margin + (kind ? "> " : "")),
      ...lines[end]?.trim() ? [""] : [],
    );
    i = end - 1;
  }
  return converted.join("\n");
}
