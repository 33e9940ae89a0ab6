import { plainText } from "../../base/text/controls.ts";
import type { PagePlace } from "../../model/addresses.ts";
import { fileUrlOf } from "../../model/result.ts";
import { styledToHtml } from "../../shell/output/html.ts";
import fetchScript from "./fetch.js" with { type: "text" };
import type { View } from "./flavor.ts";
import type { RenderedPage } from "./page.ts";

export interface HtmlOptions {
  /** Makes plain text safe where the HTML goes. */
  escape(text: string): string;
  /** Highlights code, or gives undefined for a language that it does not know. Default: no highlighting. */
  highlight?(code: string, lang: string): string | undefined;
}

/** The inside of a view's `<pre>`. Commands are marked, so that a copy button can take them alone. */
function viewHtml(
  { statements, show, lang, outputLang }: View,
  { escape, highlight }: HtmlOptions,
): string {
  const code = (text: string, lang?: string): string => (lang && highlight?.(text, lang)) || escape(text);
  const output = (styled: string): string =>
    outputLang || show === "console" ? code(plainText(styled), outputLang) : styledToHtml(styled, escape);
  const promptHtml = (prompt = ""): string => prompt && `<span class="lp-prompt">${escape(prompt)}</span>`;
  const newline = escape("\n");
  // A command is highlighted as a whole, since a line of a here-document or a string is no code by itself.
  const command = (cmd: string, laterPrompts: readonly string[] = []): string =>
    code(cmd, lang).split(newline).map((line, i) => promptHtml(laterPrompts[i - 1]) + line).join(newline);
  return statements.flatMap(({ comment, prompt, laterPrompts, cmd, output: styled }) => [
    ...comment ? [`<span class="lp-comment">${escape(comment)}</span>`] : [],
    ...cmd === undefined
      ? []
      : [`${promptHtml(prompt)}<span class="lp-cmd">${command(cmd, laterPrompts)}</span>`],
    ...styled && show !== "commands" ? [output(styled)] : [],
  ]).join(newline);
}

const FETCH_SCRIPT = "/assets/lp/fetch.js";

/** Makes the terminals of one page. */
export class Terminals {
  /** The content of those that load on first view, by their file's name. */
  readonly #fetched = new Map<string, string>();

  constructor(readonly place: PagePlace, readonly options: HtmlOptions) {}

  /** Adds those files to the page, with the script that loads them. */
  addTo(rendered: RenderedPage): void {
    if (!this.#fetched.size) return;
    for (const [name, text] of this.#fetched) rendered.files.set(name, { text });
    rendered.files.set(FETCH_SCRIPT, { text: fetchScript });
    rendered.footer += `<script src="${fileUrlOf(FETCH_SCRIPT)}"></script>`;
  }

  html(view: View): string {
    const inside = viewHtml(view, this.options);
    const drawing = /[\u2500-\u259f]/.test(inside) ? ' class="lp-drawing"' : "";
    const language = view.show === "console" ? ' class="language-console"' : "";
    const pre = `<pre${drawing} tabindex="0"><code${language}>${inside}</code></pre>`;
    const box = `div class="lp-terminal"${view.isTranscript ? ' data-transcript=""' : ""}`;
    if (!view.fetch) return `<${box}>${pre}</div>`;
    const label = view.fetch.replace(/[^\p{L}\p{N}_-]+/gu, "_");
    const stem = `/${this.place.file.replace(/\.html$/, "")}.${label}`;
    let name = `${stem}.html`;
    for (let n = 2; this.#fetched.has(name); n++) name = `${stem}-${n}.html`;
    this.#fetched.set(name, `<!doctype html><meta charset="utf-8"><title>Output</title>\n${pre}\n`);
    const url = fileUrlOf(name);
    return `<${box} data-fetch="${url}"><pre><a href="${url}">Show the output</a></pre></div>`;
  }
}
