/** Publishes and shows diagrams that are drawn at build time, as image files. */
import { type Context, escapeMarkdown, type Result } from "../../core/contract/mod.ts";
import { fileInDocs, writeInDocs } from "../_files/docs_folder.ts";
import { nameByContent } from "../_files/generated_names.ts";
import style from "./pictures.css" with { type: "text" };

export interface DiagramImage {
  /** The raw result. */
  res: string;
  /** The URL of the published file. */
  url: string;
  /** The alternative text, unless the block sets `alt`. */
  alt: string;
  /** An `<svg>` element on one line, to show in place of the file. Default: an `<img>` of the file. */
  inline?: string;
  /** Whether the dark theme inverts it, unless the block has `invert`. Default: true. */
  inverts?: boolean;
}

/**
 * The block's `fn` with the ending `.svg`, if it has one.
 *
 * @throws {BlockFailure} When that path is outside the docs folder.
 */
export function svgName(kw: Context): string | undefined {
  if (!kw.fn) return undefined;
  const fn = /\.svg$/i.test(String(kw.fn)) ? String(kw.fn) : `${kw.fn}.svg`;
  fileInDocs(fn, kw);
  return fn;
}

/** Publishes an SVG in the site and returns its URL. If the block sets `fn`, it is saved in the docs folder too. */
export async function publishSvg(svg: string, kw: Context): Promise<string> {
  const fn = svgName(kw);
  const url = await kw.lp.publish(fn ?? `img/${await nameByContent(kw, svg)}.svg`, svg);
  if (fn) writeInDocs(fn, svg, kw);
  return url;
}

/** Makes the block's result, which shows the image. */
export async function imageResult(kw: Context, picture: DiagramImage): Promise<Result> {
  const { res, url, inline, inverts = true } = picture;
  const alt = escapeMarkdown(String(kw.alt ?? picture.alt));
  const classes = /^(false|0|no|off)$/i.test(String(kw.invert ?? inverts)) ? "" : " lp-picture-inverts";
  const content = inline?.replace("<svg", () => `<svg role="group" aria-label="${alt}"`) ??
    `<img src="${url}" alt="${alt}">`;
  return {
    res,
    formatted: `<div class="lp-picture${classes}">${content}</div>`,
    gfm: `![${alt}](${url})`,
    page_assets: { mode: { pictures: { header: await kw.lp.publish("/assets/lp/pictures.css", style) } } },
  };
}
