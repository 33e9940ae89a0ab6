import { Buffer } from "node:buffer";
import { join, posix } from "node:path";
import { BlockFailure, type Context, statOf } from "../../core/contract/mod.ts";
import { type BadgeImage, rowOf } from "./row.ts";

const MARKER = "<!-- badges -->";

const refusal = (why: string): Error => new BlockFailure(`Cannot write the badges to "README.md": ${why}`);

/** Makes a link absolute, with the address of the published site, since a README is read on other hosts. */
function published(url: string, { config, page }: Context["lp"]): string {
  if (/^([a-z][a-z\d+.-]*:|\/\/)/i.test(url)) return url;
  if (typeof config.site_url !== "string") {
    throw refusal(`"${url}" needs site_url in the config to become absolute`);
  }
  const [, path, rest] = /^([^?#]*)(.*)/s.exec(url)!;
  const source = path
    ? posix.join(path.startsWith("/") ? "." : posix.dirname(page.docsPath), path)
    : page.docsPath;
  const built = source.replace(/(^|\/)(index|README)\.md$/, "$1")
    .replace(/\.md$/, config.use_directory_urls === false ? ".html" : "/");
  return config.site_url.replace(/\/*$/, "/") + built + rest;
}

/** Replaces what stands between the README's two markers. Every other byte stays. */
export function writeReadme(badges: readonly BadgeImage[], { lp }: Context): void {
  const readme = [lp.project.root, lp.project.repo].map((folder) => join(folder, "README.md")).find(statOf);
  if (!readme) throw refusal("no such file");
  const bytes = Buffer.from(Deno.readFileSync(readme));
  const count = bytes.toString().split(MARKER).length - 1;
  if (count !== 2) throw refusal(`expected "${MARKER}" exactly twice, found ${count}`);
  const row = rowOf(badges.map(({ alt, img, lnk, file }) => ({
    alt,
    img: published(file ?? img, lp),
    lnk: lnk && published(lnk, lp),
  })));
  const updated = Buffer.concat([
    bytes.subarray(0, bytes.indexOf(MARKER) + MARKER.length),
    Buffer.from(`\n${row}\n`.replaceAll("\n", bytes.includes("\r\n") ? "\r\n" : "\n")),
    bytes.subarray(bytes.lastIndexOf(MARKER)),
  ]);
  if (!updated.equals(bytes)) lp.keepFile(readme, updated);
}
