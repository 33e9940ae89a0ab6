import { escapeMarkdown, fence, indent } from "../../core/contract/mod.ts";

export interface QuotedSource {
  code: string;
  lang: string;
  /** Where the code can be read on the web. */
  url?: string;
  /** If set, the quote is wrapped in a collapsed note with this title. */
  foldedAs?: string;
}

/**
 * The icon is inline SVG, since an icon shortcode needs an extension in MkDocs. A tab's title may not contain double
 * quotes.
 */
const GIT_ICON = "<svg width='14' height='14' viewBox='0 0 16 16' fill='none' stroke='currentColor' " +
  "stroke-width='1.6' aria-hidden='true'><circle cx='4' cy='3' r='2'/><circle cx='4' cy='13' r='2'/>" +
  "<circle cx='12' cy='4' r='2'/><path d='M4 5v6m8-5c0 4-8 1-8 5'/></svg>";

export function asTabs({ code, lang, url, foldedAs }: QuotedSource): string {
  const tabs = `===! "Code"\n\n${indent(fence(code, lang))}` +
    (url ? `\n\n=== "${GIT_ICON} Repository"\n\n${indent(`<${url}>`)}` : "");
  return foldedAs ? `??? note "${escapeMarkdown(foldedAs)}"\n\n${indent(tabs)}` : tabs;
}

export function asGfm({ code, lang, url, foldedAs }: QuotedSource): string {
  const shown = fence(code, lang) + (url ? `\n\n<${url}>` : "");
  return foldedAs
    ? `<details>\n<summary>${escapeMarkdown(foldedAs)}</summary>\n\n${shown}\n\n</details>`
    : shown;
}
