/**
 * Stands for a line feed while a terminal's HTML passes through the markdown parser, where an empty line would end
 * the HTML.
 */
const LINE_FEED = "&#010;";
/** HTML of this length or more is kept out of the parser, which would copy it at every level of nesting. */
const LONG = 1 << 16;

/** Protects the HTML of a page's terminals from the markdown parser. */
export class TerminalPlaceholders {
  readonly #long: string[] = [];
  readonly #token = crypto.randomUUID();

  /** Returns one line of HTML that stands for this terminal. */
  placeholderFor(html: string): string {
    if (html.length < LONG) return html.replaceAll("\n", LINE_FEED);
    return `<div class="lp-terminal" ${this.#token}="${this.#long.push(html) - 1}"></div>`;
  }

  /** Puts the original terminals back into the parser's output. */
  restore(html: string): string {
    const text = html.replaceAll(LINE_FEED, "\n");
    if (!this.#long.length) return text;
    const pieces = text.split(new RegExp(`<div class="lp-terminal" ${this.#token}="(\\d+)"></div>`));
    // V8 concatenates with `+` without copying the strings, which `join` would do.
    return pieces.reduce((whole, piece, i) => whole + (i % 2 ? this.#long[Number(piece)] : piece), "");
  }
}
