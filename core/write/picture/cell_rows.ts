/** Splits styled text into the rows and cells of a terminal. */
import { Unicode11Addon } from "@xterm/addon-unicode11/lib/addon-unicode11.mjs";
import { type Style, StyleTracker } from "../../shell/output/text_style.ts";
import { runsOf, styledText } from "../../shell/output/styled_text.ts";

/** One grapheme, with its width in columns. */
export interface TerminalCell {
  text: string;
  width: number;
  style: Style;
}

/** One row of the screen. Equal rows of a picture are the same object. */
export interface Row {
  cells: TerminalCell[];
  width: number;
  styled: string;
}

const TAB = 8;
/** XML cannot represent these characters. */
const INVALID_IN_XML = /[\ufffe\uffff]/g;

/** The emulator's own table of character widths, so that a picture matches the emulated screen. */
let table!: { wcwidth(codePoint: number): number };
new Unicode11Addon().activate({ unicode: { register: (given: typeof table) => table = given } });

const graphemes = new Intl.Segmenter("en");

function charactersOf(text: string): Iterable<string> {
  return /^[\t -~\u2500-\u259f]*$/.test(text)
    ? text
    : Array.from(graphemes.segment(text), ({ segment }) => segment);
}

const widthOf = (character: string): number =>
  /^\p{RI}{2}|\ufe0f/u.test(character) ? 2 : table.wcwidth(character.codePointAt(0)!);

/** Creates and caches the rows of one picture. */
export class RowCache {
  readonly #tracker = new StyleTracker();
  readonly #rows = new Map<string, Row>();
  readonly #lines = new Map<string, Row[]>();

  #rowOf(cells: TerminalCell[]): Row {
    const runs: { text: string; style: Style }[] = [];
    for (const { text, style } of cells) {
      if (runs.at(-1)?.style === style) runs.at(-1)!.text += text;
      else runs.push({ text, style });
    }
    const styled = styledText(runs);
    const row = this.#rows.get(styled) ??
      { cells, styled, width: cells.reduce((sum, { width }) => sum + width, 0) };
    this.#rows.set(styled, row);
    return row;
  }

  /** Returns the rows of a line that wraps after `cols` cells. */
  of(line: string, cols: number): Row[] {
    const key = `${cols} ${line}`;
    const known = this.#lines.get(key);
    if (known) return known;
    const rows: TerminalCell[][] = [[]];
    let x = 0;
    const add = (text: string, width: number, style: Style): void => {
      if (x + width > cols) [x] = [0, rows.push([])];
      rows.at(-1)!.push({ text, width, style });
      x += width;
    };
    for (
      const { text, style } of runsOf(line.toWellFormed().replace(INVALID_IN_XML, "\ufffd"), this.#tracker)
    ) {
      for (const character of charactersOf(text)) {
        const width = character === "\t" ? Math.min(TAB - x % TAB, cols - x) : widthOf(character);
        if (character !== "\t" && !style.effects.includes("8")) width && add(character, width, style);
        else for (let i = 0; i < width; i++) add(" ", 1, style);
      }
    }
    this.#tracker.sgr("0");
    this.#lines.set(key, rows.map((cells) => this.#rowOf(cells)));
    return this.#lines.get(key)!;
  }
}
