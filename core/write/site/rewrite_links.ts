import type { Token } from "markdown-it";
import { dirname, extname, join } from "../../base/files/posix_path.ts";
import { statOf } from "../../base/files/fs.ts";
import { relativeUrl } from "../../base/text/urls.ts";
import type { Addresses } from "../../model/page_urls.ts";
import { isPublishable } from "../../read/formats/table.ts";
import { isPublic } from "../../model/file_names.ts";
import { mayRead, type Project } from "../../model/project.ts";
import { FILE_URL } from "../../model/result.ts";
import { sourceAt, type Sources } from "../../model/source_files.ts";

/** A link inside the site, to be checked once every page is known. */
export interface SiteLink {
  /** The line in the author's file. */
  line: number;
  written: string;
  /** The file that the link points to, relative to the site's root. */
  target: string;
  anchor: string;
  /** The source of a file that must be copied into the site for this link. */
  copy?: string;
  /** Whether the link points to a page that exists, even if this build leaves it out. */
  isKnown?: boolean;
  /** Whether the config excludes the link's target from the site. */
  isExcluded?: boolean;
}

export interface LinkOptions {
  project: Project;
  sources: Sources;
  addresses: Addresses;
  /** The linking page's path in the site. */
  docsPath: string;
}

const EXTERNAL = /^(?:[a-z][a-z\d+.-]*:|\/\/)/i;
const IN_HTML =
  /<(?:a|img|source|video|audio|script|link|iframe)\b[^>]*?\s(?:href|src)=(?:"([^"]*)"|'([^']*)')/dgi;

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * Resolves a link, and returns its URL in the site.
 *
 * Authors link to source files (`../a.md`), but in HTML, or as MkDocs allows, also to the built site (`../a/`). An
 * existing source file wins, unless `builtFirst` is set and the link is also valid in the built site.
 */
function resolveLink(
  written: string,
  options: LinkOptions,
  builtFirst: boolean,
): [string, Omit<SiteLink, "line">?] {
  if (!written || EXTERNAL.test(written) || written.startsWith(FILE_URL)) return [written];
  const { project, sources, addresses, docsPath } = options;
  const [, pathPart, query, hash = ""] = /^([^?#]*)([^#]*)(#.*)?$/s.exec(written)!;
  const link = { written: decoded(written), anchor: decoded(hash.slice(1)) };
  const from = addresses.of(docsPath).file;
  if (!pathPart) return [written, { ...link, target: from }];

  const path = decoded(pathPart);
  const within = (file: string): string => join(path.startsWith("/") ? "." : dirname(file), path);
  const exists = (name: string): boolean => {
    const file = sourceAt(sources, name);
    if (name.startsWith("../") || !name.split("/").every(isPublic) || !statOf(file)?.isFile) return false;
    return mayRead(project, file);
  };
  const [source, built] = [within(docsPath), within(from)];
  const page =
    (isPublishable(source) ? [source] : ["index.md", "README.md"].map((name) => join(source, name)))
      .concat(extname(source) ? [] : source.replace(/\/$/, "") + ".md")
      .find((name) => addresses.has(name) || exists(name));
  if (page && !(builtFirst && !isPublishable(source))) {
    const { file, url } = addresses.of(page);
    const isExcluded = sources.isExcluded(sourceAt(sources, page));
    return [relativeUrl(from, url) + query + hash, { ...link, target: file, isKnown: true, isExcluded }];
  }
  const file = (builtFirst ? [built, source] : [source, built]).find(exists);
  if (file) {
    const copy = sourceAt(sources, file);
    const fate = sources.isExcluded(copy) ? { isKnown: true, isExcluded: true } : { copy };
    return [relativeUrl(from, file) + query + hash, { ...link, target: file, ...fate }];
  }
  // The target of a path that starts with a slash depends on where the site is published, so it is not checked.
  if (path.startsWith("/") && !isPublishable(path)) return [written];
  const target = extname(built.replace(/\/$/, "")) && !built.endsWith("/")
    ? built
    : join(built, "index.html");
  return [written, { ...link, target }];
}

/** Rewrites the links of a parsed page for the site, and lists them. */
export function rewriteLinks(
  tokens: readonly Token[],
  lines: readonly number[],
  options: LinkOptions,
): SiteLink[] {
  const links: SiteLink[] = [];
  let index = 0;
  const resolve = (written: string, builtFirst: boolean): string => {
    const [url, link] = resolveLink(written, options, builtFirst);
    if (link) links.push({ ...link, line: lines[Math.min(index, lines.length - 1)] });
    return url;
  };
  const visit = (token: Token): void => {
    if (token.map) index = token.map[0];
    if (token.type.endsWith("break")) index++;
    const attribute = token.type === "link_open" ? "href" : token.type === "image" ? "src" : undefined;
    if (attribute) token.attrSet(attribute, resolve(String(token.attrGet(attribute)), false));
    else if (
      token.type.startsWith("html_") && !/^\s*<(!--|script>|div class="lp-terminal)/.test(token.content)
    ) {
      token.content = token.content.replace(IN_HTML, (tag, double?: string, single?: string) => {
        const written = double ?? single!;
        return tag.slice(0, -written.length - 1) + resolve(written, true) + tag.at(-1);
      });
    }
    token.children?.forEach(visit);
  };
  tokens.forEach(visit);
  return links;
}
