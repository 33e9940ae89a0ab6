/**
 * Supports blocks from `/// note | Title` to `///`, by rewriting each as the equivalent admonition or tab. Line
 * numbers do not change.
 */
import type { MarkdownIt } from "markdown-it";

const OPENER = /^([ \t>]*)(\/{3,}) *([\w-]+) *(?:\| *(.*?))?\s*$/;
const OPTION = /^ {4}([\w-]+): *(.*?)\s*$/;
const ADMONITIONS = ("note abstract info tip success question warning failure danger bug example quote " +
  "attention caution error hint important").split(" ");

type SlashBlockOptions = Record<string, string | undefined>;

const isOn = (option = ""): boolean => /^true$/i.test(option);

/** Returns the line that replaces a block's opening line, or undefined for an unknown kind of block. */
function headerOf(name: string, title: string | undefined, options: SlashBlockOptions): string | undefined {
  const quoted = title ? ` "${title}"` : "";
  const kind = options.type ?? "note";
  if (ADMONITIONS.includes(name)) return `!!! ${name}${quoted}`;
  if (name === "admonition") return `!!! ${kind}${quoted}`;
  if (name === "details") return `???${isOn(options.open) ? "+" : ""} ${kind}${quoted}`;
  if (name === "tab") {
    return `===${isOn(options.new) ? "!" : ""}${isOn(options.select) ? "+" : ""} "${title ?? ""}"`;
  }
  if (/^(figure-|table-)?caption$/.test(name)) return '<div class="lp-caption" markdown>';
}

/** Rewrites the block that starts at `lines[start]`, if there is one. Nested blocks are rewritten by later calls. */
function respellBlock(lines: string[], start: number): void {
  const [whole, margin, slashes, name, title] = OPENER.exec(lines[start]) ?? [];
  if (!whole) return;
  let end = start + 1;
  while (end < lines.length && lines[end].trimEnd() !== margin + slashes) end++;
  if (end === lines.length) return;

  const options: SlashBlockOptions = {};
  let contentStart = start + 1;
  for (; lines[contentStart].startsWith(`${margin}    `); contentStart++) {
    const [, key, value] = OPTION.exec(lines[contentStart].slice(margin.length)) ?? [];
    if (key) options[key] = value.replace(/^(["'])(.*)\1$/, "$2");
    else if (contentStart === start + 1) break;
  }
  const header = headerOf(name, title, options);
  if (!header) return;

  const blank = margin.trimEnd();
  lines[start] = margin + header;
  lines.fill(blank, start + 1, contentStart);
  for (let i = contentStart; i < end; i++) {
    if (lines[i].startsWith(margin)) lines[i] = `${margin}    ${lines[i].slice(margin.length)}`;
  }
  lines[end] = header.startsWith("<div") ? `${margin}</div>` : blank;
}

export default function slashBlocks(md: MarkdownIt): void {
  md.core.ruler.before("block", "slash_blocks", (state) => {
    if (!state.src.includes("///")) return;
    const lines = state.src.split("\n");
    for (let i = 0; i < lines.length; i++) respellBlock(lines, i);
    state.src = lines.join("\n");
  });
}
