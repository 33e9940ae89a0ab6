/** Draws box-drawing and block characters as SVG paths. The glyphs of a font would leave gaps between the rows. */

export const [CELL, LINE] = [9, 20];
/** The position of a thin line within its cell, in pixels. */
const [MID_X, MID_Y] = [4, 10];

/** The SVG path data of a character (`solid`), and of the area that is cut out to make a double line (`hollow`). */
export interface GlyphOutline {
  solid: string;
  hollow?: string;
  /** Default: 1. */
  opacity?: number;
}

/**
 * For each character from U+2500 on, the weights of its lines to the left, top, right and bottom: 1 is thin, 2 heavy
 * and 3 double. Characters marked with dots are left to the font.
 */
const ARMS = `1010 2020 0101 0202 .... .... .... .... .... .... .... .... 0011 0021 0012 0022
  1001 2001 1002 2002 0110 0120 0210 0220 1100 2100 1200 2200 0111 0121 0211 0112
  0212 0221 0122 0222 1101 2101 1201 1102 1202 2201 2102 2202 1011 2011 1021 2021
  1012 2012 1022 2022 1110 2110 1120 2120 1210 2210 1220 2220 1111 2111 1121 2121
  1211 1112 1212 2211 1221 2112 1122 2221 2122 2212 1222 2222 .... .... .... ....
  3030 0303 0031 0013 0033 3001 1003 3003 0130 0310 0330 3100 1300 3300 0131 0313
  0333 3101 1303 3303 3031 1013 3033 3130 1310 3330 3131 1313 3333 .... .... ....
  .... .... .... .... 1000 0100 0010 0001 2000 0200 0020 0002 1020 0102 2010 0201`.split(/\s+/);
/** Which way each round corner goes from the middle of its cell. */
const CORNERS: Record<string, [x: number, y: number]> = {
  "╭": [1, 1],
  "╮": [-1, 1],
  "╯": [-1, -1],
  "╰": [1, -1],
};
/** For each character from U+2596 on, its filled quarters as bits: top left, top right, bottom left, bottom right. */
const QUARTERS = [4, 8, 1, 13, 9, 7, 11, 2, 6, 14];

const short = (value: number): number => Math.round(value * 100) / 100;

export const box = (x: number, y: number, width: number, height: number): string =>
  `M${short(x)} ${short(y)}h${short(width)}v${short(height)}h${short(-width)}z`;

/**
 * Draws lines from the middle of a cell to its edges. `reach` gives the pixels that a line adds on each side of a
 * thin line.
 */
function lines(
  arms: readonly number[],
  x: number,
  width: number,
  reach: (arm: number) => number | undefined,
): string {
  const [left, top, right, bottom] = arms.map((arm) => arm ? reach(arm) : undefined);
  const across = Math.max(left ?? 0, right ?? 0);
  const along = Math.max(top ?? 0, bottom ?? 0);
  const flat = (from: number, to: number, by?: number): string =>
    by === undefined ? "" : box(from, MID_Y - by, to - from, 1 + 2 * by);
  const upright = (from: number, to: number, by?: number): string =>
    by === undefined ? "" : box(x + MID_X - by, from, 1 + 2 * by, to - from);
  return (left === right
    ? flat(x, x + width, left)
    : flat(x, x + MID_X + 1 + along, left) + flat(x + MID_X - along, x + width, right)) +
    (top === bottom
      ? upright(0, LINE, top)
      : upright(0, MID_Y + 1 + across, top) + upright(MID_Y - across, LINE, bottom));
}

function corner(x: number, [toX, toY]: [number, number]): string {
  const [midX, midY] = [x + MID_X + 0.5, MID_Y + 0.5];
  const [edgeX, edgeY] = [toX > 0 ? x + CELL : x, toY > 0 ? LINE : 0];
  const [bendX, bendY] = [midX + 4 * toX, midY + 4 * toY];
  const sweep = Number(toX * toY > 0);
  return `M${midX - toX / 2} ${edgeY}V${bendY}A4.5 4.5 0 0 ${sweep} ${bendX} ${
    midY - toY / 2
  }H${edgeX}v${toY}` +
    `H${bendX}A3.5 3.5 0 0 ${1 - sweep} ${midX + toX / 2} ${bendY}V${edgeY}z`;
}

function block(code: number, x: number, width: number): GlyphOutline {
  if (code === 0x80 || code === 0x94) return { solid: box(x, 0, width, code === 0x80 ? LINE / 2 : LINE / 8) };
  if (code <= 0x88) return { solid: box(x, LINE * (0x88 - code) / 8, width, LINE * (code - 0x80) / 8) };
  if (code <= 0x8f) return { solid: box(x, 0, CELL * (0x90 - code) / 8, LINE) };
  if (code === 0x90) return { solid: box(x + CELL / 2, 0, CELL / 2, LINE) };
  if (code <= 0x93) return { solid: box(x, 0, width, LINE), opacity: (code - 0x90) / 4 };
  if (code === 0x95) return { solid: box(x + CELL * 7 / 8, 0, CELL / 8, LINE) };
  const quarters = [0, 1, 2, 3].filter((bit) => QUARTERS[code - 0x96] >> bit & 1);
  return {
    solid: quarters.map((bit) => box(x + bit % 2 * CELL / 2, (bit >> 1) * LINE / 2, CELL / 2, LINE / 2)).join(
      "",
    ),
  };
}

/** Whether a run of this character can be drawn as one wide shape. */
export const isStretchable = (character: string): boolean => /^[─━═▀-█░▒▓▔]$/.test(character);

export const hasShape = (character: string): boolean =>
  /^[\u2500-\u259f]$/.test(character) &&
  (character in CORNERS || ARMS[character.charCodeAt(0) - 0x2500] !== "....");

/** The shape of a character that {@link hasShape}, at `x` pixels in its row, and `width` pixels wide. */
export function shapeOf(character: string, x: number, width: number): GlyphOutline {
  if (character in CORNERS) return { solid: corner(x, CORNERS[character]) };
  const code = character.charCodeAt(0) - 0x2500;
  if (code >= 0x80) return block(code, x, width);
  const arms = Array.from(ARMS[code], Number);
  return {
    solid: lines(arms, x, width, (arm) => arm > 1 ? 1 : 0),
    hollow: lines(arms, x, width, (arm) => arm === 3 ? 0 : undefined),
  };
}
