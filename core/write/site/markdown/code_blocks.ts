import type { MarkdownIt, Token } from "markdown-it";
import { escapeHtml } from "../../../base/text/escape.ts";
import { titleIn } from "../../../read/blocks/file_name_of_fence.ts";
import { languageOf } from "../../../read/header/language.ts";
import { takeAnnotations } from "./code_annotations.ts";
import type { Highlighter } from "./highlight.ts";

/** A code span that names its language: `#!python print(1)`. */
const SPAN_WITH_LANGUAGE = /^(?:#!|:::)([\w+#-]+) +(\S[^]*)$/;
const FENCE = /^([`~]{3,}.*\n)([^]*)(\n[`~]{3,})$/;

/** The languages that a page's fences and code spans name. */
export function languagesIn(tokens: readonly Token[]): string[] {
  const languages: string[] = [];
  for (const { type, info, content, children } of tokens) {
    if (type === "fence") languages.push(languageOf(info));
    else if (type === "code_inline") languages.push(SPAN_WITH_LANGUAGE.exec(content)?.[1] ?? "");
    else if (children && content.includes("`")) languages.push(...languagesIn(children));
  }
  return languages;
}

function optionOf(info: string, name: string): string | undefined {
  return new RegExp(`\\b${name}=(?:"([^"]*)"|'([^']*)'|([^\\s}]+))`).exec(info)?.slice(1).join("");
}

/** Highlights code. If the code is itself a fence, as with `addsrc`, only the fence's body is in that language. */
function highlighted(code: string, lang: string, { highlight }: Highlighter): string {
  const [, opener = "", inside = code, closer = ""] = FENCE.exec(code) ?? [];
  const dim = (line: string): string => line && `<span class="hljs-meta">${escapeHtml(line)}</span>`;
  return dim(opener) + (highlight(inside, lang) ?? escapeHtml(inside)) + dim(closer);
}

/**
 * Wraps each line in an element, closing the highlighter's open ones at its end and opening them again after.
 *
 * @param ranges The lines to mark, as in `1 3-5`.
 */
function wrapLines(html: string, ranges = ""): string {
  const marked = ranges.split(/[\s,]+/).map((range) => range.split("-").map(Number));
  const open: string[] = [];
  return html.split("\n").map((line, i) => {
    const reopened = open.join("");
    for (const [tag] of line.matchAll(/<span[^>]*>|<\/span>/g)) {
      if (tag === "</span>") open.pop();
      else open.push(tag);
    }
    const closed = "</span>".repeat(open.length);
    const isMarked = marked.some(([from, to = from]) => i + 1 >= from && i + 1 <= to);
    return `<span class="lp-line${isMarked ? " lp-marked" : ""}">${reopened}${line}${closed}\n</span>`;
  }).join("");
}

function fenceHtml(tokens: readonly Token[], index: number, highlighter: Highlighter): string {
  const { info } = tokens[index];
  const lang = languageOf(info);
  const title = titleIn(info);
  const [first, ranges] = ["linenums", "hl_lines"].map((name) => optionOf(info, name));
  const { code, links } = takeAnnotations(tokens, index);
  let html = highlighted(code, lang, highlighter);
  if (links.length) html = html.split("\n").map((line, i) => line + (links[i] ?? "")).join("\n");
  if (first || ranges) html = wrapLines(html, ranges);
  const caption = title ? `<p class="lp-code-title">${escapeHtml(title)}</p>` : "";
  const numbered = first
    ? ` class="lp-numbered" style="counter-reset:line ${(parseInt(first) || 1) - 1}"`
    : "";
  const language = lang && ` class="language-${escapeHtml(lang)}"`;
  return `<div class="lp-code">${caption}<pre${numbered} tabindex="0"><code${language}>${html}</code></pre></div>\n`;
}

/** Highlighted code, with the `title`, `linenums`, `hl_lines` and annotations of MkDocs Material. */
export function code(md: MarkdownIt, highlighter: Highlighter): void {
  const { rules } = md.renderer;
  rules.fence = rules.code_block = (tokens, i) => fenceHtml(tokens, i, highlighter);
  rules.code_inline = (tokens, i, _options, _env, renderer) => {
    const { content } = tokens[i];
    const [, lang, rest] = SPAN_WITH_LANGUAGE.exec(content) ?? [];
    const html = lang && highlighter.highlight(rest, lang);
    return `<code${renderer.renderAttrs(tokens[i])}>${html || escapeHtml(content)}</code>`;
  };
}
