/** Renders commands and their output as the HTML of a terminal. */
import { plainText } from "../../base/text/control_characters.ts";
import type { PagePlace } from "../../model/page_urls.ts";
import type { Player } from "../../model/picture.ts";
import { fileUrlOf } from "../../model/result.ts";
import { styledToHtml } from "../../shell/output/ansi_to_html.ts";
import fetchScript from "./load_output_lazily.js" with { type: "text" };
import type { TerminalView } from "./markdown_flavor_interface.ts";
import type { RenderedPage } from "./page.ts";

export interface HtmlOptions {
  /** Escapes plain text for the place where the HTML is used. */
  escape(text: string): string;
  /** Highlights code, or gives undefined for a language that it does not know. Default: no highlighting. */
  highlight?(code: string, lang: string): string | undefined;
}

/** The inside of a view's `<pre>`. Commands are marked, so that a copy button can take them alone. */
function viewHtml(
  { statements, show, lang, outputLang }: TerminalView,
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
  const lines = statements.flatMap(({ comment, prompt, laterPrompts, cmd, output: styled }) => [
    ...comment ? [`<span class="lp-comment">${escape(comment)}</span>`] : [],
    ...cmd === undefined
      ? []
      : [`${promptHtml(prompt)}<span class="lp-cmd">${command(cmd, laterPrompts)}</span>`],
    ...styled && show !== "commands" ? [output(styled)] : [],
  ]);
  // V8 concatenates with `+` without copying the strings, which `join` would do.
  return lines.reduce((all, line, i) => i ? all + newline + line : line, "");
}

const BOX = /[\u2500-\u259f]/;

function hasBoxes({ statements, show, player }: TerminalView): boolean {
  return player?.hasBoxes ||
    statements.some(({ comment, prompt, laterPrompts = [], cmd, output }) =>
      [comment, ...cmd === undefined ? [] : [prompt, ...laterPrompts, cmd], show === "commands" ? "" : output]
        .some((text) => BOX.test(text ?? ""))
    );
}

const FETCH_SCRIPT = "/assets/lp/fetch.js";
const [PLAYER_SCRIPT, PLAYER_STYLE] = ["/assets/lp/player.js", "/assets/lp/player.css"];

/** Renders the terminals of one page, and collects the files that they need. */
export class Terminals {
  /** The HTML of each terminal with `fetch`, by the name of the file that the browser loads it from. */
  readonly #fetched = new Map<string, string>();

  /** The player of the page's latest replay. All players have the same script and style, so one is enough. */
  #player?: Player;

  constructor(readonly place: PagePlace, readonly options: HtmlOptions) {}

  /**
   * Adds the files of the terminals with `fetch` to the page, with the script that loads them and the code of the
   * player.
   */
  addTo(rendered: RenderedPage): void {
    if (this.#player) {
      rendered.files.set(PLAYER_SCRIPT, { text: this.#player.script }).set(PLAYER_STYLE, {
        text: this.#player.style,
      });
      rendered.header = `<link rel="stylesheet" href="${fileUrlOf(PLAYER_STYLE)}">\n${rendered.header}`
        .trimEnd();
      rendered.footer += `<script src="${fileUrlOf(PLAYER_SCRIPT)}"></script>`;
    }
    if (!this.#fetched.size) return;
    for (const [name, text] of this.#fetched) rendered.files.set(name, { text });
    rendered.files.set(FETCH_SCRIPT, { text: fetchScript });
    rendered.footer += `<script src="${fileUrlOf(FETCH_SCRIPT)}"></script>`;
  }

  html(view: TerminalView): string {
    const inside = viewHtml(view, this.options);
    const drawing = hasBoxes(view) ? ' class="lp-drawing"' : "";
    const language = view.show === "console" ? ' class="language-console"' : "";
    const pre = `<pre${drawing} tabindex="0"><code${language}>${inside}</code></pre>`;
    if (view.player) {
      const { film, title, theme } = this.#player = view.player;
      const caption = title && `<div class="lp-replay-title">${this.options.escape(title)}</div>`;
      const scheme = theme === "dark" ? "" : ` data-scheme="${theme}"`;
      return `<div class="lp-terminal lp-replay"${scheme} data-film="${film}">${caption}${pre}</div>`;
    }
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
