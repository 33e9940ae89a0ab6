import { join, parse } from "../base/files/posix_path.ts";
import { relativeUrl } from "../base/text/urls.ts";
import type { Config } from "./config.ts";

/** The place of a page in the site. Both paths are relative to the site's root. */
export interface Address {
  /** The HTML file. */
  file: string;
  /** The URL that links point to, not yet encoded. It is "" for the home page. */
  url: string;
}

/** The location of a page in the built site. */
export interface PagePlace {
  /** Its HTML file, relative to the site. */
  file: string;
  /** Its address on the web, if that is known. */
  href?: string;
  /**
   * The file ending of the page's copy for `lp run`. It must differ from the default, `.md`, for a site generator that
   * turns every `.md` file into a page.
   */
  copyEnding?: string;
}

/** A page's file, and its address on the web where the config has a `site_url`. */
export function placeOf({ file, url }: Address, { site_url }: Config): PagePlace {
  return { file, href: site_url && site_url.replace(/\/*$/, "/") + (url && relativeUrl("", url)) };
}

const INDEX = /^(index|readme)$/i;

/** Maps pages, by their path in the docs folder, to their place in the site. */
export class Addresses {
  readonly #pages: Set<string>;

  constructor(pages: Iterable<string>, readonly directoryUrls: boolean) {
    this.#pages = new Set(pages);
  }

  has(docsPath: string): boolean {
    return this.#pages.has(docsPath);
  }

  /** Whether the page stands for its folder. `index.md` does, and so does `README.md` where there is none. */
  isIndex(docsPath: string): boolean {
    const { dir, name } = parse(docsPath);
    return name === "index" || (INDEX.test(name) && !this.has(join(dir, "index.md")));
  }

  of(docsPath: string): Address {
    const { dir, name } = parse(docsPath);
    const folder = dir && `${dir}/`;
    const stem = this.isIndex(docsPath) ? "index" : name;
    if (!this.directoryUrls) return { file: `${folder}${stem}.html`, url: `${folder}${stem}.html` };
    const url = stem === "index" ? folder : `${folder}${stem}/`;
    return { file: `${url}index.html`, url };
  }
}
