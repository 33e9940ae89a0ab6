import { escapeHtml, escapeMarkdown, indent } from "../../base/text/escape.ts";
import type { Flavor, TerminalView } from "./markdown_flavor_interface.ts";

/** Markdown with the tabs and admonitions of MkDocs Material, which lp's own site reads too. */
export function materialFlavor(view: (view: TerminalView) => string): Flavor {
  const quoted = (title: string): string => `"${escapeMarkdown(title)}"`;
  return {
    rich: true,
    view,
    // `===!` starts a new set of tabs, even directly below another set.
    tabs: (tabs) =>
      tabs.map(([title, content], i) => `===${i ? "" : "!"} ${quoted(title)}\n\n${indent(content)}`).join(
        "\n\n",
      ),
    label: (text) => `<p class="lp-label">${escapeMarkdown(text)}</p>`,
    anchor: (id) => `<div id="${escapeHtml(id)}"></div>`,
    note: (title, content, kind) =>
      `${kind === "closed" ? "??? tip" : "!!! warning"} ${quoted(title)}\n\n${indent(content)}`,
  };
}
