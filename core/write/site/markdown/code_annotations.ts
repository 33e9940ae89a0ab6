/** Code annotations: a comment `# (1)!` in a fence points to the first item of the list below it. */
import type { Token } from "markdown-it";

const COMMENT_START = String.raw`(?:#|//|--|;|%|/\*|<!--)`;
const COMMENT_END = String.raw`\s*(?:\*/|-->)?\s*$`;
/** Matches a comment that holds only the number, or a number with `!` at the end of a longer comment. */
const MARKER = new RegExp(
  String.raw`${COMMENT_START} ?\((\d+)\)!?${COMMENT_END}| \((\d+)\)!(?=${COMMENT_END})`,
);

/** The items of the numbered list that starts at `tokens[start]`, if one does. */
function itemsAt(tokens: readonly Token[], start: number): Token[] {
  if (tokens[start]?.type !== "ordered_list_open") return [];
  const items: Token[] = [];
  for (let i = start + 1; tokens[i].level > tokens[start].level; i++) {
    if (tokens[i].type === "list_item_open" && tokens[i].level === tokens[start].level + 1) {
      items.push(tokens[i]);
    }
  }
  return items;
}

/**
 * Takes the markers out of the fence at `tokens[index]`, and gives their list items an id.
 *
 * @returns The remaining code, and for each of its lines the link to put at its end, or nothing.
 */
export function takeAnnotations(tokens: readonly Token[], index: number): { code: string; links: string[] } {
  const code = tokens[index].content.replace(/\n$/, "");
  const items = itemsAt(tokens, index + 1);
  if (!items.length) return { code, links: [] };
  const links: string[] = [];
  const lines = code.split("\n").map((line, i) => {
    const number = Number(MARKER.exec(line)?.slice(1).join(""));
    const item = items[number - 1];
    if (!item) return line;
    const id = `lp-annotation-${index}-${number}`;
    item.attrSet("id", id);
    tokens[index + 1].attrSet("class", "lp-annotations");
    // The stylesheet draws the number, so that it is not copied with the code.
    links[i] =
      `<a class="lp-annotation" href="#${id}" data-number="${number}" aria-label="Note ${number}"></a>`;
    return line.replace(MARKER, "").trimEnd();
  });
  return { code: lines.join("\n"), links };
}
