/** Exports a draw.io file to an image with the desktop program, when the file has changed. */
import { basename, extname } from "node:path";
import { BlockFailure, type Context, type Result, textOf } from "../../core/contract/mod.ts";
import { imageResult } from "../_diagram/image_diagram.ts";
import { readSrc } from "../_diagram/source.ts";
import { fileInDocs, writeInDocs } from "../_files/docs_folder.ts";
import { exportImage } from "./export.ts";
import { isCurrent, stampOf } from "./stamp.ts";

export const req_kw = ["src", "fn"];
export const handles_timeout = true;

export async function run(_: string, kw: Context): Promise<Result> {
  const [fn, src] = [String(kw.fn), kw.abs_src!];
  const image = fileInDocs(fn, kw);
  if (!/\.(svg|png|jpe?g)$/i.test(fn)) {
    throw new BlockFailure(`Cannot export to "${fn}": expected a name that ends in .svg, .png or .jpg`);
  }
  if (image === src) throw new BlockFailure(`Cannot export to "${fn}": it is the source`);
  const stamp = await stampOf(await readSrc(kw), src);
  const isKept = await isCurrent(image, src, stamp);
  const bytes = isKept ? Deno.readFileSync(image) : await exportImage(extname(fn), kw);
  if (!isKept) {
    writeInDocs(fn, bytes, kw);
    writeInDocs(`${fn}.src`, JSON.stringify(stamp) + "\n", kw);
  }
  const url = await kw.lp.publish(fn, /\.svg$/i.test(fn) ? textOf(bytes) : bytes);
  return imageResult(kw, { res: fn, url, alt: basename(src, extname(src)) });
}
