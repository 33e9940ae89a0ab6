/** Converts the markdown that lp generates into MDX that looks the same. */
import markdownIt, { type Token } from "markdown-it";
import { type DefaultTreeAdapterTypes as Tree, parseFragment } from "npm:parse5@8.1.1";
import { FILE_URL } from "../../../model/result.ts";
import { type JsxDialect, jsxOf, nameOf, opening } from "./html_to_jsx.ts";

export type { JsxDialect };

const parser = markdownIt({ html: true });
const SLOT = /^lp-markdown-(\d+)$/;
const CODE_OR_SIGN = /\\[^]|(?<!`)(`+)(?!`)(?:(?!\n\s*\n)[^])*?(?<!`)\1(?!`)|[{}<]/g;

/**
 * Whether a token cannot be written in MDX. MDX has no raw HTML, indented code or URLs in angle brackets, and a line
 * that starts with `{` or `<` ends a code span.
 */
const isInvalidInMdx = ({ type, markup, content, children }: Token): boolean =>
  /^(html_|code_block)/.test(type) || markup === "autolink" ||
  (type === "inline" && /\]\(<|`[^]*\n\s*[{<]/.test(content)) ||
  !!children?.some(isInvalidInMdx);

/** Escapes what would start an expression, a tag or a module, in lines that are not code. */
function escaped(lines: readonly string[], tokens: readonly Token[], start: number, end: number): string {
  const prose = (from: number, to: number): string[] =>
    from < to
      ? [
        lines.slice(from, to).join("\n").replace(CODE_OR_SIGN, (text) => text.length > 1 ? text : `\\${text}`)
          .replace(/^(?:i(?=mport\b)|e(?=xport\b))/gm, (letter) => `&#${letter.charCodeAt(0)};`),
      ]
      : [];
  const pieces: string[] = [];
  for (const { type, map, level, markup, content } of tokens) {
    if (type !== "fence") continue;
    pieces.push(...prose(start, map![0]), lines.slice(...map!).join("\n"));
    const isOpen = map![1] - map![0] < content.replace(/\n$/, "").split("\n").length + (content ? 2 : 1);
    if (isOpen && level === 0) pieces.push(markup);
    start = map![1];
  }
  return [...pieces, ...prose(start, end)].join("\n");
}

/** The tokens of each block at the top level. */
function blocksOf(tokens: readonly Token[]): Token[][] {
  const blocks: Token[][] = [];
  for (const token of tokens) {
    if (token.level === 0 && token.nesting >= 0) blocks.push([]);
    blocks.at(-1)!.push(token);
  }
  return blocks;
}

/**
 * Blocks that MDX can spell stay markdown, so the host still highlights fences and lists headings. The others go
 * through an HTML parser together, which closes every tag.
 */
export function asMdx(markdown: string, dialect: JsxDialect): string {
  const [lines, env] = [markdown.split("\n"), {}];
  const slots: string[] = [];
  const slot = (text: string): string =>
    text.trim() && `<!--lp-markdown-${slots.push(text.trimEnd()) - 1}-->`;
  let [html, at] = ["", 0];
  for (const tokens of blocksOf(parser.parse(markdown, env))) {
    const [start, end] = tokens[0].map!;
    // A block that links to a generated file becomes HTML, because a site generator would look for the target of a
    // markdown link among its sources.
    const staysMarkdown = !tokens.some(isInvalidInMdx) &&
      (dialect === "portable" || !lines.slice(start, end).some((line) => line.includes(FILE_URL)));
    // Between blocks there are only the definitions of links.
    html += slot(escaped(lines, [], at, start)) +
      (staysMarkdown
        ? slot(escaped(lines, tokens, start, end))
        : parser.renderer.render(tokens, parser.options, env));
    at = end;
  }
  html += slot(escaped(lines, [], at, lines.length));

  const slotOf = (node: Tree.ChildNode): string | undefined =>
    "data" in node ? slots[Number(SLOT.exec(node.data)?.[1])] : undefined;
  const hasSlot = (node: Tree.ChildNode): boolean =>
    "childNodes" in node ? node.childNodes.some(hasSlot) : slotOf(node) !== undefined;
  const flow = (node: Tree.ChildNode): string[] => {
    if ("value" in node && !node.value.trim()) return [];
    if (!("tagName" in node) || !hasSlot(node)) return [slotOf(node) ?? jsxOf(node, dialect)];
    return [`${opening(node, dialect)}>`, ...node.childNodes.flatMap(flow), `</${nameOf(node.tagName)}>`];
  };
  return parseFragment(html).childNodes.flatMap(flow).filter(Boolean).join("\n\n");
}
