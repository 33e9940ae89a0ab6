import { BlockFailure, type Params } from "../../core/contract/mod.ts";

/** The attribute of a break's element, which holds its settings as JSON. */
export const MARKER = "data-lp-break";

export interface ColumnSettings {
  /** The width of one column. Default: 1000px. */
  max_width?: string;
  /** Default: 0. */
  padding?: string;
  /** Default: 2%. */
  margin?: string;
  /** Narrower screens stack the columns. Default: `max_width` times their number. */
  min_total_width?: string;
  /** Leave all CSS to the site. Default: false. */
  custom_style?: boolean;
}

const NUMBER = String.raw`-?(?:\d+(?:\.\d+)?|\.\d+)`;
const FUNCTION = String.raw`(?:calc|min|max|clamp|var)\([\w .,%()*/+-]+\)`;
const LENGTH = `(?:0|auto|none|${NUMBER}(?:[a-z]{1,5}|%)|${FUNCTION})`;
const ONE = new RegExp(`^${LENGTH}$`, "i");
const UP_TO_FOUR = new RegExp(`^${LENGTH}(?: +${LENGTH}){0,3}$`, "i");
const PATTERNS = { max_width: ONE, min_total_width: ONE, padding: UP_TO_FOUR, margin: UP_TO_FOUR };

/**
 * Returns only the settings that this break sets, since those of all breaks on a page are merged. A bare number means
 * pixels.
 */
export function settingsOf(params: Params): ColumnSettings {
  const settings: ColumnSettings = "custom_style" in params
    ? { custom_style: Boolean(params.custom_style) }
    : {};
  for (const [key, pattern] of Object.entries(PATTERNS)) {
    if (params[key] === undefined) continue;
    const length = String(params[key]).trim().replace(/^[\d.]+$/, "$&px");
    if (!pattern.test(length)) {
      throw new BlockFailure(
        `Cannot use ${key}=${JSON.stringify(params[key])}: expected a CSS length such as 500px`,
      );
    }
    settings[key as keyof typeof PATTERNS] = length;
  }
  return settings;
}
