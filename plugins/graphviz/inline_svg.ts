import { escapeMarkdown } from "../../core/contract/mod.ts";

/**
 * Graphviz's SVG file as one line of a page, where its links work and its text can be found.
 *
 * @param prefix Goes before every id, since each graph numbers its nodes and gradients from the start.
 */
export function inlineSvg(file: string, prefix: string): string {
  const inTag = (tag: string): string =>
    tag.replace(/\s*\n\s*/g, " ").replace(/ id="|="url\(#/g, (start) => `${start}${prefix}-`)
      .replace(/[{}]/g, escapeMarkdown);
  // Graphviz has escaped the text for XML already, so its entities stay.
  const inText = (text: string): string =>
    text.replace(/&#?\w+;|([^&]+)/g, (entity, plain?: string) => plain ? escapeMarkdown(plain) : entity);
  return file.slice(file.indexOf("<svg"))
    .replace(/<!--[^]*?-->/g, "")
    // The default background. A file needs it, since it may be shown on any colour.
    .replace(
      /(class="graph"[^>]*>\s*(?:<title>[^<]*<\/title>\s*)?)<polygon fill="white" stroke="none"[^>]*>/,
      "$1",
    )
    .replace(/>\n+/g, ">")
    .replace(/(<[^>]*>)|[^<]+/g, (text, tag?: string) => tag ? inTag(tag) : inText(text));
}
