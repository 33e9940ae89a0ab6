/** The lines around a region's content, laid out as Prettier and `deno fmt` would leave them. */
import type { Format } from "../../model/format.ts";
import type { Fence, Margin } from "../../model/page_parts.ts";
import { REGION_END, REGION_START } from "../../read/formats/markdown/output_regions.ts";
import { splitMargin } from "../../read/formats/markdown/fences.ts";

/** The languages of fences whose code Prettier or `deno fmt` formats. */
const FORMATTED =
  /^(json[5cl]?|geojson|ya?ml|[cm]?[jt]sx?|javascript|typescript|s?css|less|sass|html|vue|svelte|astro|xml|svg|md|mdx|markdown|g(raph)?ql|hbs|handlebars|sql|vto|njk)\b/i;
/** Markdown that neither formatter would change: one picture, or a few words. */
const STABLE = /^(!\[[a-z\d ,.:/-]*\]\([\w./%-]+\)|(?=.{1,60}$)[a-z][a-z\d]*([,.]? [a-z\d]+)*\.?)$/i;
const GUARD = /^(<!--|\{\/\*) (prettier|deno-fmt)-ignore(-start|-end)? (-->|\*\/\})$/;

/** Whether a line is a comment that turns a formatter off or on. */
export const isGuard = (line: string): boolean => GUARD.test(splitMargin(line).rest.trimEnd());

/** Whether a formatter could change this fence. Formatters trim and outdent code, and choose the length of its fence. */
export const isAtRisk = ({ info, body, marker }: Fence): boolean =>
  FORMATTED.test(info) || marker !== "```" || !body[0]?.trim() || !body.at(-1)?.trim() ||
  body.every((line) => !/^\S/.test(line)) ||
  body.some((line) => /\s$|```/.test(line));

export interface RegionPlace extends Pick<Margin, "prefix"> {
  format: Format;
  /** Whether the block is in a list item that has no empty lines. */
  isTight: boolean;
}

/**
 * Returns the lines before and after a region's content, including its markers. They have no margin yet.
 *
 * @param fence Given if the content is exactly one fence.
 */
export function linesAround(
  content: string,
  fence: Fence | undefined,
  { prefix, format, isTight }: RegionPlace,
): [before: string[], after: string[]] {
  const comment = format.comment!;
  const [start, end] = [comment(REGION_START), comment(REGION_END)];
  const isPlainMarkdown = !format.converter;
  const gap = isTight && fence && isPlainMarkdown ? [] : [""];
  const [before, after] = [[start, ...gap], [...gap, end]];
  if (fence ? !isAtRisk(fence) : STABLE.test(content)) return [before, after];
  // `deno fmt` reads only plain markdown, and garbles an ignored range in a quote.
  if (isPlainMarkdown && !prefix.includes(">")) {
    before.push(comment("deno-fmt-ignore-start"));
    after.unshift(...gap, comment("deno-fmt-ignore-end"));
  }
  if (fence) return [[...before, comment("prettier-ignore")], after];
  if (prefix) return [[...before, ...before.at(-1) ? gap : []], after];
  return [[...before, comment("prettier-ignore-start"), ""], ["", comment("prettier-ignore-end"), ...after]];
}
