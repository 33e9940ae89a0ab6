/** Shows pages of a PDF as pictures: one as a link to the file, several as a gallery. */
import { basename, relative, resolve } from "node:path";
import {
  BlockFailure,
  type Context,
  encodeSegment,
  escapeMarkdown,
  type Result,
  statOf,
} from "../../core/contract/mod.ts";
import { nameByCall } from "../_files/generated_names.ts";
import { pixelsOf } from "../_params/pixels.ts";
import { rangesOf } from "./pages.ts";
import { drawPages } from "./pdftoppm.ts";
import style from "./style.css" with { type: "text" };

export const req_kw = ["pdf"];
export const handles_timeout = true;

async function locate({ pdf, lp }: Context): Promise<string> {
  const path = lp.expand(String(pdf));
  const file = [lp.page.dir, await lp.directory()].map((folder) => resolve(folder, path))
    .find((file) => statOf(file)?.isFile);
  if (!file) throw new BlockFailure(`Cannot convert "${pdf}": no such file`);
  await lp.dependOn(file);
  return file;
}

/**
 * The URL of the PDF. A file in the docs folder is copied to the site anyway. Any other is published, which also stores
 * it in the cache.
 */
async function linkTo(file: string, stem: string, { lp }: Context): Promise<string> {
  if (/(^|\/)\./.test(relative(lp.project.docs, file))) {
    return await lp.publish(`media/pdf/${stem}.pdf`, await Deno.readFile(file));
  }
  const names = relative(lp.page.dir, file).split("/");
  return names.map((name) => encodeSegment(name)).join("/");
}

export async function run(_: string, kw: Context): Promise<Result> {
  const ranges = rangesOf(kw.pages ?? 0);
  const [size, thumb] = [pixelsOf(kw, "width", 400), pixelsOf(kw, "thumbwidth", 200)];
  const file = await locate(kw);
  const pages = await drawPages(kw, file, ranges, size);
  const title = basename(file);
  const stem = await nameByCall(kw, title.replace(/\.pdf$/i, ""), [kw.pdf, ranges, size]);
  const isGallery = pages.size > 1;
  const width = isGallery || kw.thumbwidth ? ` width="${thumb}"` : "";
  const images: string[] = [];
  for (const [page, bytes] of pages) {
    const name = kw.png ? String(kw.png).replace(/\.png$/i, "") : `media/pdf/${stem}`;
    const url = await kw.lp.publish(`${name}${isGallery ? `-${page}` : ""}.png`, bytes);
    const alt = escapeMarkdown(`Page ${page + 1} of ${title}`);
    images.push(`<img class="lp-pdf-page" src="${url}" alt="${alt}"${width}>`);
  }
  const link = await linkTo(file, stem, kw);
  const res = `${title}: ${isGallery ? "pages" : "page"} ${[...pages.keys()].join(", ")}`;
  const page_assets = { header: await kw.lp.publish("/assets/lp/convert.css", style) };
  if (!isGallery) return { res, formatted: `[${images[0]}](${link})`, page_assets };

  const group = `lp-pdf-${stem}`;
  await kw.lp.runMode("lightbox", "", { id: group, match: `.${group} img` });
  const formatted = [
    `<div class="lp-pdf-gallery ${group}">${images.join(" ")}</div>`,
    `[${escapeMarkdown(title)}](${link})`,
  ].join("\n\n");
  return { res, formatted, page_assets };
}
