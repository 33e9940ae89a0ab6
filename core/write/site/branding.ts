/** Reads the language, logo and favicon for lp's own theme from the `theme` of a `mkdocs.yml`. */
import { normalize } from "../../base/files/posix_path.ts";
import { isAbsoluteUrl, relativeUrl } from "../../base/text/urls.ts";
import type { Config } from "../../model/config.ts";
import { isDict } from "../../model/value.ts";

/** The URLs are absolute, or relative to the site's root. */
export interface Branding {
  /** Default: `en`. */
  language: string;
  logo?: string;
  favicon?: string;
}

/**
 * @param isCopied Whether a file of the docs folder is in the site. An image that only MkDocs' theme provides is left
 * out.
 */
export function brandingOf({ theme }: Config, isCopied: (path: string) => boolean): Branding {
  const { language, locale, logo, favicon } = isDict(theme) ? theme : {} as Record<string, unknown>;
  const urlOf = (picture: unknown): string | undefined => {
    if (typeof picture !== "string") return undefined;
    if (isAbsoluteUrl(picture)) return picture;
    const path = normalize(picture);
    return isCopied(path) ? relativeUrl("", path) : undefined;
  };
  const tag = String(language ?? locale ?? "").replaceAll("_", "-");
  return {
    language: /^[a-z]{2,3}(-\w+)*$/i.test(tag) ? tag : "en",
    logo: urlOf(logo),
    favicon: urlOf(favicon),
  };
}
