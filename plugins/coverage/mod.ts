/** Copies an HTML coverage report into the site, and shows it in an iframe. */
import { join, relative, resolve } from "node:path";
import {
  BlockFailure,
  type Context,
  escapeMarkdown,
  type Result,
  statOf,
  walkFolder,
} from "../../core/contract/mod.ts";
import style from "./style.css" with { type: "text" };

/** The result is not cached, since a report is large and changes with every test run. */
export const nocache = true;

/** Not `walkFiles`: coverage.py puts a `.gitignore` into its report that excludes all of it. */
function filesIn(folder: string): string[] {
  const files: string[] = [];
  for (const entry of walkFolder(folder)) {
    if (entry.name.startsWith(".")) entry.enter = false;
    else if (entry.isFile) files.push(relative(folder, entry.path));
  }
  return files.sort();
}

/** A second report of the same name on a page gets a number, so that it does not replace the first. */
function placeFor(name: string, folder: string, { lp }: Context): string {
  const { folders } = lp.keep(`coverage ${lp.page.docsPath} ${name}`, () => ({
    folders: [] as string[],
    [Symbol.asyncDispose]: () => Promise.resolve(),
  }));
  if (!folders.includes(folder)) folders.push(folder);
  const index = folders.indexOf(folder);
  return `media/cov/${name}${index ? `-${index + 1}` : ""}`;
}

export async function run(_: string, kw: Context): Promise<Result> {
  const { lp } = kw;
  const name = String(kw.name ?? "overall");
  if (!/^[^./\\][^/\\]*$/.test(name)) {
    throw new BlockFailure(`Cannot use name="${name}": expected a folder name, with no slash or leading dot`);
  }
  const folder = resolve(
    await lp.directory(),
    String(kw.dir || lp.env.d_cover_html || "build/coverage/overall"),
  );
  await lp.dependOn(join(folder, "index.html"));
  if (!statOf(join(folder, "index.html"))?.isFile) {
    const res = `No coverage report "${name}"`;
    lp.warn(`${res}: "${relative(lp.project.root, folder) || "."}" has no index.html`);
    return { res, formatted: `> ${escapeMarkdown(res)} was made for this build.` };
  }
  const place = placeFor(name, folder, kw);
  let url = "";
  for (const file of filesIn(folder)) {
    const published = await lp.publish(`${place}/${file}`, await Deno.readFile(join(folder, file)));
    if (file === "index.html") url = published;
  }
  const res = `Coverage report: ${name}`;
  const title = escapeMarkdown(res);
  return {
    res,
    formatted: `<div class="lp-coverage"><iframe src="${url}" title="${title}" loading="lazy"></iframe>\n` +
      `<a href="${url}">Open the report on its own</a></div>`,
    gfm: `[${title}](${url})`,
    page_assets: { header: await lp.publish("/assets/lp/coverage.css", style) },
  };
}
