/** Shows a picture of a web page, taken by Chromium. */
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { BlockFailure, type Context, escapeMarkdown, type Result, statOf } from "../../core/contract/mod.ts";
import { nameByCall } from "../_files/generated_names.ts";
import { pixelsOf } from "../_params/pixels.ts";
import { capture, type ScreenshotOptions } from "./chromium.ts";

export const req_kw = ["url"];
export const handles_timeout = true;

const FORMATS = ["png", "jpeg", "jpg", "webp"];

async function addressOf({ url: written, lp }: Context): Promise<URL> {
  const url = URL.parse(String(written));
  if (url && /^(https?|data):$/.test(url.protocol)) return url;
  const file = url?.protocol === "file:" ? fileURLToPath(url) : resolve(lp.page.dir, String(written));
  if (!statOf(file)?.isFile) {
    throw new BlockFailure(`Cannot take a screenshot of "${written}": it is no http(s) URL and no file`);
  }
  await lp.dependOn(file);
  return url?.protocol === "file:" ? url : pathToFileURL(file);
}

/** Credentials, a query and a path on this machine stay out of the page and the file's name. */
function labelOf(url: URL): string {
  if (url.protocol === "data:") return "inline page";
  return url.protocol === "file:" ? basename(fileURLToPath(url)) : url.host + url.pathname.replace(/\/$/, "");
}

function settingsOf(kw: Context): Omit<ScreenshotOptions, "url"> {
  const format = String(kw.format ?? "png").toLowerCase();
  if (!FORMATS.includes(format)) {
    throw new BlockFailure(`Cannot use format="${kw.format}": expected one of ${FORMATS.join(", ")}`);
  }
  if (!/^\d{1,7}$/.test(String(kw.delay ?? 0))) {
    throw new BlockFailure(`Cannot use delay=${JSON.stringify(kw.delay)}: expected whole milliseconds`);
  }
  const [width, height] = [pixelsOf(kw, "width", 1440), pixelsOf(kw, "height", 900)];
  return { format, width, height, delay: Number(kw.delay ?? 0) };
}

export async function run(_: string, kw: Context): Promise<Result> {
  const { page, project } = kw.lp;
  const settings = settingsOf(kw);
  const url = await addressOf(kw);
  const isRemote = url.protocol.startsWith("http");
  const label = labelOf(url);
  const folder = String(kw.into ?? "img") || ".";
  const name = `${folder}/${await nameByCall(kw, label, [kw.url, settings])}.${settings.format}`;

  // An earlier screenshot is reused only if lp has no way to detect a change: for a remote URL without `deps`.
  const mayReuse = isRemote && !kw.deps && !/^(true|1|yes|on)$/i.test(String(kw.force));
  const earlier = join(project.site, name.startsWith("/") ? "" : dirname(page.docsPath), name);
  const picture = mayReuse && statOf(earlier)?.size
    ? await Deno.readFile(earlier)
    : await capture(kw, { ...settings, url: url.href });
  return {
    res: `Screenshot of ${label}, ${settings.width}x${settings.height}`,
    formatted: `![Screenshot of ${escapeMarkdown(label)}](${await kw.lp.publish(name, picture)})`,
  };
}
