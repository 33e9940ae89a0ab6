import type { MarkdownIt, StateCore, Token } from "markdown-it";

const BOX = /^\[([ xX])\][ \u00a0]/;

function addCheckboxes(state: StateCore): void {
  const html = (content: string): Token => Object.assign(new state.Token("task_markup", "", 0), { content });
  const lists: Token[] = [];
  for (const [i, token] of state.tokens.entries()) {
    if (/_list_open$/.test(token.type)) lists.push(token);
    if (/_list_close$/.test(token.type)) lists.pop();
    if (token.type !== "list_item_open" || state.tokens[i + 1].type !== "paragraph_open") continue;
    const { content, children } = state.tokens[i + 2];
    const mark = BOX.exec(content)?.[1];
    if (!mark || !children || !BOX.test(children[0].content)) continue;
    const checked = mark === " " ? "" : ' checked="checked"';
    children[0].content = children[0].content.replace(BOX, "");
    children.unshift(
      html('<label class="task-list-item-label">'),
      html(`<input type="checkbox" class="task-list-item-checkbox"${checked} disabled="disabled">`),
    );
    children.push(html("</label>"));
    token.attrJoin("class", "task-list-item");
    const list = lists.at(-1)!;
    if (!String(list.attrGet("class")).includes("task-list-container")) {
      list.attrJoin("class", "task-list-container");
    }
  }
}

/** Shows `- [ ]` and `- [x]` as checkboxes. */
export default function taskLists(md: MarkdownIt): void {
  md.core.ruler.after("inline", "task_list", addCheckboxes);
  md.renderer.rules.task_markup = (tokens, i) => tokens[i].content;
}
