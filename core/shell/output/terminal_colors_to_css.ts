/** Converts terminal colours to CSS, and adjusts them where text would be hard to read. */
import { type Color, rgb, type Style } from "./text_style.ts";

/** The first 16 colours, for use as a background or as text on a coloured background. */
const ON_BACKGROUND = [
  ...[0x000000, 0xc4262e, 0x3fb950, 0xd7ba3d, 0x2f5fd0, 0xa53fb8, 0x2fb5c4, 0xe2e6ee],
  ...[0x5c6370, 0xff7b85, 0x7fe08f, 0xf7df6e, 0x7cb1ff, 0xe3a2ff, 0x80e9f2, 0xffffff],
];

/** The colours of a terminal. */
export interface Palette {
  fg: number;
  bg: number;
  /** The colour of prompts and comments. */
  muted: number;
  /** The first 16 colours, as text on `bg`. */
  text: number[];
}

/** The dark palette is repeated in `results.css`. */
export const PALETTES: Record<"dark" | "light", Palette> = {
  dark: {
    fg: 0xe2e6ee,
    bg: 0x0d0f13,
    muted: 0x93a0b5,
    text: [
      ...[0x858d9c, 0xff7b85, 0x7fd68f, 0xe8c66a, 0x7cb1ff, 0xd79bf5, 0x62d3e0, 0xd3d8e2],
      ...[0x959eae, 0xff9ea5, 0xa3ecb0, 0xf7df94, 0xa5caff, 0xe8bcff, 0x95e9f2, 0xffffff],
    ],
  },
  light: {
    fg: 0x22272f,
    bg: 0xfbfcfd,
    muted: 0x5f6b7d,
    text: [
      ...[0x22272f, 0xc4262e, 0x1a7a36, 0x8a6400, 0x1f5bd0, 0x9336ad, 0x0b7482, 0x566070],
      ...[0x667080, 0xd1343c, 0x1f843c, 0x946c00, 0x2a69e0, 0xa242be, 0x0d7f8e, 0x11141a],
    ],
  },
};
const { bg: TERMINAL_BG } = PALETTES.dark;
/** The least contrast ratio that WCAG requires for text. */
const LEGIBLE = 4.5;

/** Returns a colour as the number 0xrrggbb. */
export function valueOf(color: Color): number {
  if (typeof color === "string") return parseInt(color.slice(1), 16);
  if (color < 16) return ON_BACKGROUND[color];
  if (color >= 232) return (8 + (color - 232) * 10) * 0x010101;
  const level = (step: number): number => (step % 6) && 55 + (step % 6) * 40;
  const cube = color - 16;
  return level(Math.floor(cube / 36)) << 16 | level(Math.floor(cube / 6)) << 8 | level(cube);
}

function contrast(a: number, b: number): number {
  const [x, y] = [a, b].map((color) =>
    [0.0722, 0.7152, 0.2126].reduce((sum, weight, i) => {
      const part = (color >> 8 * i & 255) / 255;
      return sum + weight * (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4);
    }, 0.05)
  );
  return Math.max(x / y, y / x);
}

/**
 * Returns the CSS declarations for a foreground and a background. Without a background, the first 16 colours come
 * from the theme.
 */
export function colorCss(fg: Color | undefined, bg: Color | undefined, inverse: boolean): string {
  if (bg === undefined && !inverse) {
    if (fg === undefined) return "";
    if (typeof fg === "number" && fg < 16) return `color:var(--lp-ansi-${fg})`;
    const color = rgb(valueOf(fg));
    const lighter = contrast(valueOf(fg), TERMINAL_BG) < LEGIBLE ? `;color:oklch(from ${color} .68 c h)` : "";
    return `color:${color}${lighter}`;
  }
  const [text, background] = onBackground(fg, bg, inverse, PALETTES.dark);
  return `color:${rgb(text)};background:${rgb(background)}`;
}

function onBackground(
  fg: Color | undefined,
  bg: Color | undefined,
  inverse: boolean,
  palette: Palette,
): [text: number, background: number] {
  const pair = [fg === undefined ? palette.fg : valueOf(fg), bg === undefined ? palette.bg : valueOf(bg)];
  const [text, background] = inverse ? pair.reverse() : pair;
  // A program that sets both in true colour is drawing a picture, where low contrast is intended.
  const isFine = contrast(text, background) >= LEGIBLE || (typeof fg === "string" && typeof bg === "string");
  const safest = contrast(0, background) > contrast(0xffffff, background) ? 0 : 0xffffff;
  return [isFine ? text : safest, background];
}

/** Mixes two colours. `share` is the proportion of the second, from 0 to 1. */
export function mixed(from: number, to: number, share: number): number {
  const channel = (shift: number): number =>
    Math.round((from >> shift & 255) * (1 - share) + (to >> shift & 255) * share) << shift;
  return channel(16) | channel(8) | channel(0);
}

/**
 * Returns the text and background colours of a style in a picture.
 *
 * @param isText Whether the colour must be legible. Block and line characters keep their exact colour.
 */
export function pictureColorsOf(
  { fg, bg, effects }: Style,
  palette: Palette,
  isText: boolean,
): [text: number, background?: number] {
  const inverse = effects.includes("7");
  if (bg !== undefined || inverse) {
    const [text, background] = onBackground(fg, bg, inverse, palette);
    return [isText || inverse || fg === undefined ? text : valueOf(fg), background];
  }
  if (fg === undefined) return [palette.fg];
  if (typeof fg === "number" && fg < 16) return [palette.text[fg]];
  let color = valueOf(fg);
  while (isText && contrast(color, palette.bg) < 3) color = mixed(color, palette.fg, 0.1);
  return [color];
}
