import { type Palette, PALETTES } from "../../shell/output/terminal_colors_to_css.ts";
import { rgb } from "../../shell/output/text_style.ts";

export type Theme = "dark" | "light" | "auto";

/**
 * Assigns a CSS class to each colour of one SVG file. Under the theme `auto`, each class has a second colour for
 * light mode.
 */
export class ColorClasses {
  readonly #classes = new Map<string, string>();
  readonly #palettes: Palette[];

  constructor(theme: Theme) {
    this.#palettes = theme === "auto" ? [PALETTES.dark, PALETTES.light] : [PALETTES[theme]];
  }

  /** Returns the class that fills with this colour. */
  of(pick: (palette: Palette) => number): string {
    const key = this.#palettes.map((palette) => rgb(pick(palette))).join();
    if (!this.#classes.has(key)) this.#classes.set(key, `c${this.#classes.size.toString(36)}`);
    return this.#classes.get(key)!;
  }

  get css(): string {
    const [first, second] = this.#palettes.map((_, i) =>
      Array.from(this.#classes, ([key, name]) => `.${name}{fill:${key.split(",")[i]}}`).join("")
    );
    return second ? `${first}\n@media (prefers-color-scheme:light){${second}}` : first;
  }
}
