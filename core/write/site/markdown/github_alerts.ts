import type { MarkdownIt, Token } from "markdown-it";
import { alert } from "npm:@mdit/plugin-alert@2.2.0";
import { defaultTitle } from "../../../base/text/admonitions_and_tabs.ts";

const kindAt = (tokens: Token[], i: number): string => tokens[i].markup.toLowerCase();

/** GitHub's `> [!NOTE]`, shown as an admonition. */
export default function alerts(md: MarkdownIt): void {
  md.use(alert, {
    deep: true,
    openRenderer: (tokens, i) => `<div class="admonition ${kindAt(tokens, i)}">\n`,
    titleRenderer: (tokens, i) => `<p class="admonition-title">${defaultTitle(kindAt(tokens, i))}</p>\n`,
    closeRenderer: () => "</div>\n",
  });
}
