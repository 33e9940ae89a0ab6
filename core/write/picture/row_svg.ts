/** Draws one row of cells as SVG. Every piece of text has a fixed position, so that columns line up in any font. */
import { escapeHtml } from "../../base/text/escape.ts";
import { mixed, type Palette, pictureColorsOf } from "../../shell/output/terminal_colors_to_css.ts";
import type { Style } from "../../shell/output/text_style.ts";
import type { ColorClasses } from "./svg_color_classes.ts";
import type { Row } from "./cell_rows.ts";
import { box, CELL, hasShape, isStretchable, LINE, shapeOf } from "./box_drawing.ts";

const BASELINE = 15;
const EFFECTS: Record<string, string> = { 1: "b", 3: "i", 4: "u", 9: "s" };
/** Matches the characters that are exactly one cell wide in every monospace font. */
const ONE_CELL_WIDE = /^[ -~\u00a0-\u017f\u0391-\u03c9\u0400-\u045f]$/;

/** Adjacent cells that are drawn as one element. */
interface Piece {
  kind: "text" | "shape" | "other";
  x: number;
  width: number;
  text: string;
  style: Style;
}

function piecesOf({ cells }: Row): Piece[] {
  const pieces: Piece[] = [];
  let x = 0;
  for (const { text, width, style } of cells) {
    const kind = ONE_CELL_WIDE.test(text) ? "text" : hasShape(text) ? "shape" : "other";
    const last = pieces.at(-1);
    if (kind !== "other" && last?.kind === kind && last.style === style) {
      [last.text, last.width] = [last.text + text, last.width + width * CELL];
    } else pieces.push({ kind, x, width: width * CELL, text, style });
    x += width * CELL;
  }
  return pieces;
}

const backgroundOf = (style: Style, palette: Palette): number =>
  pictureColorsOf(style, palette, false)[1] ?? palette.bg;

function colorClassOf({ style, kind }: Piece, colors: ColorClasses): string {
  return colors.of((palette) => {
    const [color, background = palette.bg] = pictureColorsOf(style, palette, kind !== "shape");
    return style.effects.includes("2") ? mixed(color, background, 0.35) : color;
  });
}

/** Collects SVG path data, and merges the paths that have the same attributes. */
class Paths {
  readonly #data = new Map<string, string>();

  add(attributes: string, data?: string): void {
    if (data) this.#data.set(attributes, (this.#data.get(attributes) ?? "") + data);
  }

  toString(): string {
    return Array.from(this.#data, ([attributes, data]) => `<path ${attributes} d="${data}"/>`).join("");
  }
}

function textOf(piece: Piece, colors: ColorClasses): string {
  const { kind, x, width, text, style: { effects } } = piece;
  // A character that is drawn as a path is also there as invisible text, so that it can be searched and copied.
  const classes = kind === "shape"
    ? ["n"]
    : [colorClassOf(piece, colors), ...[...effects].flatMap((code) => EFFECTS[code] ?? [])];
  const place = kind === "other"
    ? ` x="${x + width / 2}" text-anchor="middle"`
    : `${x ? ` x="${x}"` : ""}${text.length > 1 ? ` textLength="${width}"` : ""}`;
  return `<text class="${classes.join(" ")}" y="${BASELINE}"${place}>${escapeHtml(text)}</text>`;
}

/** The elements of a row whose top left corner is at the origin. */
export function rowSvg(row: Row, colors: ColorClasses): string {
  const pieces = piecesOf(row);
  const [backgrounds, solids, hollows] = [new Paths(), new Paths(), new Paths()];
  for (const piece of pieces) {
    const { kind, x, width, text, style } = piece;
    const behind = (): string => colors.of((palette) => backgroundOf(style, palette));
    if (style.bg !== undefined || style.effects.includes("7")) {
      backgrounds.add(`class="${behind()} e"`, box(x, 0, width, LINE));
    }
    for (const { index, 0: run } of kind === "shape" ? text.matchAll(/(.)\1*/g) : []) {
      const step = isStretchable(run[0]) ? run.length : 1;
      for (let i = 0; i < run.length; i += step) {
        const { solid, hollow, opacity } = shapeOf(run[0], x + (index + i) * CELL, step * CELL);
        const edges = run[0] >= "▀" ? " e" : "";
        solids.add(
          `class="${colorClassOf(piece, colors)}${edges}"${opacity ? ` opacity="${opacity}"` : ""}`,
          solid,
        );
        if (hollow) hollows.add(`class="${behind()}"`, hollow);
      }
    }
  }
  return `${backgrounds}${solids}${hollows}${pieces.map((piece) => textOf(piece, colors)).join("")}`;
}
