import type { Token } from "markdown-it";
import { escapeHtml } from "../../../base/text/escape.ts";

export interface Heading {
  level: number;
  id: string;
  /** Plain text. */
  text: string;
  /** The heading's text in a table of contents. */
  label: string;
}

type NewToken = (html: string) => Token;

/** The words of an inline token, without their markup. */
function plainInline({ children }: Token): string {
  return (children ?? []).map(({ type, content }) => {
    if (type.endsWith("break")) return " ";
    return /^(text|code_inline|emoji)$/.test(type) ? content : "";
  }).join("").trim();
}

/** The id that MkDocs gives a heading, and the one that GitHub gives it. */
function slugsOf(text: string): [mkdocs: string, github: string] {
  const ascii = text.normalize("NFKD").replace(/[^\w -]/g, "").trim().toLowerCase();
  return [
    ascii.replace(/[- ]+/g, "-"),
    text.toLowerCase().replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "").replaceAll(" ", "-"),
  ];
}

/**
 * Gives each heading an id and a link to itself. It gets both MkDocs' id and GitHub's, so that links written for
 * either work.
 */
export function anchorHeadings(tokens: readonly Token[], newToken: NewToken): Heading[] {
  const taken = new Set(tokens.map((token) => token.attrGet("id")));
  const unique = (slug: string, joint: string): string => {
    let id = slug;
    for (let n = 1; !id || taken.has(id); n++) id = `${slug}${joint}${n}`;
    return id;
  };
  return tokens.flatMap((token, i) => {
    if (token.type !== "heading_open") return [];
    const inline = tokens[i + 1];
    const text = plainInline(inline);
    const [mkdocs, github] = slugsOf(text);
    const given = token.attrGet("id");
    const [id, ...others] = given
      ? [String(given)]
      : new Set([unique(mkdocs || github, "_"), unique(github, "-")]);
    for (const each of [id, ...others]) taken.add(each);
    token.attrSet("id", id);
    inline.children!.unshift(...others.map((other) => newToken(`<span id="${escapeHtml(other)}"></span>`)));
    inline.children!.push(
      newToken(`<a class="lp-anchor" href="#${escapeHtml(id)}" aria-label="Link to this section"></a>`),
    );
    return [{
      level: Number(token.tag[1]),
      id,
      text,
      label: String(token.attrGet("data-toc-label") ?? text),
    }];
  });
}

/** Links to headings as a list, with those of deeper levels nested. */
function contentsList(headings: readonly Heading[]): string {
  const items: string[] = [];
  for (let start = 0; start < headings.length;) {
    const { level, id, label } = headings[start];
    let end = start + 1;
    while (headings[end]?.level > level) end++;
    const below = contentsList(headings.slice(start + 1, end));
    items.push(`<li><a href="#${escapeHtml(id)}">${escapeHtml(label)}</a>${below}</li>`);
    start = end;
  }
  return items.length ? `<ul>${items.join("\n")}</ul>` : "";
}

/** Replaces each paragraph that is only `[TOC]` with the page's table of contents. */
export function fillInContents(tokens: Token[], headings: readonly Heading[], newToken: NewToken): void {
  for (let i = 0; i < tokens.length; i++) {
    if (tokens[i].type !== "paragraph_open" || tokens[i + 1].content !== "[TOC]") continue;
    tokens.splice(i, 3, newToken(`<div class="toc">${contentsList(headings)}</div>\n`));
  }
}
