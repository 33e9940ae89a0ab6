import { plainText } from "../../base/text/control_characters.ts";
import { escapeHtml, fence, indent } from "../../base/text/escape.ts";
import type { Flavor, TerminalView } from "./markdown_flavor_interface.ts";
import { builtInMode } from "../../model/built_in_modes.ts";

/** A view as plain lines, the way a console shows them. */
function consoleText({ statements, show }: TerminalView): string {
  return statements.flatMap(({ comment, prompt, laterPrompts = [], cmd, output }) => [
    ...comment ? [comment] : [],
    ...cmd === undefined
      ? []
      : cmd.split("\n").map((line, i) => (i ? laterPrompts[i - 1] ?? "" : prompt) + line),
    ...output && show !== "commands" ? [plainText(output)] : [],
  ]).join("\n");
}

/** A view as one fence, without colour. */
export function consoleFence(view: TerminalView): string {
  const hasPrompt = view.statements.some(({ cmd, prompt }) => cmd !== undefined && prompt);
  const prompted = view.isTranscript && builtInMode(view.lang)?.transcriptStyle?.language || "console";
  return fence(consoleText(view), view.outputLang || (hasPrompt ? prompted : "text"));
}

const label = (text: string): string =>
  `**${text.trim().replace(/[\\`*_[\]<>&~|$]/g, "\\$&").replaceAll("\n", " ")}**`;

/** Markdown that reads well on GitHub: no script, style or tab syntax. */
export const GFM: Flavor = {
  rich: false,
  view: consoleFence,
  tabs: (tabs) => tabs.flatMap(([title, content]) => [label(title), content]).join("\n\n"),
  label,
  anchor: (id) => `<a id="${escapeHtml(id)}"></a>`,
  note: (title, content) => indent(`${label(title)}\n\n${content}`, "> "),
};
