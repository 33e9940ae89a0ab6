/** One of the 256 palette colours, or `#rrggbb`. */
export type Color = number | string;

/** How a piece of terminal text looks. */
export interface Style {
  fg?: Color;
  bg?: Color;
  /** The SGR codes that are on, in rising order: "14" is bold and underlined. */
  effects: string;
  /** The target of an OSC 8 link. */
  link?: string;
}

export const PLAIN: Style = { effects: "" };

const EFFECTS_OFF: Record<number, RegExp> = { 22: /[12]/g, 23: /3/, 24: /4/, 27: /7/, 28: /8/, 29: /9/ };

export const rgb = (value: number): string => "#" + value.toString(16).padStart(6, "0");

/** Removes `5;n` or `2;r;g;b` from the start of `codes`, and returns that colour. */
function extendedColor(codes: number[]): Color | undefined {
  const kind = codes.shift();
  if (kind === 5) return (codes.shift() ?? 0) & 255;
  if (kind === 2) return rgb([0, 1, 2].reduce((value) => value << 8 | (codes.shift() ?? 0) & 255, 0));
}

/** The style after the SGR sequence with these parameters, such as `1;38;5;196`. */
function applySgr(before: Style, parameters: string): Style {
  let style = { ...before };
  const codes = parameters.slice(0, 256).split(";").flatMap((group) => {
    const [code, ...more] = group.split(":").map(Number);
    if (code === 4 && more.length) return [more[0] ? 4 : 24];
    // The colon form of true colour may name a colour space first.
    return more.length === 5 ? [code, more[0], ...more.slice(2)] : [code, ...more];
  });
  for (let code; (code = codes.shift()) !== undefined;) {
    const side = code >= 40 && code < 50 || code >= 100 ? "bg" : "fg";
    if (code === 0) style = { effects: "", link: style.link };
    else if ([1, 2, 3, 4, 7, 8, 9].includes(code)) {
      style.effects = [...new Set(style.effects + code)].sort().join("");
    } else if (code in EFFECTS_OFF) style.effects = style.effects.replace(EFFECTS_OFF[code], "");
    else if (code === 38 || code === 48) style[side] = extendedColor(codes);
    else if (code === 58) extendedColor(codes);
    else if (code === 39 || code === 49) style[side] = undefined;
    else if (code >= 30 && code < 48) style[side] = code % 10;
    else if (code >= 90 && code < 108 && code % 10 < 8) style[side] = code % 10 + 8;
  }
  return style;
}

function colorCodes(color: Color | undefined, base: 30 | 40): (number | string)[] {
  if (color === undefined) return [];
  if (typeof color === "string") {
    return [
      base + 8,
      2,
      ...[1, 3, 5].map((i) => parseInt(color.slice(i, i + 2), 16)),
    ];
  }
  return color < 8 ? [base + color] : color < 16 ? [base + 52 + color] : [base + 8, 5, color];
}

/** The SGR parameters that give this style after a reset. Empty for the default look. */
export function sgrOf({ effects, fg, bg }: Style): string {
  return [...effects, ...colorCodes(fg, 30), ...colorCodes(bg, 40)].join(";");
}

/** Tracks the current style through a stream of SGR and link sequences. Equal styles are the same object. */
export class StyleTracker {
  style: Style = PLAIN;
  readonly #styles = new Map<string, Style>([[" ", PLAIN]]);
  readonly #moves = new Map<Style, Map<string, Style>>();

  /** Returns the shared object for all styles that equal this one. */
  intern(style: Style): Style {
    const key = `${sgrOf(style)} ${style.link ?? ""}`;
    return this.#styles.get(key) ?? (this.#styles.set(key, style), style);
  }

  sgr(parameters: string): void {
    let moves = this.#moves.get(this.style);
    if (!moves) this.#moves.set(this.style, moves = new Map());
    let next = moves.get(parameters);
    if (!next) moves.set(parameters, next = this.intern(applySgr(this.style, parameters)));
    this.style = next;
  }

  link(target: string): void {
    this.style = this.intern({ ...this.style, link: target || undefined });
  }
}
