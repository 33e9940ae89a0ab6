import { iconSvg } from "../../base/install/icon_sets.ts";
import { InputError } from "../../base/problem.ts";
import { Addresses } from "../../model/page_urls.ts";
import type { Config } from "../../model/config.ts";
import type { OutputFormat } from "../../model/options.ts";
import type { Params } from "../../model/value.ts";
import admonitionStyle from "./admonition.css" with { type: "text" };
import printStyle from "./print.css" with { type: "text" };
import type { ReplaceContext, ReplacementEntries } from "./replacement_table_types.ts";
import wideStyle from "./full_width.css" with { type: "text" };

/**
 * A `<style>` element on one line, so that it can be put anywhere. It is empty for GitHub, which would show the CSS as
 * text.
 */
function styleElement(css: string, format: OutputFormat): string {
  return format === "gfm"
    ? ""
    : `<style>${css.replace(/\/\*.*?\*\//gs, "").replace(/\s+/g, " ").trim()}</style>`;
}

/** The replacements that every table has by default. */
export function builtInEntries(config: Config, format: OutputFormat): ReplacementEntries {
  const addresses = new Addresses([], config.use_directory_urls ?? true);
  return Object.entries({
    ctime: new Date().toUTCString().replace(/:\d\d:\d\d /, "h "),
    pthbase: ({ page }: ReplaceContext) =>
      "../".repeat(addresses.of(page.docsPath).file.split("/").length - 1),
    csspdf: styleElement(printStyle, format),
    cssfullwidth: styleElement(wideStyle, format),
    fullwidth: styleElement(wideStyle, format),
    width: styleElement(wideStyle, format),
  });
}

async function iconUrl(ico: string): Promise<string> {
  if (/^(https?:|data:|\/)/.test(ico)) return ico;
  const svg = ico.trim().startsWith("<")
    ? ico
    : await iconSvg(ico.replace(/\.svg$/, "").replaceAll("/", "-"));
  if (!svg) {
    throw new InputError(`there is no icon "${ico}". Give SVG text, a URL, or a name such as material/cat`);
  }
  return `data:image/svg+xml,${encodeURIComponent(svg.trim())}`;
}

/** Expands the line `!!! :name: Title`, for a table entry of the form `{ admonition: { title, ico, col, bgcol } }`. */
export async function admonitionLine(
  definition: Params,
  key: string,
  line: string,
  format: OutputFormat,
): Promise<Params> {
  const [, marker, given] = /^(.*(?:!!!|\?\?\?\+?)) *(.*)$/.exec(line.replace(key, "")) ?? [];
  if (!marker) return { line };
  const { title = key, ico, col = "var(--lp-blue, #448aff)", bgcol } = definition as Record<string, string>;
  const name = title.toLowerCase().replace(/[^a-z\d]+/g, "-").replace(/^-|-$/g, "") || "custom";
  const values: Record<string, string> = {
    NAME: name,
    COLOR: col,
    BACKGROUND: bgcol ?? `color-mix(in srgb, ${col} 10%, transparent)`,
    ICON: ico ? `url("${await iconUrl(ico)}")` : "inherit",
  };
  const css = admonitionStyle.replace(/NAME|COLOR|BACKGROUND|ICON/g, (word) => values[word]);
  return {
    line: `${marker} ${name} "${given.trim().replace(/^"(.*)"$/, "$1") || title}"`,
    markdown_footer: styleElement(css.replace("--icon: inherit;", ""), format),
  };
}
