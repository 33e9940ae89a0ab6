import type { MarkdownIt, StateCore } from "markdown-it";
import attrs from "npm:markdown-it-attrs@5.0.1";
import { CODE_SPAN } from "../../../base/text/code_spans.ts";
import { INLINE_MATH } from "./math_patterns.ts";

const [OPEN, CLOSE] = ["\ufdd2", "\ufdd3"];
const CLOSING_HASHES = new RegExp(` #+(?= +${OPEN})`);
const ATTRIBUTE = String.raw`(?:\.[\w-]+|#[\w-][\w.:-]*|[\w-]+=(?:"[^"\n]*",?|'[^'\n]*',?|[^\s"'{}]+))`;
/**
 * Matches the first attribute of a list. A bare word in braces is prose, unless it follows `{:` or is a known
 * attribute.
 */
const FIRST = String.raw`(?:${ATTRIBUTE}|data-[\w-]+|download|(?<=\{: *)[a-z][\w-]*)`;
const BRACES = String.raw`(?<![\\{$])\{(?<colon>:?) *(?<list>${FIRST}(?: +(?:${ATTRIBUTE}|[\w-]+))*) *\}`;
/** Matches an attribute list. Code spans and formulas are matched first, so that braces inside them are skipped. */
const LIST = new RegExp(`${CODE_SPAN.source}|${INLINE_MATH}|${BRACES}`, "gs");

/**
 * Replaces the braces of attribute lists with private delimiters. `markdown-it-attrs` would take any braces for
 * attributes, and remove the `{name}` of ordinary prose. So it only gets the lists that Python-Markdown reads: those
 * after an element, or at the end of a block.
 *
 * @param isOneLine Whether the text is a heading or a table cell, where a list does not need its own line.
 */
function withMarks(text: string, isOneLine: boolean): string {
  let marked = "";
  let done = 0;
  for (const { 0: whole, index, groups } of text.matchAll(LIST)) {
    const { colon, list } = groups!;
    const before = text[index - 1] ?? "";
    const end = index + whole.length;
    const endsBlock = end === text.length && (colon || before === "\n" || isOneLine);
    if (!list || !(endsBlock || /[)\]*_`:>]/.test(before))) continue;
    marked += text.slice(done, index) + OPEN + list.replace(/=(["'])(.*?)\1,?/g, '="$2"') + CLOSE;
    done = end;
  }
  return marked + text.slice(done);
}

function markLists({ tokens }: StateCore): void {
  tokens.forEach((token, i) => {
    if (token.type !== "inline" || !token.content.includes("{")) return;
    token.content = withMarks(token.content, /^(heading|t[dh])_open/.test(tokens[i - 1]?.type));
    if (tokens[i - 1]?.type === "heading_open") token.content = token.content.replace(CLOSING_HASHES, "");
    // On the line below a list item's text, the plugin would apply the attributes to the whole list.
    if (tokens[i - 2]?.type === "list_item_open") {
      token.content = token.content.replace(`\n${OPEN}`, ` ${OPEN}`);
    }
  });
}

/** Attribute lists: `{: .wide #id width=20 }`, with or without the colon. */
export default function attributes(md: MarkdownIt): void {
  md.use(attrs, { leftDelimiter: OPEN, rightDelimiter: CLOSE });
  md.core.ruler.before("inline", "mark_attributes", markLists);
  md.core.ruler.push("unmark_attributes", ({ tokens }) => {
    for (const token of tokens.flatMap(({ children }) => children ?? [])) {
      if (token.type === "text") token.content = token.content.replaceAll(OPEN, "{").replaceAll(CLOSE, "}");
    }
  });
}
