/** Where the files of a page go, and the URLs that lead there. */
import { posix } from "node:path";
import type { Page } from "../project/page.ts";
import { FILE_URL, fileUrlOf } from "../run/result.ts";
import { encodeSegment } from "../text/markup.ts";
import type { PageFile, RenderedPage } from "./page.ts";

const FILE_URLS = new RegExp(`(\\]\\(<?)?${FILE_URL}([\\w.!~*%-]+)`, "g");

/** Where a page's file goes, relative to the output folder. It cannot leave that folder. */
export function filePath({ docsPath }: Page, name: string): string {
  return posix.join("/", name.startsWith("/") ? "" : posix.dirname(docsPath), name).slice(1);
}

/** Whether a URL means the same on every page: it has a scheme, or starts at the host's root. */
export function isAbsoluteUrl(url: string): boolean {
  return /^([a-z]+:|\/)/i.test(url);
}

/** A URL from the file at `from` to the path `to`, both relative to the output folder. */
export function relativeUrl(from: string, to: string): string {
  const folders = from.split("/").slice(0, -1);
  const target = to.split("/");
  let shared = 0;
  while (shared < target.length - 1 && folders[shared] === target[shared]) shared++;
  const encoded = target.slice(shared).map((name) => encodeSegment(name).replaceAll("%40", "@"));
  return "../".repeat(folders.length - shared) + encoded.join("/") || "./";
}

/** A place where a page refers to one of its files. */
export interface FileUse {
  /** In the output folder. */
  path: string;
  file: PageFile;
  /** Whether it is a markdown link, which hosts rewrite, rather than HTML, which they leave alone. */
  inMarkdown: boolean;
}

/** Turns the stand-ins for the URLs of a page's files into real ones. */
export function resolveFileUrls(
  text: string,
  { page, files }: RenderedPage,
  urlOf: (use: FileUse) => string,
): string {
  if (!files.size) return text;
  const names = new Map(files.keys().map((name) => [fileUrlOf(name), name]));
  return text.replace(FILE_URLS, (whole, link = "", token: string) => {
    const name = names.get(FILE_URL + token);
    return name === undefined
      ? whole
      : link + urlOf({ path: filePath(page, name), file: files.get(name)!, inMarkdown: !!link });
  });
}
