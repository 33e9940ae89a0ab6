/** Line feeds are spelled out while a terminal passes through the markdown parser, where an empty line would end it. */
const LINE_FEED = "&#010;";
/** From this many characters on, a terminal stays out of the parser, which would copy it at every level. */
const LONG = 1 << 16;

/** Gets the HTML of a page's terminals past the markdown parser. */
export class TerminalPlaceholders {
  readonly #long: string[] = [];
  readonly #token = crypto.randomUUID();

  /** One line of HTML that stands for this terminal. */
  placeholderFor(html: string): string {
    if (html.length < LONG) return html.replaceAll("\n", LINE_FEED);
    return `<div class="lp-terminal" ${this.#token}="${this.#long.push(html) - 1}"></div>`;
  }

  /** The parser's HTML with the terminals as they were. */
  restore(html: string): string {
    const text = html.replaceAll(LINE_FEED, "\n");
    if (!this.#long.length) return text;
    const pieces = text.split(new RegExp(`<div class="lp-terminal" ${this.#token}="(\\d+)"></div>`));
    // Unlike `join`, `+` copies nothing.
    return pieces.reduce((whole, piece, i) => whole + (i % 2 ? this.#long[Number(piece)] : piece), "");
  }
}
