/** Terminal colours as CSS, kept legible. */
import { type Color, rgb } from "./style.ts";

/** The first 16 colours where they are a background, or stand on one. */
const ON_BACKGROUND = [
  ...[0x000000, 0xc4262e, 0x3fb950, 0xd7ba3d, 0x2f5fd0, 0xa53fb8, 0x2fb5c4, 0xe2e6ee],
  ...[0x5c6370, 0xff7b85, 0x7fe08f, 0xf7df6e, 0x7cb1ff, 0xe3a2ff, 0x80e9f2, 0xffffff],
];
const [TERMINAL_BG, TERMINAL_FG] = [0x0d0f13, 0xe2e6ee];
/** The contrast that WCAG asks of text. */
const LEGIBLE = 4.5;

function valueOf(color: Color): number {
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

/** The declarations for a foreground and a background. Alone, the first 16 colours are the theme's. */
export function colorCss(fg: Color | undefined, bg: Color | undefined, inverse: boolean): string {
  if (bg === undefined && !inverse) {
    if (fg === undefined) return "";
    if (typeof fg === "number" && fg < 16) return `color:var(--lp-ansi-${fg})`;
    const color = rgb(valueOf(fg));
    const lighter = contrast(valueOf(fg), TERMINAL_BG) < LEGIBLE ? `;color:oklch(from ${color} .68 c h)` : "";
    return `color:${color}${lighter}`;
  }
  const pair = [fg === undefined ? TERMINAL_FG : valueOf(fg), bg === undefined ? TERMINAL_BG : valueOf(bg)];
  const [text, background] = inverse ? pair.reverse() : pair;
  // Programs that set both in true colour draw pictures, in which little contrast is the point.
  const isFine = contrast(text, background) >= LEGIBLE || (typeof fg === "string" && typeof bg === "string");
  const safest = contrast(0, background) > contrast(0xffffff, background) ? 0 : 0xffffff;
  return `color:${rgb(isFine ? text : safest)};background:${rgb(background)}`;
}
