/** Decides where the files of a page go in the output folder, and fills in their URLs. */
import { dirname, join } from "../../base/files/posix_path.ts";
import type { Page } from "../../model/page.ts";
import { FILE_URL, fileUrlOf } from "../../model/result.ts";
import type { PageFile, RenderedPage } from "./page.ts";

const FILE_URLS = new RegExp(`(\\]\\(<?)?${FILE_URL}([\\w.!~*%-]+)`, "g");

/** Where a page's file goes, relative to the output folder. It cannot leave that folder. */
export function filePath({ docsPath }: Page, name: string): string {
  return join("/", name.startsWith("/") ? "" : dirname(docsPath), name).slice(1);
}

/** A place where a page refers to one of its files. */
export interface FileUse {
  /** The file's path in the output folder. */
  path: string;
  file: PageFile;
  /** Whether the URL is in a markdown link. Site generators rewrite those links, but leave URLs in HTML alone. */
  inMarkdown: boolean;
}

/** Turns the placeholders for the URLs of a page's files into real ones. */
export function resolveFileUrls(
  text: string,
  { page, files }: Pick<RenderedPage, "page" | "files">,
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
