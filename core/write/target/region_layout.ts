/** The lines around a region's content, laid out as Prettier and `deno fmt` would leave them. */
import { type Fence, type Margin, regionMarkers } from "../../model/part.ts";
import { splitMargin } from "../../read/formats/markdown/fences.ts";

/** The languages of fences whose code one of the two formats. */
const FORMATTED =
  /^(json[5cl]?|geojson|ya?ml|[cm]?[jt]sx?|javascript|typescript|s?css|less|sass|html|vue|svelte|astro|xml|svg|md|mdx|markdown|g(raph)?ql|hbs|handlebars|sql|vto|njk)\b/i;
/** Markdown that neither would wrap or respell: one picture, or a few words. */
const SETTLED = /^(!\[[a-z\d ,.:/-]*\]\([\w./%-]+\)|(?=.{1,60}$)[a-z][a-z\d]*([,.]? [a-z\d]+)*\.?)$/i;
const GUARD = /^(<!--|\{\/\*) (prettier|deno-fmt)-ignore(-start|-end)? (-->|\*\/\})$/;

/** Whether a line tells a formatter to keep off. */
export const isGuard = (line: string): boolean => GUARD.test(splitMargin(line).rest.trimEnd());

/** They trim the space around code, outdent it, and choose the length of its fence. */
export const isAtRisk = ({ info, body, marker }: Fence): boolean =>
  FORMATTED.test(info) || marker !== "```" || !body[0]?.trim() || !body.at(-1)?.trim() ||
  body.every((line) => !/^\S/.test(line)) ||
  body.some((line) => /\s$|```/.test(line));

export interface Surroundings extends Pick<Margin, "prefix"> {
  isMdx: boolean;
  /** Whether the block is in a list item that has no empty lines. */
  isTight: boolean;
}

/**
 * What stands before and after a region's content, markers included, without the margin.
 *
 * @param fence The fence that the content is, if it is just one.
 */
export function frameOf(
  content: string,
  fence: Fence | undefined,
  { prefix, isMdx, isTight }: Surroundings,
): [before: string[], after: string[]] {
  const [start, end] = regionMarkers(isMdx);
  const comment = (text: string): string => isMdx ? `{/* ${text} */}` : `<!-- ${text} -->`;
  const gap = isTight && fence && !isMdx ? [] : [""];
  const [before, after] = [[start, ...gap], [...gap, end]];
  if (fence ? !isAtRisk(fence) : SETTLED.test(content)) return [before, after];
  // `deno fmt` reads no MDX, and garbles an ignored range in a quote.
  if (!isMdx && !prefix.includes(">")) {
    before.push(comment("deno-fmt-ignore-start"));
    after.unshift(...gap, comment("deno-fmt-ignore-end"));
  }
  if (fence) return [[...before, comment("prettier-ignore")], after];
  if (prefix) return [[...before, ...before.at(-1) ? gap : []], after];
  return [[...before, comment("prettier-ignore-start"), ""], ["", comment("prettier-ignore-end"), ...after]];
}
